"""From which heater each building goes to which, and when its present one wears out.

The plan gives shares of a patch, and an unknown heater is a mix of kinds. So a building falls into parts, each with
one present heater and one target.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.names import DISTRICT_HEATING, EXISTING, INSULATION, NETWORK, SOLAR_HEAT
from pipeline.stock import heater_shares, weighted_by

_LEAST_SHARE = 1e-9


def present_shares(
    buildings: pd.DataFrame, assumed: Mapping[str, float], on_network: "pd.Series[float]"
) -> tuple[pd.DataFrame, "pd.Series[bool]"]:
    """Return each building's shares of today's heaters, which add up to 1, and whether its heater is known.

    Of an unknown one, the share `on_network` has district heating, and the rest the `assumed` mix.
    """
    known = heater_shares(buildings, dict.fromkeys(assumed, 0))
    is_known, mix = known.sum(axis=1) > 0, pd.Series(assumed, dtype=float)
    if not (is_known.all() or mix.any()):
        raise InputError(
            "The present heating of some buildings is not known, and no kind has an assumed_share.\n"
            "Give one under existing_heaters.kinds."
        )
    guessed = pd.DataFrame(np.outer(1 - on_network, mix / (mix.sum() or 1)), buildings.index, mix.index)
    guessed[EXISTING + DISTRICT_HEATING] += on_network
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


def split_into_parts(
    buildings: pd.DataFrame, present: pd.DataFrame, keepable: pd.DataFrame, patch_supply: pd.DataFrame
) -> pd.DataFrame:
    """Return the parts, which add up to the plan. `buildings` are the heated ones, with `patch_id` and `end_year`.

    `keepable` has the shares of existing heaters as the plan saw them. Those that it keeps come first, then the
    network takes the users of district heating and its share of the others, and the rest gets new heaters.
    """
    patch, kwh = buildings["patch_id"], buildings["heat_demand_kwh"]
    planned = patch_supply.pivot(index="patch_id", columns="technology", values="share").reindex(patch).fillna(0)
    planned = planned.set_axis(buildings.index).drop(columns=[SOLAR_HEAT, INSULATION], errors="ignore")
    in_patch = weighted_by(keepable, kwh, patch).reindex(patch).set_axis(buildings.index)
    kept = (keepable * planned / in_patch).reindex(columns=present.columns).fillna(0).clip(upper=present)
    left = present - kept
    network_share = planned.reindex(columns=[NETWORK], fill_value=0)[NETWORK]
    first = (left * (left.columns == EXISTING + DISTRICT_HEATING)).clip(upper=network_share, axis=0)
    others = left - first
    taken = ((network_share - first.sum(axis=1)) / others.sum(axis=1)).fillna(0).clip(0, 1)
    new = planned.drop(columns=[NETWORK, *present.columns], errors="ignore")
    # Rounding can leave a trace where the plan has no new heater. It stays as it is.
    rest, has_new = others.mul(1 - taken, axis=0), new.sum(axis=1) > 0
    goes = {None: kept + rest.mul(~has_new, axis=0), NETWORK: first + others.mul(taken, axis=0)}
    goes |= {str(name): rest.mul((share / new.sum(axis=1)).fillna(0), axis=0) for name, share in new.items()}
    parts = pd.concat([_listed(shares, target) for target, shares in goes.items()], ignore_index=True)

    own = buildings.iloc[parts["building"]].reset_index(drop=True)
    amounts = own[["heat_demand_kwh", "hot_water_kwh", "peak_kw", "connection_m"]].mul(parts["share"], axis=0)
    parts = parts.join(
        [own[["patch_id", "edge_id", "end_year"]], amounts.rename(columns={"heat_demand_kwh": "heat_kwh"})]
    )
    return _with_measures(parts.fillna({"connection_m": 0}), buildings, patch_supply)


def _listed(shares: pd.DataFrame, target: object) -> pd.DataFrame:
    building, kind = np.nonzero(shares.to_numpy() > _LEAST_SHARE)
    present = shares.columns[kind]
    columns = {"building": building, "present": present, "target": target or present}
    return pd.DataFrame(columns | {"share": shares.to_numpy()[building, kind]})


def _with_measures(parts: pd.DataFrame, buildings: pd.DataFrame, patch_supply: pd.DataFrame) -> pd.DataFrame:
    """Add the new heater's size, and what insulation and collectors take off it, as in the part's patch."""
    whole = buildings.groupby("patch_id")[["heat_demand_kwh", "peak_kw"]].sum()
    rows = patch_supply.join(whole, on="patch_id").set_index(["patch_id", "technology"])
    own = rows.reindex(pd.MultiIndex.from_frame(parts[["patch_id", "target"]])).reset_index(drop=True)
    less_kwh = (parts["heat_kwh"] * (1 - own["heat_kwh"] / (own["share"] * own["heat_demand_kwh"]))).fillna(0)
    measures = patch_supply.pivot(index="patch_id", columns="technology", values="heat_kwh")
    measures = measures.reindex(index=parts["patch_id"], columns=[SOLAR_HEAT, INSULATION]).fillna(0)
    split = measures.div(measures.sum(axis=1), axis=0).fillna(0).reset_index(drop=True)
    return parts.assign(
        capacity_kw=parts["peak_kw"] * (own["capacity_kw"] / (own["share"] * own["peak_kw"])).fillna(1),
        solar_kwh=less_kwh.clip(lower=0) * split[SOLAR_HEAT],
        saved_kwh=less_kwh.clip(lower=0) * split[INSULATION],
    )


def building_changes(parts: pd.DataFrame, change_year: "pd.Series[int]") -> pd.DataFrame:
    """Return, by `building`, the kind and year of its change, and how and from when it is heated on site.

    As in the plan, every building along a pipe shows the network. `change_year` is by part.
    """
    timed = parts.assign(year=change_year.where(parts["target"] != parts["present"]))
    timed = timed.assign(target_share=timed.groupby(["building", "target"])["share"].transform("sum"))
    timed, is_network = timed.sort_values(["target_share", "share"], kind="stable"), timed["target"] == NETWORK
    network, on_site = (
        timed[chosen[timed.index]].drop_duplicates("building", keep="last").set_index("building")
        for chosen in (is_network, ~is_network)
    )
    changes = pd.DataFrame(
        {"on_site_supply": on_site["target"], "on_site_year": on_site["year"], "year": network["year"]}
    )
    connects = changes["year"].notna()
    return changes.drop(columns="year").assign(
        supply=changes["on_site_supply"].mask(connects, NETWORK),
        change=np.select([connects, changes["on_site_year"].notna()], ["connection", "new_heater"], "none"),
        change_year=changes["year"].fillna(changes["on_site_year"]),
    )
