"""From which heater each building goes to which, and when its present one wears out.

Only a share of a building may connect, and an unknown heater is a mix of kinds. So a building falls into parts, each
with one present heater and one target.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.names import CONNECTED, DISTRICT_HEATING, DRAWN, EXISTING, FORBIDDEN, INSULATION, NETWORK, SOLAR_HEAT
from pipeline.buildings.heaters import census_shares, known_heater_shares, known_heating, on_network_today

_LEAST_SHARE = 1e-9


def may_be_customers(buildings: pd.DataFrame, streets: pd.DataFrame) -> "pd.Series[float]":
    """Return 1 for the buildings along a drawn pipe, unless the user's data says which of them are its customers."""
    beside_pipe = buildings["edge_id"].isin(streets["edge_id"][streets["existing_basis"].isin([DRAWN])])
    are_listed = (beside_pipe & on_network_today(buildings)).any()
    return (beside_pipe & ~buildings["connection"].isin([FORBIDDEN]) & (not are_listed)).astype(float)


def present_shares(
    buildings: pd.DataFrame, assumed: Mapping[str, float], on_network: "pd.Series[float]"
) -> tuple[pd.DataFrame, "pd.Series[bool]"]:
    """Return each building's shares of today's heaters, which add up to 1, and whether its heater is known.

    A building whose `connection` exists has district heating, whatever else is said of it. Where a census gives a
    mix, that stands in for `assumed` and `on_network`. It makes no heater known.

    Args:
        buildings: The heated buildings, with `present_heating` and `connection`.
        assumed: The mix of heaters where that is not known, as a share for each kind. It is scaled to 1.
        on_network: By building, the share that has district heating if its heater is not known. The rest has the mix.
    """
    heating = known_heating(buildings).mask(buildings["connection"].isin([CONNECTED]), DISTRICT_HEATING)
    known = known_heater_shares(heating.to_frame(), list(assumed)).fillna(0)
    is_known = known.sum(axis=1) > 0
    mix = pd.Series(assumed, dtype=float)
    census = census_shares(buildings).reindex(columns=mix.index)
    is_counted = census.notna().any(axis=1)
    if not ((is_known | is_counted).all() or mix.any()):
        raise InputError(
            "The present heating of some buildings is not known, and no kind has an assumed_share.\n"
            "Give one under existing_heaters.kinds."
        )
    guessed = pd.DataFrame(np.outer(1 - on_network, mix / (mix.sum() or 1)), buildings.index, mix.index)
    guessed[EXISTING + DISTRICT_HEATING] += on_network
    uncounted = census.isna() * mix
    rest = (1 - census.sum(axis=1)).clip(lower=0) / uncounted.sum(axis=1).clip(lower=_LEAST_SHARE)
    counted = census.fillna(uncounted.mul(rest, axis=0))
    guessed = guessed.mask(is_counted, counted.div(counted.sum(axis=1), axis=0), axis=0).fillna(guessed)
    return known.mask(~is_known, guessed), is_known


def heater_end_years(
    buildings: pd.DataFrame, first_year: int, last_year: int, lifetime_years: float
) -> "pd.Series[int]":
    """Return the year in which each present heater is worn out, at the latest `last_year`.

    That of a young building is as old as the building. The others' ages are not known, so the same amount of heat
    falls due each year, in an order that follows from the buildings' ids alone, and all of it by `last_year`.
    """
    dated = buildings["year_built"].astype(float) + np.ceil(lifetime_years)
    kwh = buildings["heat_demand_kwh"][~(dated > first_year)]
    kwh = kwh[pd.util.hash_pandas_object(buildings["building_id"][kwh.index], index=False).sort_values().index]
    spread = first_year + np.ceil(min(lifetime_years, last_year - first_year) * (kwh.cumsum() - kwh / 2) / kwh.sum())
    return pd.Series(spread, buildings.index).fillna(dated).clip(first_year + 1, last_year).astype(int)


