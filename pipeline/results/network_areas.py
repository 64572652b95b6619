"""Draw areas around networks, as a planner would: close to their buildings, and smooth. Units are metres."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import Geometries, single_parts, valid_areas

# The buildings along this much of a street are drawn around together.
_SECTION_M = 80
_MARGIN_M = 12
# Bays and gaps up to twice as wide are closed.
_CLOSING_M = 45
# On each side of a pipe without customers.
_CORRIDOR_M = 8
_LARGEST_FILLED_M2 = 25_000
_SMOOTHING_M = 3
# What is narrower than twice this is a sliver.
_SLIVER_M = 2


@dataclass(frozen=True)
class Members:
    """The streets and buildings of a network, or of an area under review.

    Attributes:
        streets: `PLAN_STREETS`.
        buildings: `PLAN_BUILDINGS`, with the `heat_kwh` that each takes, its edge's `line` and its `street`.
    """

    streets: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame

    @property
    def shapes(self) -> Geometries:
        """The lines, and then the outlines."""
        return np.concatenate([self.streets.geometry.to_numpy(), self.buildings.geometry.to_numpy()])


def network_areas(networks: Sequence[Members]) -> Geometries:
    """Return an area around each network. None overlaps another: land between two goes to the earlier one."""
    outlines = np.array([outline(each) for each in networks], dtype=object)
    areas = outlines.copy()
    for number, members in enumerate(networks):
        neighbours = np.flatnonzero(shapely.intersects(outlines[number], outlines))
        taken = [areas[other] for other in neighbours[neighbours < number]]
        taken += [_claim(networks[other], members) for other in neighbours[neighbours > number]]
        areas[number] = without(outlines[number], taken, members)
    return valid_areas(areas)


def outline(members: Members) -> shapely.Geometry:
    """Return the land of the buildings, with the gaps between them, and a narrow corridor along other pipes."""
    settled = _closed(shapely.GeometryCollection(list(_frontages(members.buildings))), _CLOSING_M, _MARGIN_M)
    lines = members.streets.geometry.to_numpy()
    shapely.prepare(settled)
    beyond = lines[~shapely.contains(settled, lines)]
    corridors = shapely.buffer(beyond, _CORRIDOR_M, quad_segs=2)
    whole = _closed(shapely.union_all([settled, *corridors]), _CORRIDOR_M, 0)
    return _filled(shapely.simplify(whole, _SMOOTHING_M))


def without(area: shapely.Geometry, taken: Sequence[shapely.Geometry], members: Members) -> shapely.Geometry:
    """Return what others leave of an area, without slivers, and without parts that hold none of its members."""
    if not len(taken):
        return area
    rest = shapely.difference(area, shapely.union_all(taken))
    core = shapely.buffer(rest, -_SLIVER_M, join_style="mitre")
    # The mitres of the way back could reach into what is taken.
    parts, _ = single_parts(np.array([shapely.buffer(core, _SLIVER_M, join_style="mitre").intersection(rest)]))
    parts = parts[shapely.area(parts) > _SLIVER_M**2]
    holding = np.unique(shapely.STRtree(members.shapes).query(parts, predicate="intersects")[0])
    return shapely.MultiPolygon(list(parts[holding]))


def _frontages(buildings: gpd.GeoDataFrame) -> Geometries:
    """Return a convex hull for each section of a street, around its buildings and the points that they face."""
    outlines, lines = buildings.geometry.to_numpy(), buildings["line"].to_numpy()
    if not len(outlines):
        return outlines
    along_m = shapely.line_locate_point(lines, shapely.centroid(outlines))
    sections = pd.DataFrame({"edge": buildings["edge_id"].to_numpy(dtype=int), "part": along_m // _SECTION_M})
    section = np.tile(sections.groupby(["edge", "part"]).ngroup(), 2)
    shapes = np.concatenate([outlines, shapely.line_interpolate_point(lines, along_m)])
    order = np.argsort(section, kind="stable")
    return np.asarray(shapely.convex_hull(shapely.geometrycollections(shapes[order], indices=section[order])))


def _closed(shape: shapely.Geometry, closing_m: float, margin_m: float) -> shapely.Geometry:
    grown = shapely.union_all(shapely.buffer(shapely.get_parts(shape), closing_m + margin_m, quad_segs=3))
    return shapely.buffer(grown, -closing_m, quad_segs=3)


def _filled(area: shapely.Geometry) -> shapely.Geometry:
    """Fill the small holes, such as yards and squares."""
    parts = []
    for part in shapely.get_parts(area):
        holes = [ring for ring in part.interiors if shapely.Polygon(ring).area > _LARGEST_FILLED_M2]
        parts.append(shapely.Polygon(part.exterior, holes))
    return shapely.union_all(parts)


def _claim(later: Members, earlier: Members) -> shapely.Geometry:
    """Return the land that an earlier network must leave to a later one."""
    own = np.concatenate([_frontages(later.buildings), later.streets.geometry.to_numpy()])
    claim = shapely.union_all(shapely.buffer(own, _CORRIDOR_M, quad_segs=2))
    shapes = earlier.shapes
    within = shapes[shapely.STRtree(shapes).query(claim, predicate="intersects")]
    kept = shapely.buffer(shapely.convex_hull(within[shapely.area(within) > 0]), _SLIVER_M, join_style="mitre")
    corridors = shapely.buffer(within[shapely.area(within) == 0], 2 * _SLIVER_M, quad_segs=2)
    return shapely.difference(claim, shapely.union_all([*kept, *corridors]))
