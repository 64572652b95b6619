"""Read a pathway's technologies, where they may be built, and what stands today."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, row_positions, tidy_name
from gisdata.models.fractions import fractions
from gisdata.models.pathway.yearly_rows import read_years
from gisdata.names import GRID_POWER
from gisdata.schemas.pathway import HEATER, KINDS, SOLAR, SOLID_FUEL, UNIT_COSTS, WATER_HEATER, Town, TownParts
from gisdata.years import Years


def read_technologies(table: Table, steps: pd.DataFrame) -> pd.DataFrame:
    """Return the technologies by the number of their row."""
    optional = ["kind", "fuel", "efficiency", "power_share", *UNIT_COSTS]
    table.expect(["technology", "lifetime_years"], optional, stems=True)
    rows = pd.DataFrame(
        {
            "technology": table.with_rows().unique_names("technology"),
            "kind": table.among("kind", KINDS, "the kinds of technology", required=False).fillna(HEATER),
            "fuel": table.text("fuel").fillna(""),
            "efficiency": _efficiencies(table),
            "power_share": fractions(table, "power_share").fillna(0),
            "lifetime_years": table.numbers("lifetime_years", required=True, least=1),
            **{name: table.numbers(name).fillna(0) for name in UNIT_COSTS},
        }
    )
    if (unknown := (rows["fuel"] != "") & rows["efficiency"].isna()).any():
        raise table.error(first_row(unknown), "it has a fuel, but no efficiency", "Enter one, as 0.9 for 90%.")
    if (free := (rows["fuel"] == "") & (rows["efficiency"].fillna(1) != 1) & (rows["kind"] != SOLAR)).any():
        remedy = "Name its fuel, or empty the efficiency."
        raise table.error(first_row(free), "it has an efficiency, but no fuel", remedy)
    if (seasonal := rows["kind"].isin([SOLAR, WATER_HEATER])).any() and not steps["is_summer"].any():
        cause = f"the kind {rows['kind'][first_row(seasonal)]} depends on the summer, and no step lies in it"
        raise table.error(first_row(seasonal), cause, 'Give some steps the season "summer".')
    return rows.fillna({"efficiency": 1}).assign(uses_power=rows["fuel"].map(tidy_name) == GRID_POWER)


def _pairs(table: Table, sectors: pd.DataFrame, technologies: pd.DataFrame) -> pd.DataFrame:
    sector = row_positions(table.among("sector", sectors["sector"], "the sectors"), sectors["sector"])
    names = table.among("technology", technologies["technology"], "the technologies")
    return pd.DataFrame({"sector": sector, "technology": names})


def read_units(
    files: TableSet, sectors: pd.DataFrame, technologies: pd.DataFrame, steps: pd.DataFrame, years: Years
) -> TownParts:
    """Return the units, from the tables `options` and `stock`, with their limits by year and their figures by step.

    Stock that is not among the options runs on, and cannot be built again.
    """
    table = files.required("options", "sector")
    pair = ["sector", "technology"]
    table.expect(pair, ["max_kw", "first_year", "last_year"], stems=True)
    options = _pairs(table, sectors, technologies).assign(
        max_kw=table.numbers("max_kw", most=np.inf),
        first_year=read_years(table, "first_year").fillna(0),
        last_year=read_years(table, "last_year").fillna(np.inf),
    )
    if (again := options.duplicated(pair)).any():
        raise table.error(first_row(again), "this pair appears a second time", "Remove one of the rows.")
    stock = _stock(files.optional("stock", "sector"), sectors, technologies, years)
    units = pd.concat([options, stock.index.to_frame()]).drop_duplicates(pair).merge(technologies, on="technology")
    if units.empty:
        raise InputError(f"{table.place} lets no sector have a technology.\nAdd a row for each pair that suits.")
    residual_kw = stock.reindex(pd.MultiIndex.from_frame(units[pair]), fill_value=0).to_numpy(dtype=float)
    max_kw, first, last = (units[name].to_numpy(dtype=float)[:, None] for name in ("max_kw", "first_year", "last_year"))
    return {
        "units": units.astype({"sector": int}),
        "residual_kw": residual_kw,
        "least_kw": np.zeros(residual_kw.shape),
        "max_kw": np.maximum(np.nan_to_num(max_kw, nan=np.inf, posinf=np.inf), residual_kw),
        "max_scrapped_kw": np.full(residual_kw.shape, np.inf),
        "may_build": (first <= years) & (years <= last) & (max_kw != 0),
        **_by_step(files.optional("availability", "technology"), technologies, units, steps),
    }


def _efficiencies(table: Table) -> "pd.Series[float]":
    efficiency = fractions(table, "efficiency", most=10)
    table.refuse(efficiency == 0, f"{table.title('efficiency')} is 0", "Enter a number above 0.")
    return efficiency


def _stock(table: Table | None, sectors: pd.DataFrame, technologies: pd.DataFrame, years: Years) -> pd.DataFrame:
    """Return the residual capacity by sector and technology, with a column for each year."""
    table = table or Table(pd.DataFrame(columns=["sector", "technology", "capacity_kw"]), "")
    table.expect(["sector", "technology", "capacity_kw"], ["build_year", "last_year"], stems=True)
    pairs = _pairs(table, sectors, technologies)
    built = read_years(table, "build_year")
    lifetime = pairs["technology"].map(technologies.set_index("technology")["lifetime_years"]).astype(float)
    last = read_years(table, "last_year").fillna(built + np.ceil(lifetime) - 1)
    if last.isna().any():
        raise table.error(first_row(last.isna()), "it has no build_year and no last_year", "Give one of them.")
    if (wrong := last < built).any():
        row = first_row(wrong)
        raise table.error(row, f"last_year {last[row]:.0f} comes before build_year {built[row]:.0f}", "Correct one.")
    is_there = (built.fillna(0).to_numpy()[:, None] <= years) & (years <= last.to_numpy()[:, None])
    residual_kw = table.numbers("capacity_kw", required=True).to_numpy()[:, None] * is_there
    return pd.DataFrame(residual_kw, pairs.index).groupby([pairs["sector"], pairs["technology"]], sort=False).sum()


def _by_step(table: Table | None, technologies: pd.DataFrame, units: pd.DataFrame, steps: pd.DataFrame) -> TownParts:
    """Return `availability` and `efficiency`, by unit and step."""
    efficiency = np.outer(technologies["efficiency"], np.ones(len(steps)))
    availability = np.ones(efficiency.shape)
    if table is not None:
        table.expect(["technology", "step"], ["availability", "efficiency"], stems=True)
        technology = table.among("technology", technologies["technology"], "the technologies")
        step = table.among("step", steps["step"], "the steps")
        if (again := pd.concat([technology, step], axis=1).duplicated()).any():
            raise table.error(first_row(again), "this pair appears a second time", "Remove one of the rows.")
        where = row_positions(technology, technologies["technology"]), row_positions(step, steps["step"])
        availability[where] = fractions(table, "availability").fillna(1)
        given = _efficiencies(table)
        efficiency[where] = np.where(given.isna(), efficiency[where], given)
    row = row_positions(units["technology"], technologies["technology"])
    return {"availability": availability[row], "efficiency": efficiency[row]}


def require_supply(town: Town) -> None:
    """Refuse a sector that has no heater in some year, or only such as rest in summer."""
    is_in_sector = town.units["sector"].to_numpy() == np.arange(len(town.sectors))[:, None]
    heats = is_in_sector & (town.units["power_share"] < 1).to_numpy()

    def require(serves: NDArray[np.bool_], heat_kwh: NDArray[np.float64], cause: str) -> None:
        is_unserved = heat_kwh.any(axis=2) & ~(serves @ (town.can_be_new | (town.residual_kw > 0)))
        if is_unserved.any():
            year, sector = np.argwhere(is_unserved.T)[0]
            name, origin = town.sectors.iloc[sector][["sector", "origin"]]
            finding = f"{origin}: in {town.years['year'].iloc[year]} {cause.format(name)}."
            raise InputError(f"{finding}\nAdd one for it to the table options.")

    is_firm = town.units["kind"].isin([HEATER, SOLID_FUEL]).to_numpy()
    require(heats & is_firm, town.heat_kwh, 'no technology can heat the sector "{}"')
    rests = np.outer(~town.sectors["is_network"].to_numpy(), town.units["kind"] == SOLID_FUEL)
    summer_kwh = town.heat_kwh * town.steps["is_summer"].to_numpy()
    require(heats & ~rests, summer_kwh, 'nothing gives the sector "{}" hot water in summer, when solid fuel rests')
