"""Find the buildings that the rows of a user's table are about."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.errors import listed
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses import written_address
from pipeline.buildings.addresses.lookup import NO_NUMBER, Found, look_up
from pipeline.buildings.addresses.register import Register
from pipeline.buildings.shares import with_shares

# A geocoded address may lie at the kerb.
_NEAR_M = 25
# Coordinates, or a wing without an address, contradict a building only from beyond this distance.
_SAME_SITE_M = 100

_WARNINGS = {
    "id and address": "id and address name different buildings in {} of {} rows, such as {}. "
    "The address counts, unless the coordinates agree with the id.",
    "coordinates": f"the coordinates lie over {_SAME_SITE_M} m from the building of the id or address "
    "in {} of {} rows, such as {}. The id or address counts.",
    "id alone": "the id names a building with another address in {} of {} rows, such as {}. "
    "The id counts, as the row's address finds no building.",
    "missing": "some of the house numbers have no building in {} of {} rows, such as {}. "
    "The other numbers share the row's amounts.",
    "choice": "the address can be read in several ways in {} of {} rows, such as {}.",
}


@dataclass(frozen=True)
class Matches:
    """Where the rows of a table go. `dropped` and `remarks` have the rows' index."""

    links: pd.DataFrame
    """A `row`, a `building`, its `share` of the row's amounts, and `matched_by`: id, address or coordinates."""
    dropped: gpd.GeoDataFrame
    """The rows that found no building."""
    remarks: "pd.Series[str]"
    """What there is to say of a row that found one."""
    warnings: list[str]


class _Clues(NamedTuple):
    """What a row's id, address and coordinates each point to."""

    of_id: frozenset[int]
    address: Found
    of_point: frozenset[int]
    point: shapely.Point | None

    @property
    def has_address(self) -> bool:
        return self.address.failure != NO_NUMBER

    @property
    def of_address(self) -> frozenset[int]:
        return frozenset() if self.address.failure else self.address.buildings


class _Match(NamedTuple):
    buildings: frozenset[int]
    matched_by: str
    remarks: dict[str, str]
    """By their kind in `_WARNINGS`."""


def match_rows(
    rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame, estimate_kwh: "pd.Series[float]"
) -> Matches:
    """Match each row by its id, else by its address, else by its coordinates. An address overrules a contrary id.

    Args:
        rows: `schemas.BUILDING_DATA`, in the outlines' system.
        points: OSM's address points.
        estimate_kwh: Each outline's estimated heat demand in kWh a year.
    """
    register = Register(outlines, points)
    of_id = _by_id(rows, outlines, points)
    of_point = _by_place(rows, outlines, estimate_kwh > 0)
    columns = zip(rows.index, look_up(rows, register), rows.geometry, strict=True)
    clues = {
        row: _Clues(frozenset(of_id.get(row, ())), found, frozenset(of_point.get(row, ())), point)
        for row, found, point in columns
    }
    judge = _Judge(rows, outlines, register, clues)
    matches = {row: match for row, own in clues.items() if (match := judge.match(own)).buildings}

    pairs = [
        (row, building, match.matched_by) for row, match in matches.items() for building in sorted(match.buildings)
    ]
    links = pd.DataFrame(pairs, columns=["row", "building", "matched_by"])
    links = links.astype({"row": int, "building": int, "matched_by": TEXT})
    links = with_shares(links, "row", outlines, estimate_kwh)

    remarks = {row: "; ".join(match.remarks.values()) for row, match in matches.items() if match.remarks}
    lost = rows[~rows.index.isin(links["row"])]
    warnings = _warnings(rows, matches)
    if judge.ids_are_foreign:
        warnings.append("the ids are not used, as they seem to number the rows and not the buildings.")
    return Matches(links, _dropped(lost, clues), pd.Series(remarks, dtype=TEXT), warnings)


