"""Read the tables of the pathway model."""

import re
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.errors import InputError, did_you_mean, listed
from gisdata.names import GRID_POWER
from gisdata.pathway_schemas import HEATER, KINDS, SOLAR, SOLID_FUEL, UNIT_COSTS, WATER_HEATER, Town
from gisdata.table_sets import TableSet
from gisdata.tables import Table, first_row, tidy_name
from gisdata.yearly_rows import YearlyRows, read_years, require_rising
from gisdata.years import Years, over_years, renovated_share

_Floats = NDArray[np.float64]
_Parts = dict[str, Any]

_IMPORT, _EXPORT = "import_price_eur_per_kwh", "export_price_eur_per_kwh"
# The columns of the table `years`, and the most that each can be.
YEARLY = {"discount_rate": 1, _IMPORT: 2, _EXPORT: 2, "renovation_rate": 0.2}
_HOURS_IN_A_YEAR = (8700, 8800)
_KG_PER_T = 1000


def read_town(
    files: TableSet, usual: Mapping[str, float | None], winning: Collection[str], renovation_saving: float
) -> tuple[Town, list[str]]:
    """Return the town and what to warn of.

    `usual` has a figure for each of `YEARLY`, which holds where the table lacks it or it is among the `winning`.
    """
    if "sectors" not in files.names:
        raise InputError(
            f"{files.path} is no input of the pathway model.\nGive a project, or a folder, workbook or GeoPackage "
            "with years, steps, sectors, demand, technologies, options and sources."
        )
    yearly, steps = _years(files.required("years", "year"), usual, winning), _steps(files.required("steps", "step"))
    years = yearly["year"].to_numpy()
    sector_table, technology_table = files.required("sectors", "sector"), files.required("technologies", "technology")
    sectors, technologies = _sectors(sector_table), _technologies(technology_table, steps)
    saved_share = renovation_saving * renovated_share(yearly["renovation_rate"].to_numpy(), years)
    demand = _demand(files.required("demand", "sector"), sectors, steps, years, saved_share)
    units = _units(files, sectors, technologies, steps, years)
    sources = _sources(files.optional("sources", "source"), years)
    uses = _uses(technology_table, technologies, units["units"], sources["sources"])
    sources["price_eur_per_kwh"] = sources["price_eur_per_kwh"][uses["source"].to_numpy(dtype=int)]
    labels = pd.DataFrame(
        {
            "technology": units["units"]["technology"].to_numpy()[uses["unit"].to_numpy(dtype=int)],
            "fuel": sources["sources"]["fuel"].to_numpy()[uses["source"].to_numpy(dtype=int)],
        }
    )
    town = Town(
        years=yearly.fillna({_IMPORT: 0}),
        steps=steps,
        sectors=sectors.reset_index(drop=True),
        uses=uses,
        **demand,
        **units,
        **sources,
        **_pollutants(files, technologies, sources["sources"], labels, years),
    )
    if yearly[_IMPORT].isna().any() and (town.power_kwh.any() or town.units["uses_power"].any()):
        raise InputError(f"{files.path} needs power, but gives no price for it.\nAdd {_IMPORT} to the table years.")
    _require_supply(town)
    hours = steps["hours"].sum()
    is_a_year = _HOURS_IN_A_YEAR[0] <= hours <= _HOURS_IN_A_YEAR[1]
    return town, [f"The steps cover {hours:,g} hours, and bear a whole year's investment."] * (not is_a_year)


def _filled(table: Table) -> Table:
    if table.cells.empty:
        raise InputError(f"{table.place} has no rows.\nAdd at least one.")
    return table


def _names(table: Table, column: str) -> "pd.Series[str]":
    names = _filled(table).unique_ids(column)
    if (again := names.map(tidy_name).duplicated()).any():
        raise table.error(first_row(again), f"{names[again].iloc[0]} appears in a second spelling", "Rename one.")
    return names


def _positive(table: Table, column: str, *, required: bool = False, most: float = 1e15) -> "pd.Series[float]":
    values = table.numbers(column, required=required, most=most)
    if (values == 0).any():
        raise table.error(first_row(values == 0), f"{column} is 0", "Enter a number above 0.")
    return values


