"""Draw areas around networks, as a planner would: close to their buildings, and smooth. Units are metres."""

from collections.abc import Sequence
from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Floats, Geometries, single_parts, valid_areas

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
# In sharing out an area, the nearest points vote on a place, and a few more tell whether a border is near.
_VOTES, _NEIGHBOURS = 7, 30
_FINE_M, _COARSE_M = 20, 80
_CRUMB_M2 = 1500


@dataclass(frozen=True)
class Members:
    """The streets and buildings of a network, or of an area under review.

    Attributes:
        streets: Those of `PLAN_STREETS`.
        buildings: Those of `PLAN_BUILDINGS`, with the `heat_kwh` that each takes, its edge's `line` and its `street`.
    """

    streets: gpd.GeoDataFrame
    buildings: gpd.GeoDataFrame

    @property
    def shapes(self) -> Geometries:
        """The lines, and then the outlines."""
        return np.concatenate([self.streets.geometry.to_numpy(), self.buildings.geometry.to_numpy()])

    def along(self, edge_ids: "pd.Series[int]") -> "Members":
        """Return those on these edges."""
        return Members(*(table[table["edge_id"].isin(edge_ids)] for table in (self.streets, self.buildings)))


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
    border = shapely.boundary(settled)
    shapely.prepare([settled, border])
    beyond = lines[~shapely.contains(settled, lines) | shapely.dwithin(border, lines, _CORRIDOR_M)]
    corridors = shapely.buffer(beyond, _CORRIDOR_M, quad_segs=2)
    whole = _closed(shapely.union_all([settled, *corridors]), _CORRIDOR_M, 0)
    return _filled(shapely.simplify(whole, _SMOOTHING_M), _LARGEST_FILLED_M2)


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


def parted(area: shapely.Geometry, parts: Sequence[Members]) -> Geometries:
    """Share out an area, to within a building or two. Each place goes to the part that prevails around it."""
    if len(parts) < 2:
        return valid_areas(np.array([area] * len(parts), dtype=object))
    points = [_points(part) for part in parts]
    xy = np.vstack(points)
    owner = np.repeat(np.arange(len(parts)), [len(each) for each in points])
    neighbours = np.asarray(KDTree(xy).query(xy, k=range(1, min(_NEIGHBOURS, len(xy)) + 1))[1])
    votes = np.eye(len(parts), dtype=np.int8)[owner[neighbours[:, :_VOTES]]].sum(axis=1)
    # Away from the borders, one point of a square is enough.
    is_near_border = (owner[neighbours] != owner[:, None]).any(axis=1)
    square_m = np.where(is_near_border, _FINE_M, _COARSE_M)[:, None]
    _, kept = np.unique(np.column_stack([xy // square_m, square_m]), axis=0, return_index=True)
    kept = kept[np.unique(xy[kept], axis=0, return_index=True)[1]]
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(xy[kept]), extend_to=area, ordered=True))
    cells = valid_areas(cells)
    winner = votes[kept].argmax(axis=1)
    lands = valid_areas(np.array([shapely.union_all(cells[winner == number]) for number in range(len(parts))]))
    shares = valid_areas(shapely.intersection(lands, area))
    return valid_areas(np.array([_without_crumbs(share, _CRUMB_M2) for share in shares]))


def _points(members: Members) -> Floats:
    """Return the buildings' middles, and points along the streets."""
    lines = shapely.segmentize(shapely.simplify(members.streets.geometry.to_numpy(), _SMOOTHING_M), 2 * _FINE_M)
    middles = shapely.centroid(members.buildings.geometry.to_numpy())
    return np.asarray(shapely.get_coordinates(np.concatenate([middles, lines])))


def _frontages(buildings: gpd.GeoDataFrame) -> Geometries:
    """Return a convex hull for each section of a street, around its buildings and the points that they face."""
    outlines, lines = buildings.geometry.to_numpy(), buildings["line"].to_numpy()
    if not len(outlines):
        return np.empty(0, dtype=object)
    along_m = shapely.line_locate_point(lines, shapely.centroid(outlines))
    sections = pd.DataFrame({"edge": buildings["edge_id"].to_numpy(dtype=int), "part": along_m // _SECTION_M})
    section = np.tile(sections.groupby(["edge", "part"]).ngroup(), 2)
    shapes = np.concatenate([outlines, shapely.line_interpolate_point(lines, along_m)])
    order = np.argsort(section, kind="stable")
    return np.asarray(shapely.convex_hull(shapely.geometrycollections(shapes[order], indices=section[order])))


def _closed(shape: shapely.Geometry, closing_m: float, margin_m: float) -> shapely.Geometry:
    grown = shapely.union_all(shapely.buffer(shapely.get_parts(shape), closing_m + margin_m, quad_segs=3))
    return shapely.buffer(grown, -closing_m, quad_segs=3)


def _without_crumbs(area: shapely.Geometry, least_m2: float) -> shapely.Geometry:
    parts = shapely.get_parts(area)
    return _filled(shapely.MultiPolygon(list(parts[shapely.area(parts) >= least_m2])), least_m2)


def _filled(area: shapely.Geometry, most_m2: float) -> shapely.Geometry:
    """Fill the small holes, such as yards and squares."""
    parts = []
    for part in shapely.get_parts(area):
        holes = [ring for ring in part.interiors if shapely.Polygon(ring).area > most_m2]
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