class _Judge:
    """Decides between a row's id, address and coordinates."""

    def __init__(
        self, rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, register: Register, clues: dict[int, _Clues]
    ) -> None:
        self._shapes = dict(zip(outlines.index, outlines.geometry.to_numpy(), strict=True))
        self._ids = outlines["building_id"].to_dict()
        self._addressed = {door.building for doors in register.doors.values() for door in doors}
        self._id_count = Counter(houses for houses, _ in {(own.address.houses, own.of_id) for own in clues.values()})
        self.ids_are_foreign = self._are_foreign(rows["building_id"].dropna(), clues)

    def _are_foreign(self, ids: "pd.Series[str]", clues: dict[int, _Clues]) -> bool:
        """Tell plain numbers that fit buildings only by chance: the rows' other clues mostly contradict them."""
        if not ids.str.fullmatch(r"\d{1,7}").all():
            return False
        numbers = np.unique(ids.astype(int))
        is_running = len(numbers) > 0 and numbers[0] <= 1 and numbers[-1] <= len(clues)
        votes = []
        for own in clues.values():
            if not own.of_id:
                continue
            if own.address.houses:
                votes.append(own.of_id.isdisjoint(own.address.buildings))
            elif own.point is not None:
                votes.append(self._distance_m(own.of_id, [own.point]) > (0 if is_running and own.of_point else _NEAR_M))
            elif own.has_address and is_running and own.of_id & self._addressed:
                votes.append(True)
        return any(votes) and 2 * sum(votes) >= len(votes) + (not is_running)

    def match(self, own: _Clues) -> _Match:
        """Return a row's buildings."""
        remarks = {}
        of_address = own.of_address
        if own.of_id and self._id_counts(own):
            buildings, matched_by = own.of_id, "id"
            if own.has_address and own.of_id.isdisjoint(own.address.buildings) and own.of_id & self._addressed:
                if of_address:
                    remarks["id and address"] = f"the address names {self._named(of_address)}"
                else:
                    remarks["id alone"] = f"{self._named(buildings)} has another address"
        elif of_address:
            buildings, matched_by = of_address, "address"
            if own.of_id and own.of_id.isdisjoint(of_address):
                remarks["id and address"] = f"the id names {self._named(own.of_id)}"
            if own.address.missing:
                remarks["missing"] = f"no building has the number {listed(own.address.missing)}"
            if own.address.choices:
                remarks["choice"] = "; ".join(own.address.choices)
        else:
            return _Match(self._at_point(own), "coordinates", remarks)
        is_off = own.point is not None and buildings.isdisjoint(own.of_point)
        if is_off and (distance_m := self._distance_m(buildings, [own.point])) > _SAME_SITE_M:
            remarks["coordinates"] = f"the coordinates lie {distance_m:,.0f} m away"
        return _Match(buildings, matched_by, remarks)

    def _id_counts(self, own: _Clues) -> bool:
        if self.ids_are_foreign:
            return False
        of_address = own.of_address
        if not of_address:
            return True
        if own.of_id & of_address:
            # A sum over several numbers may carry the id of one, unless each has a row of its own.
            return all(own.of_id & house for house in own.address.houses) or self._id_count[own.address.houses] > 1
        if own.of_id & own.of_point:
            return True
        others = [self._shapes[building] for building in of_address]
        return own.of_id.isdisjoint(self._addressed) and self._distance_m(own.of_id, others) <= _SAME_SITE_M

    def _at_point(self, own: _Clues) -> frozenset[int]:
        """Coordinates choose among the villages that have an address, and else find a building by themselves."""
        if own.point is None or not own.address.houses:
            return own.of_point
        near = [house for house in own.address.buildings if self._shapes[house].distance(own.point) <= 3 * _SAME_SITE_M]
        is_one_village = len(near) < len(own.address.buildings)
        return frozenset(near) if near and is_one_village else own.of_point

    def _distance_m(self, buildings: frozenset[int], others: list[shapely.Geometry]) -> float:
        return float(min(self._shapes[building].distance(other) for building in buildings for other in others))

    def _named(self, buildings: frozenset[int]) -> str:
        return "building " + listed((self._ids[building] for building in sorted(buildings)), 3)


def _warnings(rows: gpd.GeoDataFrame, matches: dict[int, _Match]) -> list[str]:
    warnings = []
    for kind, sentence in _WARNINGS.items():
        if concerned := [row for row, match in matches.items() if kind in match.remarks]:
            first = concerned[0]
            label = rows["row"][first].rpartition(", ")[2]
            example = f"{label} ({matches[first].remarks[kind]})"
            warnings.append(sentence.format(f"{len(concerned):,}", f"{len(rows):,}", example))
    return warnings


def _dropped(lost: gpd.GeoDataFrame, clues: dict[int, _Clues]) -> gpd.GeoDataFrame:
    reasons = []
    for row, address, building_id in zip(
        lost.index, written_address(lost), lost["building_id"].fillna(""), strict=True
    ):
        own = clues[row]
        if own.point is not None and not own.address.houses:
            reasons.append(f"no building lies within {_NEAR_M} m")
        elif isinstance(address, str):
            reasons.append(own.address.failure.format(address))
        elif own.of_id:
            reasons.append(f'the id "{building_id}" seems to number the row, which has no address or coordinates')
        elif building_id:
            reasons.append(f'no building has the id "{building_id}"')
        else:
            reasons.append("it has no id, address or coordinates")
    dropped = schemas.DROPPED.conform(lost.assign(feature_id=lost["row"], kind="row", reason=reasons))
    return dropped.set_axis(lost.index)


def _by_id(rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame) -> dict[int, set[int]]:
    """OSM ids are also written as "w123" or "123", and a spreadsheet drops leading zeros."""

    def keys(ids: "pd.Series[str]") -> "pd.Series[str]":
        return ids.str.replace(r"^(way|relation|node|[wrn])[/ ]?(?=-?\d+$)|^0+(?=\d+$)", "", regex=True)

    wanted = rows["building_id"].dropna()
    if wanted.empty:
        return {}
    # The copies of an outline of the user's leave their ids as points on it.
    copies = points[~points["osm_id"].str.startswith("node/", na=True)]
    copy, host = outlines.sindex.query(copies.geometry, predicate="intersects")
    of_copies = copies["osm_id"].iloc[copy].set_axis(outlines.index[host])
    ids = pd.concat([outlines["building_id"], outlines["source_id"], of_copies]).dropna()
    exact = defaultdict(set)
    alike = defaultdict(set)
    for building, text, key in zip(ids.index, ids, keys(ids), strict=True):
        exact[text].add(building)
        alike[key].add(building)
    return {row: exact[text] or alike[key] for row, text, key in zip(wanted.index, wanted, keys(wanted), strict=True)}


def _by_place(rows: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame, heated: "pd.Series[bool]") -> dict[int, set[int]]:
    """Take the building that holds the point, else the nearest heated one, else the nearest."""
    found: dict[int, set[int]] = {}
    for candidates, distance_m in ((outlines, 1e-6), (outlines[heated], _NEAR_M), (outlines, _NEAR_M)):
        own, near = candidates.sindex.nearest(rows.geometry, max_distance=distance_m, return_all=False)
        for row, building in zip(rows.index[own], candidates.index[near], strict=True):
            found.setdefault(row, {building})
    return found
