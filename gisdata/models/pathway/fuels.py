"""Read a pathway's supply curves, which fuel suits which technology, and what they emit."""

import re

import numpy as np
import pandas as pd

from gisdata.errors import did_you_mean, listed
from gisdata.formats.table_sets import TableSet
from gisdata.formats.tables import Table, first_row, tidy_name
from gisdata.models.pathway.yearly_rows import YearlyRows
from gisdata.names import GRID_POWER
from gisdata.schemas.pathway import IMPORT_PRICE, TownParts
from gisdata.years import Years

_KG_PER_T = 1000


def read_sources(table: Table | None, years: Years) -> TownParts:
    """Return the sources, and their prices and potentials by year. Those of one fuel are its supply curve, in order."""
    table = table or Table(pd.DataFrame(columns=["source", "price_eur_per_kwh"]), "")
    table.expect(["source", "price_eur_per_kwh"], ["fuel", "year", "max_kwh"], stems=True)
    names = table.names("source")
    fuel = table.ids("fuel", required=False).groupby(names).transform("first").fillna(names)
    fuel = fuel.groupby(fuel.map(tidy_name)).transform("first")
    if (is_power := fuel.map(tidy_name) == GRID_POWER).any():
        remedy = f"Give {IMPORT_PRICE} in the table years."
        raise table.error(first_row(is_power), f"{GRID_POWER} has no sources", remedy)
    rows = YearlyRows.of(table, names.to_frame("source"), years)
    sources = rows.keys.assign(fuel=fuel)
    given = table.numbers("price_eur_per_kwh", least=-2, most=2)
    price = rows.spread(given, np.nan)
    if (unpriced := np.isnan(price[:, 0])).any():
        raise table.error(sources.index[unpriced][0], "price_eur_per_kwh is empty", "Fill it in.")
    before = pd.DataFrame(price).groupby(sources["fuel"].to_numpy()).shift().to_numpy()
    if (falls := price < before - 1e-12).any():
        year, source = np.argwhere(falls.T)[0]
        cause = (
            f"in {years[year]} the supply curve of {sources['fuel'].iloc[source]} falls, "
            f"from {before[source, year]:.4g} to {price[source, year]:.4g} EUR/kWh at {sources['source'].iloc[source]}"
        )
        remedy = "List a fuel's sources from the cheapest to the dearest, or make this one a fuel of its own."
        raise table.error(rows.row_in(source, years[year], given), cause, remedy)
    max_kwh = rows.spread(table.numbers("max_kwh"), np.inf)
    return {"sources": sources.reset_index(drop=True), "price_eur_per_kwh": price, "max_kwh": max_kwh}


def read_uses(table: Table, technologies: pd.DataFrame, units: pd.DataFrame, sources: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each `unit` and `source` that suit each other, with their `technology` and `fuel`.

    A technology names fuels or single sources, joined by "+". `table` is that of the technologies, for messages.
    """
    burning = technologies[(technologies["fuel"] != "") & ~technologies["uses_power"]]
    wanted = burning.assign(name=burning["fuel"].map(lambda text: re.split(r"\s*\+\s*", text))).explode("name")
    offered = sources.rename_axis("position").reset_index().melt("position", value_name="name")
    wanted, offered = (each.assign(key=each["name"].map(tidy_name).astype(str)) for each in (wanted, offered))
    if (unknown := ~wanted["key"].isin(offered["key"])).any():
        name = wanted["name"][unknown].iloc[0]
        known = list(offered["name"].unique())
        remedy = f"{did_you_mean(name, known)} They have {listed(known)}; {GRID_POWER} has to stand alone.".strip()
        raise table.error(first_row(unknown), f'fuel is "{name}", which the sources do not have', remedy)
    suits = wanted[["technology", "key"]].merge(offered, on="key")[["technology", "position"]].drop_duplicates()
    uses = units[["technology"]].rename_axis("unit").reset_index().merge(suits, on="technology")
    return uses.rename(columns={"position": "source"}).join(sources["fuel"], on="source")


def read_pollutants(
    files: TableSet, technologies: pd.DataFrame, sources: pd.DataFrame, uses: pd.DataFrame, years: Years
) -> TownParts:
    """Return the pollutants with their emission factors, external costs and caps. `uses` are from `read_uses`.

    A factor for a technology wins over that for its fuel, and one that names both wins over either.
    """
    table = files.optional("pollutants", "pollutant") or Table(pd.DataFrame(columns=["pollutant"]), "the pollutants")
    table.expect(["pollutant"], ["year", "cost_eur_per_t", "cap_t"], stems=True)
    rows = YearlyRows.of(table, table.names("pollutant").to_frame("pollutant"), years)
    caps = table.numbers("cap_t")
    if (late := rows.year.where(caps.notna()).groupby(rows.group).transform("min") > years[-1]).any():
        cause = f"the cap starts after {years[-1]}, the last year of the table years"
        raise table.error(first_row(late & caps.notna()), cause, "Add its year there, or move the cap.")
    names = rows.keys["pollutant"]
    shape = len(names), len(years)
    origin = [f"{table.place}, {table.row_word} {rows.row_in(z, y, caps)}" for z in range(len(names)) for y in years]

    factors = files.optional("emissions", "pollutant") or Table(pd.DataFrame(columns=["pollutant", "kg_per_kwh"]), "")
    keys = _factor_keys(factors, names, technologies, sources)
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
        "cap_is_soft": np.zeros(shape, dtype=bool),
        "cap_origin": np.array(origin, dtype=object).reshape(shape),
    }


def _factor_keys(
    factors: Table, names: "pd.Series[str]", technologies: pd.DataFrame, sources: pd.DataFrame
) -> pd.DataFrame:
    """Return the `pollutant`, `technology` and `fuel` of each row of the table `emissions`, after checking them."""
    factors.expect(["pollutant", "kg_per_kwh"], ["technology", "fuel", "year"], stems=True)
    keys = factors.among("pollutant", names, "those of the table pollutants").to_frame("pollutant")
    keys["technology"] = factors.among("technology", technologies["technology"], "the technologies", required=False)
    keys["fuel"] = factors.among("fuel", [*sources["fuel"].unique(), GRID_POWER], "the fuels", required=False)
    if (unclear := keys["technology"].isna() & keys["fuel"].isna()).any():
        raise factors.error(first_row(unclear), "it names no technology and no fuel", "Give one of them.")
    burns_nothing = technologies["technology"][(technologies["fuel"] == "") | technologies["uses_power"]]
    idle = keys["technology"].isin(burns_nothing) | (keys["technology"].notna() & keys["fuel"].isin([GRID_POWER]))
    if idle.any():
        remedy = f"Factors are per kWh of fuel. For imported power, name the fuel {GRID_POWER} and no technology."
        raise factors.error(first_row(idle), f"{keys['technology'][first_row(idle)]} burns no such fuel", remedy)
    return keys
