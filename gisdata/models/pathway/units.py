"""Read a pathway's technologies, where they may be built, and what stands today."""

import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, row_positions, tidy_name
from gisdata.models.pathway.yearly_rows import read_years
from gisdata.names import GRID_POWER
from gisdata.schemas.pathway import HEATER, KINDS, SOLAR, SOLID_FUEL, UNIT_COSTS, WATER_HEATER, Town, TownParts
from gisdata.years import Years


def read_technologies(table: Table, steps: pd.DataFrame) -> pd.DataFrame:
    """Return the technologies by the number of their row."""
    table.expect(
        ["technology", "lifetime_years"], ["kind", "fuel", "efficiency", "power_share", *UNIT_COSTS], stems=True
    )
    rows = pd.DataFrame(
        {
            "technology": table.with_rows().unique_names("technology"),
            "kind": table.among("kind", KINDS, "the kinds of technology", required=False).fillna(HEATER),
            "fuel": table.text("fuel").fillna(""),
            "efficiency": table.positive("efficiency", most=10),
            "power_share": table.numbers("power_share", most=1).fillna(0),
            "lifetime_years": table.numbers("lifetime_years", required=True, least=1),
            **{name: table.numbers(name).fillna(0) for name in UNIT_COSTS},
        }
    )
    if (unknown := (rows["fuel"] != "") & rows["efficiency"].isna()).any():
        raise table.error(first_row(unknown), "it has a fuel, but no efficiency", "Enter one, as 0.9 for 90%.")
    if (free := (rows["fuel"] == "") & (rows["efficiency"].fillna(1) != 1) & (rows["kind"] != SOLAR)).any():
        raise table.error(
            first_row(free), "it has an efficiency, but no fuel", "Name its fuel, or empty the efficiency."
        )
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
    """Stock that is not among the options runs on, and cannot be built again."""
    table, pair = files.required("options", "sector"), ["sector", "technology"]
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


def _stock(table: Table | None, sectors: pd.DataFrame, technologies: pd.DataFrame, years: Years) -> pd.DataFrame:
    """Return the residual capacity by sector and technology, with a column for each year."""
    table = table or Table(pd.DataFrame(columns=["sector", "technology", "capacity_kw"]), "")
    table.expect(["sector", "technology", "capacity_kw"], ["build_year", "last_year"], stems=True)
    pairs, built = _pairs(table, sectors, technologies), read_years(table, "build_year")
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
    efficiency = np.outer(technologies["efficiency"], np.ones(len(steps)))
    figures = {"availability": np.ones(efficiency.shape), "efficiency": efficiency}
    if table is not None:
        table.expect(["technology", "step"], list(figures), stems=True)
        technology = table.among("technology", technologies["technology"], "the technologies")
        step = table.among("step", steps["step"], "the steps")
        if (again := pd.concat([technology, step], axis=1).duplicated()).any():
            raise table.error(first_row(again), "this pair appears a second time", "Remove one of the rows.")
        where = row_positions(technology, technologies["technology"]), row_positions(step, steps["step"])
        given = table.numbers("availability", most=1), table.positive("efficiency", most=10)
        for array, values in zip(figures.values(), given, strict=True):
            array[where] = np.where(values.isna(), array[where], values)
    return {
        name: array[row_positions(units["technology"], technologies["technology"])] for name, array in figures.items()
    }


def require_supply(town: Town) -> None:
    """Refuse a sector that has no heater in some year, or only such as rest in summer."""
    units, years = town.units, town.years["year"].to_numpy()
    age, lifetime = years[:, None] - years, units["lifetime_years"].to_numpy()[:, None, None]
    can_exist = ((age >= 0) & (age < lifetime) & town.may_build[:, None]).any(axis=2) | (town.residual_kw > 0)
    is_in = (units["sector"].to_numpy() == np.arange(len(town.sectors))[:, None]) & (
        units["power_share"] < 1
    ).to_numpy()
    rests = np.outer(~town.sectors["is_network"].to_numpy(), units["kind"] == SOLID_FUEL)
    needs = {
        "no technology can heat the sector {}": (
            is_in & units["kind"].isin([HEATER, SOLID_FUEL]).to_numpy(),
            town.heat_kwh,
        ),
        "nothing gives the sector {} hot water in summer, when solid fuel rests": (
            is_in & ~rests,
            town.heat_kwh * town.steps["is_summer"].to_numpy(),
        ),
    }
    for cause, (serves, heat_kwh) in needs.items():
        for year, sector in np.argwhere((heat_kwh.any(axis=2) & ~(serves @ can_exist)).T):
            name, origin = town.sectors.iloc[sector][["sector", "origin"]]
            raise InputError(
                f"{origin}: in {years[year]} " + cause.format(f'"{name}"') + ".\nAdd one for it to the table options."
            )
