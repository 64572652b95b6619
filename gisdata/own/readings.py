"""Read each filled cell of a table's columns of amounts as one reading."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from gisdata.errors import listed
from gisdata.formats.tables import Table, first_row
from gisdata.own import units
from gisdata.own.amount_columns import FUEL, HEAT, AmountColumn
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_NUMBER = r"\+?[.,]?\d[\d\s.,'\u2019]*(?:[eE][-+]?\d+)?"
_NUMBER_AND_UNIT = re.compile(rf"^(?P<number>{_NUMBER}?)\s*(?P<unit>[^\d\s.,].*)$")
# Registers write a run of nines for what they do not know.
_PLACEHOLDERS = [99_999, 999_999, 9_999_999, 99_999_999, 999_999_999]
_LEAST_FLOOR_AREA_M2 = 2
_LEAST_USUAL_KWH = 500
NO_UNIT = "it has no unit and is too small for kWh: name the unit in the heading, or with the setting unit"


def read_readings(
    table: Table, columns: Sequence[AmountColumn], rows: pd.DataFrame, unit_column: str, usual_unit: str | None
) -> pd.DataFrame:
    """Return `schemas.READINGS`, without their `value`. Where a row gives heat, its fuel is left out.

    What is no number is an error in a column that the user named. In any other it gets a `problem`.

    Args:
        rows: The `year` and `heating` of each row.
        unit_column: The name of a column with each row's unit of heat or fuel, or "".
        usual_unit: The unit of heat or fuel where neither a cell, a heading nor that column states one.
    """
    parts = [_read_column(table, column, rows, unit_column, usual_unit) for column in columns]
    readings = schemas.READINGS.fill(pd.concat(parts) if parts else pd.DataFrame())
    rows_with_heat = readings.loc[(readings["amount"] == HEAT) & readings["problem"].isna(), "row"]
    return readings[~((readings["amount"] == FUEL) & readings["row"].isin(rows_with_heat))].reset_index(drop=True)


def _read_column(
    table: Table, column: AmountColumn, rows: pd.DataFrame, unit_column: str, usual_unit: str | None
) -> pd.DataFrame:
    written = table.text(column.name)
    cells, own_unit = _without_units(table, column)
    is_number = cells.astype(TEXT).str.strip().str.fullmatch(_NUMBER, na=False).astype(bool)
    if column.named_unit is None:
        cells = cells.where(is_number)
    given = replace(table, cells=table.cells.assign(**{column.name: cells}), units={}).numbers(column.name)

    unit = own_unit.fillna(column.stated_unit) if column.stated_unit else own_unit
    if column.amount in (HEAT, FUEL):
        unit = unit.fillna(_row_units(table, unit_column, given.notna() & unit.isna()))
        unit = unit.fillna(usual_unit) if usual_unit else unit
    is_unit_known = unit.notna() | (column.named_unit is not None)
    is_fuel = unit.isin([*units.VOLUME, *units.MASS])
    is_placeholder = given.isin(_PLACEHOLDERS)
    if column.amount == "floor_area_m2":
        is_placeholder |= given.between(0, _LEAST_FLOOR_AREA_M2, inclusive="neither") | (given == 9999)
    problem = pd.Series(pd.NA, index=given.index, dtype=TEXT)
    problem[given.isna()] = "it is not a number of 0 or more"
    problem[is_placeholder] = "it stands for a value that is not known"
    if column.amount in (HEAT, FUEL) and given[~is_unit_known & (given > 0)].median() < _LEAST_USUAL_KWH:
        problem[~is_unit_known] = NO_UNIT
    readings = pd.DataFrame(
        {
            "row": given.index,
            "cell_row": table.merged_from(column.name),
            "column": table.title(column.name),
            "written": written,
            "amount": np.where(is_fuel, FUEL, column.amount),
            "year": column.year or rows["year"],
            "heating": column.fuel or rows["heating"],
            "given": given,
            "unit": unit.fillna(column.named_unit or units.UNITS_OF_AMOUNT[column.amount][0]),
            "is_unit_known": is_unit_known,
            "is_unconverted": False,
            "is_named": column.named_unit is not None,
            "problem": problem,
        }
    )
    is_empty_peak = (given == 0) & (column.amount == "peak_kw")  # a placeholder, unlike a demand of 0
    return readings[written.notna() & ~is_empty_peak]


def _without_units(table: Table, column: AmountColumn) -> tuple["pd.Series[str]", "pd.Series[str]"]:
    """Split cells such as "4.800 m³" into the number and its unit. Other cells stay as they are."""
    parts = table.text(column.name).str.extract(_NUMBER_AND_UNIT)
    unit = _as_units(parts["unit"])
    fitting = units.UNITS_OF_AMOUNT[FUEL if column.amount == HEAT else column.amount]
    unit = unit.where(unit.isin(fitting))
    return table.cells[column.name].astype(object).mask(unit.notna(), parts["number"]), unit


def _row_units(table: Table, unit_column: str, is_needed: "pd.Series[bool]") -> "pd.Series[str]":
    text = table.text(unit_column).where(is_needed)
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
