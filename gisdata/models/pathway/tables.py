"""Read the tables of the pathway model."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, listed
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, row_positions
from gisdata.models.fractions import fractions
from gisdata.models.pathway.fuels import read_pollutants, read_sources, read_uses
from gisdata.models.pathway.units import read_technologies, read_units, require_supply
from gisdata.models.pathway.yearly_rows import YearlyRows, read_years, require_rising
from gisdata.schemas.pathway import EXPORT_PRICE, IMPORT_PRICE, Town, TownParts
from gisdata.years import Years, over_years, renovated_share

# The columns of the table `years`, and the most that each can be.
YEARLY = {"discount_rate": 1, IMPORT_PRICE: 2, EXPORT_PRICE: 2, "renovation_rate": 0.2}
_HOURS_IN_A_YEAR = (8700, 8800)


def read_town(
    files: TableSet, defaults: Mapping[str, float | None], overrides: Collection[str], renovation_saving: float
) -> tuple[Town, list[str]]:
    """Return the town, and the warnings about its tables.

    Args:
        files: The tables that docs/solve-pathway.md lists.
        defaults: A value for each of `YEARLY`, which holds where the table `years` lacks that column.
        overrides: The names of those defaults that hold even where the table has the column.
        renovation_saving: The share of its space heat that a renovated building saves, from 0 to 1.
    """
    if "sectors" not in files.names:
        raise InputError(
            f"{files.path} is no input of the pathway model.\nGive a project, or a folder, workbook or GeoPackage "
            "with years, steps, sectors, demand, technologies, options and sources."
        )
    yearly = _years(files.required("years", "year"), defaults, overrides)
    years = yearly["year"].to_numpy()
    steps = _steps(files.required("steps", "step"))
    sectors = _sectors(files.required("sectors", "sector"))
    technology_table = files.required("technologies", "technology")
    technologies = read_technologies(technology_table, steps)
    saved_share = renovation_saving * renovated_share(yearly["renovation_rate"].to_numpy(), years)
    demand = _demand(files.required("demand", "sector"), sectors, steps, years, saved_share)
    units = read_units(files, sectors, technologies, steps, years)
    sources = read_sources(files.optional("sources", "source"), years)
    uses = read_uses(technology_table, technologies, units["units"], sources["sources"])
    sources["price_eur_per_kwh"] = sources["price_eur_per_kwh"][uses["source"].to_numpy(dtype=int)]
    town = Town(
        years=yearly.fillna({IMPORT_PRICE: 0}),
        steps=steps,
        sectors=sectors.reset_index(drop=True),
        use_unit=uses["unit"].to_numpy(dtype=np.intp),
        use_source=uses["source"].to_numpy(dtype=np.intp),
        **demand,
        **units,
        **sources,
        **read_pollutants(files, technologies, sources["sources"], uses, years),
    )
    if yearly[IMPORT_PRICE].isna().any() and (town.power_kwh.any() or town.units["uses_power"].any()):
        remedy = f"Add {IMPORT_PRICE} to the table years."
        raise InputError(f"{files.path} needs power, but gives no price for it.\n{remedy}")
    require_supply(town)
    return town, _warnings(town)


def _warnings(town: Town) -> list[str]:
    """Warn of what is allowed, but is more often a mistake."""
    warnings = []
    hours = town.steps["hours"].sum()
    if not _HOURS_IN_A_YEAR[0] <= hours <= _HOURS_IN_A_YEAR[1]:
        warnings.append(f"The steps cover {hours:,g} hours, and bear a whole year's investment.")
    if unused := town.sources["source"].drop(np.unique(town.use_source).tolist()).tolist():
        warnings.append(f"No technology in use burns {listed(unused)}. Check the column fuel.")
    has_heat = town.heat_kwh.sum(axis=1) > 0
    gaps = np.argwhere(has_heat.any(axis=1, keepdims=True) & ~has_heat & ~town.steps["is_summer"].to_numpy())
    if cold := [f"{town.sectors['sector'][sector]} in {town.steps['step'][step]}" for sector, step in gaps]:
        warnings.append(f"The table demand gives no heat for {listed(cold)}.")
    return warnings


def _years(table: Table, defaults: Mapping[str, float | None], overrides: Collection[str]) -> pd.DataFrame:
    table.with_rows().expect(["year"], YEARLY, stems=True)
    year = read_years(table, required=True)
    require_rising(table, year)
    rows = pd.DataFrame({"year": year.astype(np.int64)})
    for name, most in YEARLY.items():
        numbers = fractions(table, name, most=most) if name.endswith("_rate") else table.numbers(name, most=most)
        given = numbers.dropna()
        points = dict(zip(rows["year"][given.index], given, strict=True))
        is_given = points and name not in overrides
        rows[name] = over_years(points, rows["year"].to_numpy()) if is_given else np.float64(defaults[name])
    if (gains := rows[EXPORT_PRICE] > rows[IMPORT_PRICE]).any():
        cause = f"in {rows['year'][first_row(gains)]} power would sell for more than it is bought"
        raise table.error(first_row(gains), cause, f"Lower {EXPORT_PRICE}.")
    return rows.reset_index(drop=True)


def _steps(table: Table) -> pd.DataFrame:
    table.expect(["step", "hours"], ["season"], stems=True)
    season = table.among("season", ["summer", "winter"], "the seasons", required=False)
    columns = {"step": table.with_rows().unique_names("step"), "hours": table.positive("hours", required=True)}
    return pd.DataFrame(columns | {"is_summer": season.isin(["summer"])}).reset_index(drop=True)


def _sectors(table: Table) -> pd.DataFrame:
    table.expect(["sector", "kind"], ["full_load_hours"], stems=True)
    columns = {
        "sector": table.with_rows().unique_names("sector"),
        "is_network": table.among("kind", ["network", "individual"], "the kinds of sector").isin(["network"]),
        "full_load_hours": table.positive("full_load_hours", most=_HOURS_IN_A_YEAR[1]).fillna(np.inf),
        "origin": f"{table.place}, {table.row_word} " + table.cells.index.astype(str),
    }
    return pd.DataFrame(columns)


def _demand(
    table: Table, sectors: pd.DataFrame, steps: pd.DataFrame, years: Years, saved_share: NDArray[np.float64]
) -> TownParts:
    """Hot water is the summer's mean load, all year. Renovation lowers the rest, and leaves heaters their size."""
    table.with_rows().expect(["sector", "step"], ["year", "heat_kwh", "power_kwh"], stems=True)
    keys = table.among("sector", sectors["sector"], "the sectors").to_frame("sector")
    keys["step"] = table.among("step", steps["step"], "the steps")
    rows = YearlyRows.of(table, keys, years)
    sector = row_positions(rows.keys["sector"], sectors["sector"])
    step = row_positions(rows.keys["step"], steps["step"])
    heat_kwh, power_kwh = np.zeros((2, len(sectors), len(years), len(steps)))
    heat_kwh[sector, :, step] = rows.spread(table.numbers("heat_kwh"), 0)
    power_kwh[sector, :, step] = rows.spread(table.numbers("power_kwh"), 0)
    if not (heat_kwh.any() or power_kwh.any()):
        raise InputError(f"{table.place} has no demand.\nFill in heat_kwh or power_kwh.")
    hours = steps["hours"].to_numpy()
    is_summer = steps["is_summer"].to_numpy(dtype=bool)
    hot_water_kwh = (heat_kwh @ is_summer)[..., None] / (hours @ is_summer or 1) * hours
    space_kwh = (heat_kwh - hot_water_kwh).clip(0) * ~is_summer
    full_load_kw = heat_kwh.sum(axis=2) / sectors["full_load_hours"].to_numpy()[:, None]
    return {
        "heat_kwh": heat_kwh - saved_share[:, None] * space_kwh,
        "design_kw": np.maximum(full_load_kw, (heat_kwh / hours).max(axis=2)),
        "power_kwh": power_kwh.sum(axis=0),
    }
