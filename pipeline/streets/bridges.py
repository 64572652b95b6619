"""Keep a bridge apart from the street below it, which a skeleton of both would join."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Flags, Geometries
from pipeline.streets.junctions import close_gaps, open_crossings
from pipeline.streets.lines import centrelines, end_nodes, pieces
from pipeline.streets.skeleton import skeleton

_RADIUS = 4
_REACH = 3
_TOUCH_M = 1


def skeleton_with_bridges(lines: Geometries, is_bridge: Flags, *, buffer_m: float, simplify_m: float) -> Geometries:
    """Trace the ground and the bridges over it separately, and join them where the bridges come down.

    The levels are traced apart within `_RADIUS` buffers of a crossing. A street can lie `_REACH` buffers from the
    skeleton that stands for it. `buffer_m` and `simplify_m` are those of `skeleton`.
    """
    ground, raised, cuts = _split_levels(lines, is_bridge, _RADIUS * buffer_m)
    lower, upper = (skeleton(level, buffer_m=buffer_m, simplify_m=simplify_m) for level in (ground, raised))
    if not len(upper) or not len(lower):
        return np.append(lower, upper)
    # The two cuts of a dual carriageway make one link.
    xy = shapely.get_coordinates(cuts)
    group = pieces(KDTree(xy).query_pairs(2 * buffer_m, output_type="ndarray"), len(xy))
    cuts = shapely.centroid(shapely.multipoints(cuts[np.argsort(group)], indices=np.sort(group)))
    ends = np.column_stack([nearest_on(level, cuts, buffer_m) for level in (upper, lower)])
    ends = ends[shapely.distance(ends[:, 1], cuts) < _REACH * buffer_m]
    links = shapely.shortest_line(ends[:, 0], ends[:, 1])
    return centrelines(close_gaps(np.concatenate([lower, upper, links]), 0))


def _split_levels(lines: Geometries, is_bridge: Flags, radius_m: float) -> tuple[Geometries, Geometries, Geometries]:
    """Return the lines on the ground, the raised parts around each crossing, and the points where those were cut.

    Where a ramp joins both streets within the radius, they are left to become one junction.
    """
    crossings = open_crossings(lines, is_bridge)
    if crossings.empty:
        return lines, lines[:0], lines[:0]
    points = crossings["point"].to_numpy()
    zones = shapely.get_parts(shapely.union_all(shapely.buffer(points, radius_m)))
    zone, line = shapely.STRtree(lines).query(zones, predicate="intersects")
    parts, pair = shapely.get_parts(shapely.intersection(lines[line], zones[zone]), return_index=True)
    has_length = shapely.length(parts) > 0
    parts, owner = parts[has_length], line[pair][has_length]

    tree = shapely.STRtree(parts)
    crossing, part = tree.query(points, predicate="dwithin", distance=1e-3)
    above, below = np.zeros((2, len(points)), dtype=int)
    for level, column in ((above, "line"), (below, "other")):
        is_it = owner[part] == crossings[column].to_numpy()[crossing]
        level[crossing[is_it]] = part[is_it]
    touching = tree.query(parts, predicate="dwithin", distance=_TOUCH_M).T
    code = np.array([len(parts), 1])
    apart = np.sort(np.column_stack([above, below]), axis=1) @ code
    piece = pieces(touching[~np.isin(np.sort(touching, axis=1) @ code, apart)], len(parts))
    # Of two bridges that cross, only the first is lifted.
    lifted = (piece[above] != piece[below]) & ~(is_bridge[owner[below]] & (piece[above] > piece[below]))
    is_raised = np.isin(piece, piece[above[lifted]])
    if not is_raised.any():
        return lines, lines[:0], lines[:0]

    cut_lines = np.unique(owner[is_raised])
    all_zones = shapely.multipolygons(zones)
    outside = shapely.get_parts(shapely.difference(lines[cut_lines], all_zones))
    inside = parts[~is_raised & np.isin(owner, cut_lines)]
    ground = np.concatenate([np.delete(lines, cut_lines), outside[shapely.length(outside) > 0], inside])
    ends = shapely.get_parts(shapely.boundary(parts[is_raised]))
    return ground, parts[is_raised], ends[shapely.dwithin(ends, shapely.boundary(all_zones), 1e-3)]


def nearest_on(lines: Geometries, points: Geometries, node_reach_m: float) -> Geometries:
    """Return the nearest place on the lines, or the node beside it, so that no tiny edge is left."""
    nearest = shapely.STRtree(lines).query_nearest(points, all_matches=False)[1]
    feet = shapely.get_coordinates(shapely.get_point(shapely.shortest_line(lines[nearest], points), 0))
    ends, xy = end_nodes(lines)
    to_ends_m = np.linalg.norm(xy[ends[nearest]] - feet[:, None], axis=2)
    node = ends[nearest, to_ends_m.argmin(axis=1)]
    return np.asarray(shapely.points(np.where(to_ends_m.min(axis=1)[:, None] < node_reach_m, xy[node], feet)))
