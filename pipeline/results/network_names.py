"""Name networks after their quarters and streets, in no language but the map's."""

from collections.abc import Collection, Iterator
from itertools import count

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from gisdata.geometry import centres
from gisdata.names import PLACE_KINDS, TOWNS
from gisdata.schemas import TEXT
from pipeline.results.network_areas import Members

# How far from its point a place still gives its name.
_REACH_M = {
    "city": 2000, "town": 1500, "suburb": 1000, "village": 900, "quarter": 700, "neighbourhood": 500, "hamlet": 400,
}  # fmt: skip
# A network is that of a place if it counts on this share of the place's demand.
_SHARE_OF_PLACE = 1 / 3
# The shares of a network's demand with which a quarter is in its name, and with which that or a street is all of it.
_QUARTER_SHARE, _MOST_SHARE = 0.25, 0.6
_MOST_STREETS = 3
_HOUSE_NUMBER = r"(^|\s+)\d+\S*(\s+\w)?$"


def largest_first(places: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Sort `PLACES` by their kind, which is the order in which a crowded map should name them."""
    return places.sort_values("place", key=lambda kinds: kinds.map(PLACE_KINDS.index), kind="stable", ignore_index=True)


def place_of_each(buildings: gpd.GeoDataFrame, places: gpd.GeoDataFrame) -> "pd.Series[str]":
    """Return the name of the nearest of the `PLACES` that reaches each building. A larger place counts as nearer."""
    if places.empty:
        return pd.Series(pd.NA, buildings.index, dtype=TEXT)
    distance_m = cdist(centres(buildings), centres(places))
    reach_m = places["place"].map(_REACH_M).to_numpy(dtype=float)
    remoteness = np.where(distance_m <= reach_m, distance_m / np.sqrt(reach_m), np.inf)
    names = pd.Series(places["name"].to_numpy()[remoteness.argmin(axis=1)], buildings.index, dtype=TEXT)
    return names.where(np.isfinite(remoteness.min(axis=1)))


def street_of_each(buildings: pd.DataFrame, streets: pd.DataFrame) -> "pd.Series[str]":
    """Return the name of each building's edge, or else the street in its address."""
    of_edge = buildings["edge_id"].map(streets.set_index("edge_id")["name"]).astype(TEXT)
    of_address = buildings["address"].str.replace(_HOUSE_NUMBER, "", regex=True)
    return of_edge.fillna(of_address.mask(of_address == ""))


class Namer:
    """Gives each area the best name that no earlier one has.

    Args:
        buildings: All of the town's, with their `place`.
        places: `PLACES`.
        town: What an area is numbered after where nothing in it has a name.
    """

    def __init__(self, buildings: pd.DataFrame, places: pd.DataFrame, town: str) -> None:
        self._place_kwh = _ranked(buildings, "place", "heat_demand_kwh")
        self._towns: Collection[str] = set(places["name"][places["place"].isin(TOWNS)])
        self._town = town
        self._taken: set[str] = set()

    def name(self, members: Members) -> str:
        """Name an area, whose buildings have their `place` and `street`."""
        on_one_line = (" ".join(name.split()) for name in self._candidates(members))
        name = next(name for name in on_one_line if name and name not in self._taken)
        self._taken.add(name)
        return name

    def _candidates(self, members: Members) -> Iterator[str]:
        place_kwh = _ranked(members.buildings, "place", "heat_demand_kwh")
        demand_kwh = members.buildings["heat_demand_kwh"].sum()
        own = [place for place, kwh in place_kwh.items() if kwh >= _SHARE_OF_PLACE * self._place_kwh[place]]
        main = [place for place, kwh in place_kwh.items() if kwh >= _QUARTER_SHARE * demand_kwh]
        quarters = [place for place in main if place not in self._towns]
        own_quarters = [place for place in quarters if place in own][:2]
        if own_quarters and sum(place_kwh[place] for place in own_quarters) >= _MOST_SHARE * demand_kwh:
            yield " / ".join(own_quarters)
        yield from (place for place in own if place in self._towns)
        streets = _main_streets(members)
        if quarters:
            yield from (f"{quarters[0]} / {street}" for street in streets if street != quarters[0])
        yield " / ".join(streets[:2])
        yield from streets
        if not streets:
            yield from quarters
            yield from list(_ranked(members.buildings, "name", "heat_demand_kwh"))[:1]
        stem = next(iter([*quarters, *streets]), self._town)
        yield from (f"{stem} {number}" for number in count(2 if quarters or streets else 1))


def _main_streets(members: Members) -> list[str]:
    """Return the streets with the most demand, or the longest if there is none."""
    amounts = _ranked(members.buildings, "street", "heat_demand_kwh")
    if members.buildings.empty:
        amounts = _ranked(members.streets, "name", "length_m")
    is_lone = max(amounts.values(), default=0) >= _MOST_SHARE * sum(amounts.values())
    return list(amounts)[: 1 if is_lone else _MOST_STREETS]


def _ranked(table: pd.DataFrame, key: str, amount: str) -> dict[str, float]:
    """Sum an amount by a name, the largest first, and equal ones by the alphabet."""
    position, names = table[key].factorize()
    sums = np.bincount(position + 1, table[amount], len(names) + 1)[1:].round()
    return dict(sorted(zip(names, sums, strict=True), key=lambda item: (-item[1], item[0])))
