"""Merge or withhold what covers too few addresses.

Totals are published too. So what is withheld must itself cover enough, or it could be had by subtraction.
"""

import heapq

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from gisdata.geometry import Geometries
from gisdata.names import NETWORK
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses.names import loose_key
from pipeline.buildings.addresses.numbers import first_house
from pipeline.buildings.addresses.parsing import parse_addresses
from pipeline.streets.lines import pieces

# A building without an address belongs to the nearest that has one, or else to any, within these distances.
_SAME_PLOT_M = 20
_ANNEX_M = 5


def address_counts(buildings: gpd.GeoDataFrame) -> "pd.Series[int]":
    """Return 1 for the largest building of each address, and 0 for the others, so that counts add up.

    A building with several numbers counts once, and so do the flats and stairs of one number. One without any joins a
    close neighbour, or else counts alone.
    """
    shapes = buildings.geometry.to_numpy()
    text = buildings["address"].reset_index(drop=True)
    key = _house_keys(text.dropna())
    links = [np.column_stack([key.index, key.index.to_series().groupby(key).transform("first")])]
    nameless = np.setdiff1d(text.index, key.index)
    for hosts, reach_m in ((key.index.unique().to_numpy(), _SAME_PLOT_M), (text.index.to_numpy(), _ANNEX_M)):
        tree = shapely.STRtree(shapes[hosts])
        own, near = tree.query_nearest(shapes[nameless], reach_m, exclusive=True, all_matches=False)
        links.append(np.column_stack([nameless[own], hosts[near]]))
        nameless = np.delete(nameless, own)
    address = pieces(np.vstack(links).astype(np.intp), len(shapes))
    by_size = buildings["heat_demand_kwh"].sort_values(ascending=False, kind="stable").index
    is_largest = ~pd.Series(address, buildings.index).reindex(by_size).duplicated()
    return is_largest.astype(int).reindex(buildings.index)


def _house_keys(lines: "pd.Series[str]") -> "pd.Series[str]":
    """Return a key for each house that a line lists, whatever its town. A line without a number is its own key."""
    addresses = parse_addresses(lines.to_frame("house_number").reindex(columns=list(schemas.ADDRESS)))
    keys = [
        [f"{loose_key(street)}|{first_house(item)}" for street, items in address.parts for item in items] or [line]
        for line, address in zip(lines, addresses, strict=True)
    ]
    return pd.Series(keys, index=lines.index, dtype=object).explode()


def merge_small(shapes: Geometries, counts: NDArray[np.int64], least: int, reach_m: float) -> NDArray[np.intp]:
    """Return the unit into which each one goes.

    The smallest joins its nearest neighbour within reach, and of several the smallest, until none can.

    Args:
        shapes: The units, with coordinates in metres.
        counts: The number of addresses in each.
        least: The number of addresses that a unit needs.
        reach_m: The widest gap across which two units merge.
    """
    first, second = shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=reach_m)
    needed = (first != second) & (counts[first] < least)
    first, second = first[needed], second[needed]
    gaps_m = shapely.distance(shapes[first], shapes[second]).round()
    near: list[list[tuple[float, int]]] = [[] for _ in shapes]
    for own, other, gap_m in zip(first.tolist(), second.tolist(), gaps_m.tolist(), strict=True):
        near[own].append((gap_m, other))
    group = np.arange(len(shapes))
    total = counts.tolist()
    small = sorted((count, unit) for unit, count in enumerate(total) if count < least)
    while small:
        count, unit = heapq.heappop(small)
        if group[unit] != unit or count != total[unit]:
            continue
        choices = [(gap_m, total[group[other]], group[other]) for gap_m, other in near[unit] if group[other] != unit]
        if choices:
            into = int(min(choices)[2])
            group[group == unit] = into
            total[into] += count
            near[into] += near[unit]
            if total[into] < least:
                heapq.heappush(small, (total[into], into))
    return group


def publishable(counts: "pd.Series[int]", least: int, outside: int | None = None) -> "pd.Series[bool]":
    """Tell the units that may be shown. `outside` counts the addresses that lie in no unit, if any heat does."""
    is_shown = counts >= least
    is_open = outside is not None or not is_shown.all()
    if is_open and counts[~is_shown].sum() + (outside or 0) < least and is_shown.any():
        is_shown &= counts.index != counts[is_shown].idxmin()
    return is_shown


def pooled_cells(rows: pd.DataFrame, keys: list[str], within: list[str], least: int) -> "pd.Series[bool]":
    """Tell the rows of those cells of a table that have to be pooled. Each group of `within` has a pool.

    A row is a `building` with its `address_count`. A building can count in several cells, but only once in the pool.
    """
    if rows.empty:
        return pd.Series(False, rows.index)
    cell = rows.groupby([*within, *keys]).ngroup()
    once = rows[["building", "address_count"]].assign(cell=cell, pool=rows.groupby(within).ngroup())
    once = once.drop_duplicates(["cell", "building"])
    cells = once.groupby("cell").agg({"address_count": "sum", "pool": "first"})
    is_pooled = cells["address_count"] < least
    pooled = once[once["cell"].map(is_pooled)].drop_duplicates(["pool", "building"])
    pools = pooled.groupby("pool")["address_count"].sum()
    others = cells[~is_pooled & cells["pool"].isin(pools.index[pools < least])]
    is_pooled[others.groupby("pool")["address_count"].idxmin()] = True
    return cell.map(is_pooled)


def as_commonest(energy: pd.DataFrame, is_private: "pd.Series[bool]", least: int) -> pd.DataFrame:
    """Count the energy of a year's rare technologies as that of its commonest. `is_private` is by building.

    A pool of two carriers would not do: its energy and its CO2 are two equations, which give both. For the same
    reason a building with the user's own data takes the CO2 per kWh of what it is counted as. The network is the last
    choice for the commonest, as that would change its own figures.
    """
    keys = ["year", "technology"]
    once = energy.drop_duplicates([*keys, "building"])
    addresses = energy.join(once.groupby(keys)["address_count"].sum().rename("all"), on=keys)["all"]
    rank = addresses.clip(upper=np.where(energy["technology"] == NETWORK, least - 0.5, np.inf))
    heaters = energy.assign(rank=rank)[energy["share"] > 0].groupby([*keys, "carrier"], as_index=False)
    sums = heaters.agg({"rank": "first", "co2_t": "sum", "final_energy_kwh": "sum"})
    by_year = sums.sort_values("rank", kind="stable").drop_duplicates("year", keep="last").set_index("year")
    commonest = by_year.reindex(energy["year"]).set_axis(energy.index)
    is_rare = addresses < least
    commonest_t = energy["final_energy_kwh"] * commonest["co2_t"] / commonest["final_energy_kwh"]
    return energy.assign(
        **{name: energy[name].mask(is_rare, commonest[name]) for name in ("technology", "carrier")},
        co2_t=energy["co2_t"].mask(is_rare & energy["building"].map(is_private), commonest_t),
    )
