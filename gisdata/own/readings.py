"""Read each filled cell of a table's columns of amounts as one reading."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from gisdata.errors import listed
from gisdata.formats import notation
from gisdata.formats.tables import Table, first_row, holds_text
from gisdata.own import units
from gisdata.own.amount_columns import FUEL, HEAT, AmountColumn
from gisdata.own.heatings import POWER, WATER
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from gisdata.spelling import folded

_NUMBER = r"\+?[.,]?\d[\d\s.,'\u2019]*(?:[eE][-+]?\d+|(?<=[.,])-+)?"
_NUMBER_AND_UNIT = re.compile(rf"^(?P<number>{_NUMBER}?)\s*(?P<unit>[^\d\s.,].*)$")
# Registers write a run of nines for what they do not know.
_PLACEHOLDERS = [99_999, 999_999, 9_999_999, 99_999_999, 999_999_999]
_LEAST_FLOOR_AREA_M2 = 2
_LEAST_USUAL_KWH = 500
_UNIT_HEADING = re.compile(r"einheit|\b(?:unit|unite|eenheid|me)\b")
NO_UNIT = "it has no unit and is too small for kWh: name the unit in the heading, or with the setting unit"


def read_readings(
    table: Table, columns: Sequence[AmountColumn], rows: pd.DataFrame, unit_column: str, usual_unit: str | None
) -> pd.DataFrame:
    """Return `schemas.READINGS`, without their `value`. Where a row gives heat, its fuel is left out.

    What is no number is an error in a column that the user named. In any other it gets a `problem`.

    Args:
        rows: The `year`, `heating` and `supply` of each row.
        unit_column: The name of a column with each row's unit of heat or fuel, or "".
        usual_unit: The unit of heat or fuel where neither a cell, a heading nor that column states one.
    """
    if not columns:
        return schemas.READINGS.fill(pd.DataFrame())
    parts = [_read_column(table, column, rows, column.unit_column or unit_column, usual_unit) for column in columns]
    return schemas.READINGS.fill(_first_choices(pd.concat(parts, ignore_index=True)))


def with_unit_columns(table: Table, columns: Sequence[AmountColumn], unit_column: str) -> list[AmountColumn]:
    """Give each column of heat or fuel the column of units that follows it, such as "Einheit 2022"."""
    following = dict(pairwise(table.single_columns()))

    def own_units(column: AmountColumn) -> str:
        name = following.get(column.name, "")
        is_headed = name != unit_column and _UNIT_HEADING.search(folded(table.title(name)))
        return name if column.amount in (HEAT, FUEL) and is_headed and holds_units(table, name) else ""

    return [replace(column, unit_column=own_units(column)) for column in columns]


def _first_choices(readings: pd.DataFrame) -> pd.DataFrame:
    """Of the readings that say the same of a row, keep heat before fuel, and then those of the lowest rank.

    A 0 gives way to any amount, unless the user named its column. What is set aside stays, so that it is reported.
    """
    rank = readings["rank"] + (readings["amount"] == FUEL) * (readings["rank"].max() + 1)
    subject = [readings["row"], readings["amount"].replace(FUEL, HEAT)]
    is_usable = readings["problem"].isna()
    is_telling = is_usable & ((readings["given"] > 0) | readings["is_named"])
    best = rank.where(is_telling).groupby(subject).transform("min")
    best = best.fillna(rank.where(is_usable).groupby(subject).transform("min"))
    is_reported = ~is_usable & (best.isna() | (rank < best))
    is_kept: pd.Series[bool] = (rank == best) | is_reported
    return readings[is_kept]


def _read_column(
    table: Table, column: AmountColumn, rows: pd.DataFrame, unit_column: str, usual_unit: str | None
) -> pd.DataFrame:
    written = table.text(column.name)
    cell_row = table.merged_from(column.name)
    rows = _filled_in_ranges(rows[["year", "heating", "supply"]].assign(unit=table.text(unit_column)), cell_row)
    cells, own_unit = _without_units(table, column)
    is_number = cells.astype(TEXT).str.strip().str.fullmatch(_NUMBER, na=False).astype(bool)
    if column.named_unit is None:
        cells = cells.where(is_number)

    is_heat_or_fuel = column.amount in (HEAT, FUEL)
    is_water = rows["supply"].isin([WATER]) & is_heat_or_fuel
    unit = own_unit.fillna(column.stated_unit) if column.stated_unit else own_unit
    if is_heat_or_fuel:
        unit = unit.fillna(_row_units(table, unit_column, rows["unit"].where(is_number & unit.isna() & ~is_water)))
        unit = unit.fillna(usual_unit) if usual_unit else unit
        cells = _without_thousands(table, cells, unit if column.named_unit else unit.fillna("kWh"))
    given = replace(table, cells=table.cells.assign(**{column.name: cells}), units={}).numbers(column.name)

    is_unit_known = unit.notna() | (column.named_unit is not None)
    is_fuel = unit.isin([*units.VOLUME, *units.MASS])
    is_power = rows["supply"].isin([POWER]) & (is_heat_or_fuel and not column.fuel)
    is_placeholder = given.isin(_PLACEHOLDERS)
    if column.amount == "floor_area_m2":
        is_placeholder |= given.between(0, _LEAST_FLOOR_AREA_M2, inclusive="neither") | (given == 9999)
    problem = pd.Series(pd.NA, index=given.index, dtype=TEXT)
    problem[given.isna()] = "it is not a number of 0 or more"
    problem[is_placeholder] = "it stands for a value that is not known"
    if is_heat_or_fuel and given[~is_unit_known & (given > 0)].median() < _LEAST_USUAL_KWH:
        problem[~is_unit_known] = NO_UNIT
    problem[is_water] = "it is water"
    readings = pd.DataFrame(
        {
            "row": given.index,
            "cell_row": cell_row,
            "column": table.title(column.name),
            "written": written,
            "amount": np.select([is_fuel, is_power], [FUEL, "power_demand_kwh"], default=column.amount),
            "year": column.year or rows["year"],
            "heating": column.fuel or rows["heating"],
            "given": given,
            "unit": unit.fillna(column.named_unit or units.UNITS_OF_AMOUNT[column.amount][0]),
            "is_unit_known": is_unit_known,
            "is_unconverted": False,
            "is_named": column.named_unit is not None,
            "problem": problem,
            "rank": column.rank,
        }
    )
    is_empty_peak = (given == 0) & (column.amount == "peak_kw")  # a placeholder, unlike a demand of 0
    return readings[written.notna() & ~is_empty_peak]


def _filled_in_ranges(rows: pd.DataFrame, cell_row: "pd.Series[int]") -> pd.DataFrame:
    """The year, heating and unit of a merged amount may stand in only one of its rows."""
    if cell_row.is_unique:
        return rows
    return rows.fillna(rows.groupby(cell_row).transform("first"))


def _without_units(table: Table, column: AmountColumn) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """Split cells such as "4.800 m³" into the number and its unit. Other cells stay as they are."""
    parts = table.text(column.name).str.extract(_NUMBER_AND_UNIT)
    unit = _as_units(parts["unit"])
    fitting = units.UNITS_OF_AMOUNT[FUEL if column.amount == HEAT else column.amount]
    unit = unit.where(unit.isin(fitting))
    return table.cells[column.name].astype(object).mask(unit.notna(), parts["number"]), unit


def _without_thousands(table: Table, cells: "pd.Series[str]", unit: "pd.Series[str]") -> "pd.Series[str]":
    """Read "20.000" as 20000 in a column that shows no decimal mark, as no building's year is a few kWh to the Wh.

    Litres, m3 and kg can be that few, so they are read so only if the whole table shows no decimal mark.
    """
    text = cells[holds_text(cells)].astype(TEXT).str.strip()
    unclear = text[text.str.fullmatch(notation.AMBIGUOUS_NUMBER)]
    if unclear.empty or notation.decimal_mark(text):
        return cells
    small_units = ["kWh"] if table.decimal_mark else ["kWh", "l", "m3", "kg"]
    is_grouped = cells.index.isin(unclear.index) & unit.isin(small_units)
    return cells.mask(is_grouped, unclear.str.replace("[.,]", "", regex=True))


def _row_units(table: Table, unit_column: str, text: "pd.Series[str]") -> "pd.Series[str]":
    unit = _as_units(text)
    if (unknown := text.notna() & ~unit.isin(units.UNITS_OF_AMOUNT[FUEL])).any():
        row = first_row(unknown)
        cause = f'{table.title(unit_column)} is "{text[row]}", which is no unit of heat or fuel'
        raise table.error(row, cause, f"Enter one of {listed(units.UNITS_OF_AMOUNT[FUEL], 20)}.")
    return unit


def _as_units(text: "pd.Series[str]") -> "pd.Series[str]":
    return text.map({word: units.unit_of(word) for word in text.dropna().unique()}).astype(TEXT)


def holds_units(table: Table, column: str) -> bool:
    """Tell whether a column holds units of measure: one called "Einheit" may number flats instead."""
    return bool(_as_units(table.text(column)).notna().any())