def _years(table: Table, usual: Mapping[str, float | None], winning: Collection[str]) -> pd.DataFrame:
    _filled(table).expect(["year"], YEARLY)
    year = read_years(table, required=True)
    require_rising(table, year)
    rows = pd.DataFrame({"year": year.astype(np.int64)})
    for name, most in YEARLY.items():
        given = table.numbers(name, most=most).dropna()
        points = dict(zip(rows["year"][given.index], given, strict=True))
        rows[name] = (
            over_years(points, rows["year"].to_numpy()) if points and name not in winning else np.float64(usual[name])
        )
    if (gains := rows[_EXPORT] > rows[_IMPORT]).any():
        cause = f"in {rows['year'][first_row(gains)]} power would sell for more than it is bought"
        raise table.error(first_row(gains), cause, f"Lower {_EXPORT}.")
    return rows.reset_index(drop=True)


def _steps(table: Table) -> pd.DataFrame:
    table.expect(["step", "hours"], ["season"])
    season = table.among("season", ["summer", "winter"], "the seasons", required=False)
    columns = {"step": _names(table, "step"), "hours": _positive(table, "hours", required=True)}
    return pd.DataFrame(columns | {"is_summer": season.isin(["summer"])}).reset_index(drop=True)


def _sectors(table: Table) -> pd.DataFrame:
    table.expect(["sector", "kind"], ["full_load_hours"])
    columns = {
        "sector": _names(table, "sector"),
        "is_network": table.among("kind", ["network", "individual"], "the kinds of sector").isin(["network"]),
        "full_load_hours": _positive(table, "full_load_hours", most=_HOURS_IN_A_YEAR[1]).fillna(np.inf),
        "origin": f"{table.place}, {table.row_word} " + table.cells.index.astype(str),
    }
    return pd.DataFrame(columns)


