"""Tell the doors of a street in one village from those of its namesake in another."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from pipeline.buildings.addresses.register import Door, Place, Register

# Buildings with one address that lie farther apart than this are in different villages.
_ONE_PLOT_M = 300
# A town that no building names is judged by its streets, if its rows have this many.
_FEWEST_STREETS = 3
_LOCAL_SHARE = 0.8
_FOREIGN_SHARE = 0.5

Verdict = Literal["", "local", "foreign", "open"]


class Wanted(NamedTuple):
    """The place that a row names. `stranger` judges its town, if no building names that."""

    place: Place
    stranger: Verdict = ""


def judge_town(street_is_here: list[bool]) -> Verdict:
    """Tell a village that the buildings do not name from another town, by the streets that its rows have."""
    if len(street_is_here) < _FEWEST_STREETS:
        return "open"
    share = sum(street_is_here) / len(street_is_here)
    if share >= _LOCAL_SHARE:
        return "local"
    return "foreign" if share < _FOREIGN_SHARE else "open"


def lie_apart(doors: list[Door]) -> bool:
    """Tell whether doors of one number are too far from each other to be on one plot."""
    if len(doors) < 2:
        return False
    xs = [door.x for door in doors]
    ys = [door.y for door in doors]
    return max(max(xs) - min(xs), max(ys) - min(ys)) > _ONE_PLOT_M


def in_several_towns(houses: list[list[Door]]) -> bool:
    """Tell whether the numbers of a list lie far apart and in different towns, as in two streets of one name."""
    doors = [door for doors in houses for door in doors]
    towns = {door.place.towns for door in doors if door.place.towns}
    return len(towns) > 1 and not frozenset.intersection(*towns) and lie_apart(doors)


def same_postcode(first: Place, second: Place) -> bool | None:
    """Compare two postcodes, if there are two. A spreadsheet drops a leading zero."""
    return first.postcode.lstrip("0") == second.postcode.lstrip("0") if first.postcode and second.postcode else None


def are_two_places(first: Place, second: Place) -> bool:
    """Tell by their names, or else by their postcodes, whether two places differ."""
    if first.towns and second.towns:
        return first.towns.isdisjoint(second.towns)
    return same_postcode(first, second) is False


def doors_in(wanted: Wanted, doors: list[Door], register: Register) -> list[tuple[Door, int]]:
    """Return those doors of a street that can be in the wanted place, each with how well it fits."""
    fits = {place: _fit(wanted, place, register) for place in {door.place for door in doors}}
    rated = [(door, fit) for door in doors if (fit := fits[door.place]) is not None]
    best = max((fit for _, fit in rated), default=0)
    if all(fit == best for _, fit in rated):
        return rated
    # Far from the doors that fit best, a door is either further along the road, or in the road's namesake.
    if not _repeats_numbers(door for door, _ in rated):
        return rated
    xy = np.array([(door.x, door.y) for door, _ in rated])
    distance_m = np.asarray(KDTree(xy[[fit == best for _, fit in rated]]).query(xy)[0])
    return [pair for pair, is_near in zip(rated, distance_m <= _ONE_PLOT_M, strict=True) if is_near]


def _repeats_numbers(doors: Iterable[Door]) -> bool:
    by_item = defaultdict(list)
    for door in doors:
        by_item[door.item].append(door)
    return any(map(lie_apart, by_item.values()))


def _fit(wanted: Wanted, place: Place, register: Register) -> int | None:
    """Return a point for the postcode and each name that agree, less one for a postcode that does not.

    Return nothing if the places are clearly two.
    """
    postcode = wanted.place.postcode.lstrip("0")
    postcode_agrees = same_postcode(wanted.place, place)
    names = len(wanted.place.towns & place.towns)
    if wanted.stranger == "foreign":
        return None
    if place.towns and wanted.place.towns and not names:
        return None
    if place.towns and wanted.stranger == "open" and not postcode_agrees:
        return None
    if postcode_agrees is False:
        # Within a town, a row may have the postcode of the next district.
        return names - 1 if names and postcode in register.postcodes else None
    if postcode and register.postcodes and not any(known[:2] == postcode[:2] for known in register.postcodes):
        return None
    return names + bool(postcode_agrees)
