"""Put addresses that OSM tags beside or around a building into it, as nodes. A doubtful one is left out."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely

from gisdata.geometry import Geometries, Indices
from gisdata.osm.address_tags import INTERPOLATION, NUMBER, STREET, address_key, address_of, numbers_between
from gisdata.osm.interpolation import ON_OUTLINE_M, houses_along
from gisdata.osm.objects import Location, OsmObjects, Relation, Tags, Way

Item = Way | Relation
Node = tuple[Tags, Location]
# Gives the addresses that an object has besides the one in its tags.
Further = Callable[[Tags], list[Tags]]

_M_PER_DEGREE = 111_320
# Buildings and addresses this near to a plot or a line are looked at: 44 m or more up to the Arctic Circle.
_NEAR_DEGREES = 0.001
# An address marks a building as lived in, so sheds get none.
_SMALLEST_HOUSE_M2 = 30
_SMALLEST_FURTHER_HOUSE_M2 = 70
# An area with more houses is a quarter, and its address that of an office.
_MOST_HOUSES_ON_PLOT = 30
_OUTBUILDINGS = ("garage", "garages", "carport", "shed", "roof", "greenhouse", "barn", "stable", "cowshed", "hut")


def add_address_points(objects: OsmObjects, further: Further) -> None:
    """Add a node for each further address of an object, and for the addresses of plots and interpolation lines."""
    items: list[Item] = [*objects.ways.values(), *objects.relations.values()]
    buildings = [item for item in items if item.tags.get("building", "no") != "no"]
    others = [item for item in items if item.tags.get("building", "no") == "no"]
    nodes = [node for node in objects.nodes.values() if NUMBER in node[0]]

    added = [(address, location) for tags, location in nodes for address in further(tags)]
    corner_houses = [item for item in buildings if further(item.tags)]
    for item, area in zip(corner_houses, _areas(_outlines(corner_houses, objects)), strict=True):
        if not area.is_empty:
            added += [(address, area.point_on_surface().coords[0]) for address in further(item.tags)]

    plots = [item for item in others if NUMBER in item.tags and "boundary" not in item.tags]
    plot_areas = _areas(_outlines(plots, objects))
    runs = list(_numbered_runs([item for item in others if INTERPOLATION in item.tags], nodes))
    streetless = [node for node in nodes if STREET not in node[0]]
    places = np.array([*plot_areas, *(line for _, line in runs), *_points(streetless)], dtype=object)
    if not shapely.is_empty(places).all():
        houses = _Houses(buildings, nodes + added, places, objects)
        for addresses, line in runs:
            houses.number_along(addresses, line)
        for index in np.argsort(shapely.area(plot_areas), kind="stable"):
            tags = plots[index].tags
            houses.number_within([address_of(tags), *further(tags)], plot_areas[index])
        added += houses.added

    first_id = min(0, min(objects.nodes, default=0)) - 1
    objects.nodes.update((first_id - number, node) for number, node in enumerate(added))


class _Houses:
    """The buildings near some places, in metres, and the addresses that they hold.

    A node that has only a number gets the street of the building on which it lies.
    """

    def __init__(self, buildings: list[Item], nodes: list[Node], places: Geometries, objects: OsmObjects) -> None:
        latitude = np.nanmedian(shapely.bounds(places)[:, 1])
        self._m_per_degree = np.array([math.cos(math.radians(latitude)), 1]) * _M_PER_DEGREE
        outlines = _outlines(buildings, objects)
        near = _near(outlines, places)
        buildings = [buildings[index] for index in near]
        nodes = [nodes[index] for index in _near(_points(nodes), places)]
        self._shapes = self._in_metres(_areas(outlines[near]))
        self._tree = shapely.STRtree(self._shapes)
        self._area_m2 = shapely.area(self._shapes)
        is_outbuilding = np.array([item.tags["building"] in _OUTBUILDINGS for item in buildings], dtype=bool)
        self._is_house = ~is_outbuilding & (self._area_m2 >= _SMALLEST_HOUSE_M2)
        self._held = [{address_key(item.tags)} if NUMBER in item.tags else set() for item in buildings]
        points = self._in_metres(_points(nodes))
        for node, host in self._tree.query_nearest(points, max_distance=ON_OUTLINE_M, all_matches=False).T:
            tags = nodes[node][0]
            if STREET not in tags and STREET in buildings[host].tags and "addr:full" not in tags:
                tags.update(address_of(buildings[host].tags) | tags)
            self._held[host].add(address_key(tags))
        self.added: list[Node] = []

    def number_along(self, addresses: list[Tags], line: shapely.LineString) -> None:
        """Give out the addresses of an interpolation line, but none that a building near it has."""
        line = self._in_metres(line)
        near = self._around(line)
        taken = set().union(*(self._held[index] for index in near))
        houses = near[self._is_house[near]]
        keys = [address_key(address) for address in addresses]
        hosts = {place: houses[house] for place, house in houses_along(line, self._shapes[houses], len(keys)).items()}
        # A house with another number than it would get shows that the line and the houses are out of step.
        for host in set(hosts.values()):
            on_this_street = {key for key in self._held[host] if key[0] == keys[0][0]}
            if not on_this_street <= {keys[place] for place in hosts if hosts[place] == host}:
                return
        for place, host in hosts.items():
            if keys[place] not in taken:
                self._give([addresses[place]], host)

    def number_within(self, addresses: list[Tags], plot: shapely.Geometry) -> None:
        """Give a plot's addresses to the houses on it that have none, or a room's to the building around it."""
        if plot.is_empty:
            return
        plot = self._in_metres(plot)
        touched = self._tree.query(plot, predicate="intersects")
        common_m2 = shapely.area(shapely.intersection(self._shapes[touched], plot))
        inside = touched[common_m2 > self._area_m2[touched] / 2]
        hosts = touched[common_m2 > 0.9 * plot.area]
        if any(address_key(addresses[0]) in self._held[index] for index in self._around(plot)):
            return
        if len(hosts):
            self._give(addresses, hosts[0])
            return
        houses = inside[self._is_house[inside]]
        is_numbered = np.array([bool(self._held[index]) for index in houses], dtype=bool)
        free = houses[~is_numbered]
        if self._area_m2[free].sum() <= self._area_m2[houses[is_numbered]].sum():
            return
        least_m2 = min(self._area_m2[free].max(), _SMALLEST_FURTHER_HOUSE_M2)
        chosen = free[self._area_m2[free] >= least_m2]
        has_several_numbers = re.search(r"[-;,+]", addresses[0][NUMBER])  # nothing tells which house has which
        if len(chosen) <= (1 if has_several_numbers else _MOST_HOUSES_ON_PLOT):
            for index in chosen:
                self._give(addresses, index)

    def _around(self, shape: shapely.Geometry) -> Indices:
        distance_m = _NEAR_DEGREES * self._m_per_degree[0]
        return np.asarray(self._tree.query(shape.envelope.buffer(distance_m, quad_segs=1)))

    def _give(self, addresses: list[Tags], index: int) -> None:
        longitude, latitude = self._shapes[index].point_on_surface().coords[0] / self._m_per_degree
        self.added += [(dict(address), (float(longitude), float(latitude))) for address in addresses]
        self._held[index].update(map(address_key, addresses))

    def _in_metres(self, shapes: shapely.Geometry | Geometries) -> shapely.Geometry:
        return shapely.transform(shapes, lambda degrees: degrees * self._m_per_degree)


def _numbered_runs(items: list[Item], nodes: list[Node]) -> Iterator[tuple[list[Tags], shapely.LineString]]:
    """Yield the addresses and the line between each two numbered nodes of the interpolation ways."""
    ways = [item for item in items if isinstance(item, Way) and item.runs]
    tags_at = {location: tags for tags, location in nodes} if ways else {}
    for way in ways:
        for run in way.runs:
            corners = list(shapely.from_wkb(run).coords)
            numbered = [(index, tags_at[corner]) for index, corner in enumerate(corners) if corner in tags_at]
            for (start, first), (stop, last) in pairwise(numbered):
                shared = address_of(way.tags) | address_of(last) | address_of(first)
                numbers = numbers_between(first[NUMBER], last[NUMBER], way.tags[INTERPOLATION])
                if numbers and last.get(STREET) in (None, shared.get(STREET)):
                    first.update(shared | first)
                    last.update(shared | last)
                    yield [shared | {NUMBER: n} for n in numbers], shapely.LineString(corners[start : stop + 1])


def _near(shapes: Geometries, places: Geometries) -> list[int]:
    west, south, east, north = shapely.bounds(places).T
    boxes = shapely.box(west - _NEAR_DEGREES, south - _NEAR_DEGREES, east + _NEAR_DEGREES, north + _NEAR_DEGREES)
    return list(np.unique(shapely.STRtree(boxes).query(shapes)[0]))


def _points(nodes: list[Node]) -> Geometries:
    return np.asarray(shapely.points(np.reshape([location for _, location in nodes], (-1, 2))))


def _outlines(items: Sequence[Item], objects: OsmObjects) -> Geometries:
    """Return the line of each way, or the lines of each relation. A way that the file lacks in part gives none."""
    whole = [item.runs[0] if isinstance(item, Way) and item.complete and item.runs else None for item in items]
    lines: Geometries = shapely.from_wkb(np.array(whole, dtype=object))
    for index, item in enumerate(items):
        if isinstance(item, Relation):
            members = [objects.ways[key] for key in (*item.outer, *item.inner) if key in objects.ways]
            lines[index] = shapely.union_all(_outlines(members, objects))
    return lines


def _areas(outlines: Geometries) -> Geometries:
    """Return what each outline encloses, which may be empty."""
    lines = outlines.copy()
    crossed = ~shapely.is_simple(lines)
    lines[crossed] = shapely.node(lines[crossed])
    areas: Geometries = shapely.build_area(lines)
    areas[shapely.is_missing(areas)] = shapely.Polygon()
    return areas