def _technologies(table: Table, steps: pd.DataFrame) -> pd.DataFrame:
    table.expect(["technology", "lifetime_years"], ["kind", "fuel", "efficiency", "power_share", *UNIT_COSTS])
    rows = pd.DataFrame(
        {
            "technology": _names(table, "technology"),
            "kind": table.among("kind", KINDS, "the kinds of technology", required=False).fillna(HEATER),
            "fuel": table.text("fuel").fillna(""),
            "efficiency": _positive(table, "efficiency", most=10),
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


def _positions(names: "pd.Series[str]", known: "pd.Series[str]") -> NDArray[np.intp]:
    return pd.Index(known).get_indexer(pd.Index(names))


def _demand(table: Table, sectors: pd.DataFrame, steps: pd.DataFrame, years: Years, saved_share: _Floats) -> _Parts:
    """Hot water is the summer's mean load, all year. Renovation lowers the rest, and leaves heaters their size."""
    _filled(table).expect(["sector", "step"], ["year", "heat_kwh", "power_kwh"])
    keys = {
        name: table.among(name, known[name], f"the {name}s") for name, known in (("sector", sectors), ("step", steps))
    }
    rows = YearlyRows.of(table, pd.DataFrame(keys), years)
    sector, step = _positions(rows.keys["sector"], sectors["sector"]), _positions(rows.keys["step"], steps["step"])
    heat_kwh, power_kwh = kwh = np.zeros((2, len(sectors), len(years), len(steps)))
    for amounts, name in zip(kwh, ("heat_kwh", "power_kwh"), strict=True):
        amounts[sector, :, step] = rows.spread(table.numbers(name), 0)
    if not kwh.any():
        raise InputError(f"{table.place} has no demand.\nFill in heat_kwh or power_kwh.")
    hours, is_summer = steps["hours"].to_numpy(), steps["is_summer"].to_numpy(dtype=bool)
    hot_water_kwh = (heat_kwh @ is_summer)[..., None] / (hours @ is_summer or 1) * hours
    space_kwh = (heat_kwh - hot_water_kwh).clip(0) * ~is_summer
    usual_kw = heat_kwh.sum(axis=2) / sectors["full_load_hours"].to_numpy()[:, None]
    return {
        "heat_kwh": heat_kwh - saved_share[:, None] * space_kwh,
        "design_kw": np.maximum(usual_kw, (heat_kwh / hours).max(axis=2)),
        "power_kwh": power_kwh.sum(axis=0),
    }


def _pairs(table: Table, sectors: pd.DataFrame, technologies: pd.DataFrame) -> pd.DataFrame:
    sector = _positions(table.among("sector", sectors["sector"], "the sectors"), sectors["sector"])
    names = table.among("technology", technologies["technology"], "the technologies")
    return pd.DataFrame({"sector": sector, "technology": names})


def _units(
    files: TableSet, sectors: pd.DataFrame, technologies: pd.DataFrame, steps: pd.DataFrame, years: Years
) -> _Parts:
    """Stock that is not among the options runs on, and cannot be built again."""
    table, pair = files.required("options", "sector"), ["sector", "technology"]
    table.expect(pair, ["max_kw", "first_year", "last_year"])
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
        "may_build": (first <= years) & (years <= last) & (max_kw != 0),
        **_by_step(files.optional("availability", "technology"), technologies, units, steps),
    }


def _stock(table: Table | None, sectors: pd.DataFrame, technologies: pd.DataFrame, years: Years) -> pd.DataFrame:
    """Return the residual capacity by sector and technology, with a column for each year."""
    table = table or Table(pd.DataFrame(columns=["sector", "technology", "capacity_kw"]), "")
    table.expect(["sector", "technology", "capacity_kw"], ["build_year", "last_year"])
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


def _by_step(table: Table | None, technologies: pd.DataFrame, units: pd.DataFrame, steps: pd.DataFrame) -> _Parts:
    efficiency = np.outer(technologies["efficiency"], np.ones(len(steps)))
    figures = {"availability": np.ones(efficiency.shape), "efficiency": efficiency}
    if table is not None:
        table.expect(["technology", "step"], list(figures))
        technology = table.among("technology", technologies["technology"], "the technologies")
        step = table.among("step", steps["step"], "the steps")
        if (again := pd.concat([technology, step], axis=1).duplicated()).any():
            raise table.error(first_row(again), "this pair appears a second time", "Remove one of the rows.")
        where = _positions(technology, technologies["technology"]), _positions(step, steps["step"])
        given = table.numbers("availability", most=1), _positive(table, "efficiency", most=10)
        for array, values in zip(figures.values(), given, strict=True):
            array[where] = np.where(values.isna(), array[where], values)
    return {name: array[_positions(units["technology"], technologies["technology"])] for name, array in figures.items()}


def _sources(table: Table | None, years: Years) -> _Parts:
    """The sources of one fuel are its supply curve, in the order of their rows."""
    table = table or Table(pd.DataFrame(columns=["source", "price_eur_per_kwh"]), "")
    table.expect(["source", "price_eur_per_kwh"], ["fuel", "year", "max_kwh"])
    names = table.names("source")
    fuel = table.ids("fuel", required=False).groupby(names).transform("first").fillna(names)
    fuel = fuel.groupby(fuel.map(tidy_name)).transform("first")
    if (is_power := fuel.map(tidy_name) == GRID_POWER).any():
        raise table.error(first_row(is_power), f"{GRID_POWER} has no sources", f"Give {_IMPORT} in the table years.")
    rows, given = (
        YearlyRows.of(table, names.to_frame("source"), years),
        table.numbers("price_eur_per_kwh", least=-2, most=2),
    )
    sources, price = rows.keys.assign(fuel=fuel), rows.spread(given, np.nan)
    if (unpriced := np.isnan(price[:, 0])).any():
        raise table.error(sources.index[unpriced][0], "price_eur_per_kwh is empty", "Fill it in.")
    before = pd.DataFrame(price).groupby(sources["fuel"].to_numpy()).shift().to_numpy()
    for year, source in np.argwhere((price < before - 1e-12).T):
        cause = (
            f"in {years[year]} the supply curve of {sources['fuel'].iloc[source]} falls, from {before[source, year]:.4g} "
            f"to {price[source, year]:.4g} EUR/kWh at {sources['source'].iloc[source]}"
        )
        remedy = "List a fuel's sources from the cheapest to the dearest, or make this one a fuel of its own."
        raise table.error(rows.row_in(source, years[year], given), cause, remedy)
    max_kwh = rows.spread(table.numbers("max_kwh"), np.inf)
    return {"sources": sources.reset_index(drop=True), "price_eur_per_kwh": price, "max_kwh": max_kwh}


def _uses(table: Table, technologies: pd.DataFrame, units: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """A technology names fuels or single sources, joined by "+"."""
    burning = technologies[(technologies["fuel"] != "") & ~technologies["uses_power"]]
    wanted = burning.assign(name=burning["fuel"].map(lambda text: re.split(r"\s*\+\s*", text))).explode("name")
    offered = sources.rename_axis("position").reset_index().melt("position", value_name="name")
    wanted, offered = (each.assign(key=each["name"].map(tidy_name).astype(str)) for each in (wanted, offered))
    if (unknown := ~wanted["key"].isin(offered["key"])).any():
        name, known = wanted["name"][unknown].iloc[0], list(offered["name"].unique())
        remedy = f"{did_you_mean(name, known)} They have {listed(known)}; {GRID_POWER} has to stand alone.".strip()
        raise table.error(first_row(unknown), f'fuel is "{name}", which the sources do not have', remedy)
    suits = wanted[["technology", "key"]].merge(offered, on="key")[["technology", "position"]].drop_duplicates()
    uses = units[["technology"]].rename_axis("unit").reset_index().merge(suits, on="technology")
    return uses.rename(columns={"position": "source"})[["unit", "source"]]


def _pollutants(
    files: TableSet, technologies: pd.DataFrame, sources: pd.DataFrame, uses: pd.DataFrame, years: Years
) -> _Parts:
    """A factor for a technology wins over that for its fuel, and one that names both wins over either."""
    table = files.optional("pollutants", "pollutant") or Table(pd.DataFrame(columns=["pollutant"]), "the pollutants")
    table.expect(["pollutant"], ["year", "cost_eur_per_t", "cap_t"])
    rows, caps = YearlyRows.of(table, table.names("pollutant").to_frame("pollutant"), years), table.numbers("cap_t")
    names, shape = rows.keys["pollutant"], (len(rows.keys), len(years))
    origin = [f"{table.place}, {table.row_word} {rows.row_in(z, y, caps)}" for z in range(len(names)) for y in years]

    factors = files.optional("emissions", "pollutant") or Table(pd.DataFrame(columns=["pollutant", "kg_per_kwh"]), "")
    factors.expect(["pollutant", "kg_per_kwh"], ["technology", "fuel", "year"])
    keys = pd.DataFrame(
        {
            "pollutant": factors.among("pollutant", names, "those of the table pollutants"),
            "technology": factors.among("technology", technologies["technology"], "the technologies", required=False),
            "fuel": factors.among("fuel", [*sources["fuel"].unique(), GRID_POWER], "the fuels", required=False),
        }
    )
    if (unclear := keys["technology"].isna() & keys["fuel"].isna()).any():
        raise factors.error(first_row(unclear), "it names no technology and no fuel", "Give one of them.")
    burns_nothing = technologies["technology"][(technologies["fuel"] == "") | technologies["uses_power"]]
    if (
        idle := keys["technology"].isin(burns_nothing) | (keys["technology"].notna() & keys["fuel"].isin([GRID_POWER]))
    ).any():
        remedy = f"Factors are per kWh of fuel. For imported power, name the fuel {GRID_POWER} and no technology."
        raise factors.error(first_row(idle), f"{keys['technology'][first_row(idle)]} burns no such fuel", remedy)
    emitters = YearlyRows.of(factors, keys, years)
    t_per_kwh = emitters.spread(factors.numbers("kg_per_kwh", required=True, most=5), 0) / _KG_PER_T
    takers = pd.concat([uses, pd.DataFrame({"technology": [""], "fuel": [GRID_POWER]})])
    emitted = np.zeros((len(takers), *shape))
    rank = 2 * emitters.keys["technology"].notna() + emitters.keys["fuel"].notna()
    for number in np.argsort(rank.to_numpy(), kind="stable"):
        key = emitters.keys.iloc[number].dropna()
        fits = (takers[key.index[1:]] == key.iloc[1:]).all(axis=1).to_numpy()
        emitted[fits, list(names).index(key["pollutant"])] = t_per_kwh[number]
    if (unknown := ~names.isin(keys["pollutant"])).any():
        cause = f"nothing emits {names[first_row(unknown)]}"
        raise table.error(first_row(unknown), cause, "Give its factors in the table emissions, or remove it.")
    return {
        "pollutants": rows.keys.assign(unit="t").reset_index(drop=True),
        "emitted_per_kwh": emitted[:-1],
        "imported_per_kwh": emitted[-1],
        "external_eur": rows.spread(table.numbers("cost_eur_per_t"), 0),
        "cap": rows.spread(caps, np.inf, before=np.inf),
        "cap_gives_way": np.zeros(shape, dtype=bool),
        "cap_origin": np.array(origin, dtype=object).reshape(shape),
    }


def _require_supply(town: Town) -> None:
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
