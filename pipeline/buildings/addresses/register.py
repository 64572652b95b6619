"""The buildings of each street, with their numbers, postcodes and towns."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gisdata.geometry import Floats, centres
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses.names import fold, loose_key, street_key, town_keys, words
from pipeline.buildings.addresses.parsing import Address, parse_addresses

_ON_OUTLINE_M = 2
# A building without a postcode or town takes that of a neighbour within this distance.
_NEIGHBOUR_M = 400


class Place(NamedTuple):
    """A postcode's district, and the keys of a town's names. Either is empty if it is not known."""

    postcode: str
    towns: frozenset[str]


class Door(NamedTuple):
    """A house number of a building, whose centre is `x` and `y` in metres."""

    building: int
    item: str
    place: Place
    x: float
    y: float


def district(postcode: str) -> str:
    """Return a postcode without the part that tells a Dutch or British street."""
    return re.sub(r"(?<=^\d{4})[a-z]{2}$|\d[a-z]{2}$", "", postcode)


def street_of(name: str, address: Address) -> str:
    """Return a part's street. Without one, a Dutch or British postcode stands for it, and else the village."""
    if name:
        return name
    return address.postcode if district(address.postcode) != address.postcode else address.town.split(";")[-1]


class Register:
    """The addresses of the outlines, and of the points on them.

    Attributes:
        doors: By the key of their street.
        postcodes: The districts that occur.
        town_of: The town of each name that occurs, which differs from the name for a village or quarter.
        names: The key of each street's folded name.
        dutch_streets: The keys of the streets that have a Dutch postcode.
    """

    def __init__(self, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> None:
        columns = list(schemas.ADDRESS)
        point, host = outlines.sindex.nearest(points.geometry, max_distance=_ON_OUTLINE_M, return_all=False)
        written = pd.concat([outlines[columns], points[columns].iloc[point]])
        has_number = written["house_number"].notna().to_numpy()
        hosts = np.concatenate([np.arange(len(outlines)), host])[has_number]
        addresses = parse_addresses(written[has_number], map(fold, written["street"].dropna().unique()))
        xy = centres(outlines)[hosts]
        streets = [street_key(address.parts[0].street) if address.parts else "" for address in addresses]
        postcodes = _from_neighbours([address.postcode for address in addresses], streets, xy)
        towns = _from_neighbours([address.town for address in addresses], streets, xy)

        self.postcodes = {district(postcode).lstrip("0") for postcode in set(postcodes) if postcode}
        self.town_of: dict[str, str] = {}
        for keys in sorted(map(town_keys, set(towns)), key=lambda keys: (len(keys), keys)):
            self.town_of |= dict.fromkeys(keys, keys[0] if keys else "")
        place_of = cache(self.place)
        self.doors: dict[str, list[Door]] = defaultdict(list)
        self.dutch_streets = set()
        self.names: dict[str, str] = {}
        rows = zip(outlines.index[hosts].tolist(), addresses, postcodes, towns, xy.tolist(), strict=True)
        for building, address, postcode, town, (x, y) in rows:
            place = place_of(postcode, town)
            for name, items in address.parts:
                names = {street_of(name, address)}
                if postcode[-1:].isalpha() and address.postcode:
                    names.add(postcode)
                for street in filter(None, names):
                    key = street_key(street)
                    self.names[street] = key
                    self.doors[key] += [Door(building, item, place, x, y) for item in items]
                    if postcode[-1:].isalpha() and postcode[0].isdecimal():
                        self.dutch_streets.add(key)
        self._by_loose_key = _grouped(self.names, loose_key)
        self._by_words = _grouped(self.names, lambda name: " ".join(words(name)).replace(".", ""))

    def place(self, postcode: str, town: str) -> Place:
        """Return the place of a postcode and folded names, with those names that occur among the buildings."""
        known = [key for key in town_keys(town) if key in self.town_of]
        return Place(district(postcode), frozenset(known + [self.town_of[key] for key in known]))

    def find_street(self, name: str) -> str | None:
        """Return the key of the street that a folded name spells or abbreviates, if that is only one."""
        if street_key(name) in self.doors:
            return street_key(name)
        keys = self._by_loose_key.get(loose_key(name), set())
        if not keys and "." in name:
            pattern = re.compile(" ?".join(word.replace(".", r"\w*") for word in words(name)[:8]))
            keys = {key for spelt, some in self._by_words.items() if pattern.fullmatch(spelt) for key in some}
        return next(iter(keys)) if len(keys) == 1 else None


def _grouped(names: dict[str, str], spelling: Callable[[str], str]) -> dict[str, set[str]]:
    keys = defaultdict(set)
    for name, key in names.items():
        keys[spelling(name)].add(key)
    return keys


def _from_neighbours(values: list[str], streets: Iterable[str], xy: Floats) -> list[str]:
    """Fill each empty value from the nearest building of the same street, else from the nearest of any."""
    filled = np.array(values, dtype=object)
    given = np.flatnonzero(filled != "")
    # A third coordinate puts other streets out of reach.
    apart = np.column_stack([xy, 2 * _NEIGHBOUR_M * pd.factorize(pd.Series(list(streets), dtype=object))[0]])
    for positions in (apart, xy):
        empty = np.flatnonzero(filled == "")
        if len(given) and len(empty):
            distance_m, nearest = KDTree(positions[given]).query(positions[empty], distance_upper_bound=_NEIGHBOUR_M)
            is_near = np.isfinite(distance_m)
            filled[empty[is_near]] = filled[given[np.asarray(nearest)[is_near]]]
    return list(filled)