def split_into_parts(buildings: pd.DataFrame, present: pd.DataFrame, building_supply: pd.DataFrame) -> pd.DataFrame:
    """Return the parts, which add up to the plan. `buildings` are the heated ones, with their `end_year`.

    The heaters that the plan keeps come first. Then the network takes the users of district heating and its share
    of the others, and the rest gets new heaters.

    The plan assumes no district heating, so it can keep more of a heater than `present` has. Where rounding leaves a
    trace of a building for which the plan has no new heater, that stays as it is.
    """
    planned = building_supply.pivot(index="building_id", columns="technology", values="share")
    planned = planned.reindex(buildings["building_id"]).fillna(0).set_axis(buildings.index)
    planned = planned.drop(columns=[SOLAR_HEAT, INSULATION], errors="ignore")
    kept = planned.reindex(columns=present.columns, fill_value=0)
    left = (present - kept).clip(lower=0)
    left = left.mul((1 - kept.sum(axis=1)) / left.sum(axis=1).clip(lower=_LEAST_SHARE), axis=0)
    network_share = planned.reindex(columns=[NETWORK], fill_value=0)[NETWORK]
    first = (left * (left.columns == EXISTING + DISTRICT_HEATING)).clip(upper=network_share, axis=0)
    others = left - first
    taken = ((network_share - first.sum(axis=1)) / others.sum(axis=1)).fillna(0).clip(0, 1)
    new = planned.drop(columns=[NETWORK, *present.columns], errors="ignore")
    rest = others.mul(1 - taken, axis=0)
    by_target = {None: kept + rest.mul(new.sum(axis=1) <= 0, axis=0), NETWORK: first + others.mul(taken, axis=0)}
    by_target |= {str(name): rest.mul((share / new.sum(axis=1)).fillna(0), axis=0) for name, share in new.items()}
    parts = pd.concat([_listed(shares, target) for target, shares in by_target.items()], ignore_index=True)

    own = buildings.iloc[parts["building"]].reset_index(drop=True)
    amounts = own[["heat_demand_kwh", "peak_kw", "connection_m"]].mul(parts["share"], axis=0)
    amounts = amounts.rename(columns={"heat_demand_kwh": "heat_kwh"}).fillna({"connection_m": 0})
    parts = parts.join([own[["building_id", "edge_id", "connection", "end_year"]], amounts])
    return _with_targets(parts, building_supply)


def _listed(shares: pd.DataFrame, target: str | None) -> pd.DataFrame:
    """Return a row for each building and present heater that has a share. Without a target, that heater stays."""
    building, kind = np.nonzero(shares.to_numpy() > _LEAST_SHARE)
    present = shares.columns[kind]
    columns = {"building": building, "present": present, "target": target or present}
    return pd.DataFrame(columns | {"share": shares.to_numpy()[building, kind]})


def _with_targets(parts: pd.DataFrame, building_supply: pd.DataFrame) -> pd.DataFrame:
    """Add each part's share of its target's size, investment and fuel, and what insulation and collectors take off."""
    rows = building_supply.set_index(["building_id", "technology"])
    target = rows.reindex(pd.MultiIndex.from_frame(parts[["building_id", "target"]])).reset_index(drop=True)
    own = target.mul(parts["share"] / target["share"], axis=0)
    less_kwh = (parts["heat_kwh"] - own["heat_kwh"]).fillna(0).clip(lower=0)
    measures = building_supply.pivot(index="building_id", columns="technology", values="heat_kwh")
    measures = measures.reindex(index=parts["building_id"], columns=[SOLAR_HEAT, INSULATION]).fillna(0)
    split = measures.div(measures.sum(axis=1), axis=0).fillna(0).reset_index(drop=True)
    return parts.assign(
        capacity_kw=own["capacity_kw"].fillna(parts["peak_kw"]),
        investment_eur=own["investment_eur"].fillna(0),
        fuel_kwh=own["fuel_kwh"].fillna(0),
        solar_kwh=less_kwh * split[SOLAR_HEAT],
        saved_kwh=less_kwh * split[INSULATION],
    )


def building_changes(parts: pd.DataFrame, change_year: "pd.Series[int]") -> pd.DataFrame:
    """Return, by `building`, the kind and year of its change, and the year of its own new heater.

    A building on which the plan counts shows the connection, unless it has one already. `change_year` is by part.
    """
    is_network = parts["target"] == NETWORK
    stays = (parts["target"] == parts["present"]) | (is_network & parts["connection"].isin([CONNECTED]))
    timed = parts.assign(year=change_year.mask(stays))
    timed = timed.assign(target_share=timed.groupby(["building", "target"])["share"].transform("sum"))
    timed = timed.sort_values(["target_share", "share"], kind="stable")

    def year_of_largest(chosen: "pd.Series[bool]") -> "pd.Series[int]":
        return timed[chosen[timed.index]].drop_duplicates("building", keep="last").set_index("building")["year"]

    years = pd.DataFrame({"network_year": year_of_largest(is_network), "on_site_year": year_of_largest(~is_network)})
    has_changed = [years["network_year"].notna(), years["on_site_year"].notna()]
    return years[["on_site_year"]].assign(
        change=np.select(has_changed, ["connection", "new_heater"], "none"),
        change_year=years["network_year"].fillna(years["on_site_year"]),
    )
