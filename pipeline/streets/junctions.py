"""Make lines share a point where streets meet, although they were not drawn that way."""

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Flags, Geometries, Indices
from pipeline.streets.barriers import NO_BARRIERS, Barriers
from pipeline.streets.lines import pieces

_SAME_POINT_M = 0.01
# A line that ends this soon after crossing another has only overshot its junction.
OVERSHOOT_M = 1.5


def open_crossings(lines: Geometries, among: Flags) -> pd.DataFrame:
    """Return the `point`s at which a `line` of those marked crosses an `other` without a shared vertex."""
    line, other = shapely.STRtree(lines).query(lines[among], predicate="crosses")
    line = np.flatnonzero(among)[line]
    points, pair = shapely.get_parts(shapely.intersection(lines[line], lines[other]), return_index=True)
    both = np.stack([lines[line[pair]], lines[other[pair]]])
    shared = (shapely.distance(shapely.extract_unique_points(both), points) < _SAME_POINT_M).all(axis=0)
    overshot = (shapely.distance(shapely.boundary(both), points) < OVERSHOOT_M).any(axis=0)
    crossings = pd.DataFrame({"line": line[pair], "other": other[pair], "point": points})
    return crossings.iloc[np.flatnonzero(~shared & ~overshot & (shapely.get_dimensions(points) == 0))]


def join_crossings(lines: Geometries, crossings: pd.DataFrame) -> Geometries:
    """Return the lines with a shared vertex at each of these `open_crossings`."""
    on = np.append(crossings["line"], crossings["other"])
    return _with_vertices(lines, on, np.tile(crossings["point"].to_numpy(), 2), np.full(len(on), -1))


def dead_ends(lines: Geometries) -> tuple[Geometries, Indices]:
    """Return the ends that touch no other line, and the line of each."""
    ends, line = shapely.get_parts(shapely.boundary(lines), return_index=True)
    touching = shapely.STRtree(lines).query(ends, predicate="dwithin", distance=_SAME_POINT_M)[0]
    is_dead = np.bincount(touching, minlength=len(ends)) == 1
    return ends[is_dead], line[is_dead]


def gap_links(lines: Geometries, among: Flags, gap_m: float, barriers: Barriers) -> Geometries:
    """Link each dead end of the marked lines to the nearest of them that its own does not meet, on its own side."""
    ends, owner = dead_ends(lines)
    end, line = shapely.STRtree(lines).query(ends, predicate="dwithin", distance=gap_m)
    wanted = among[owner[end]] & among[line] & ~shapely.intersects(lines[owner[end]], lines[line])
    end, line = end[wanted], line[wanted]
    links = shapely.shortest_line(ends[end], lines[line])
    # A link that leads back along its own street closes no gap.
    leads_on = shapely.distance(shapely.get_point(links, 1), lines[owner[end]]) > shapely.length(links) / 2
    order = np.argsort(shapely.length(links), kind="stable")
    order = order[(leads_on & ~barriers.crossed_by(links))[order]]
    return np.asarray(links[order[np.unique(end[order], return_index=True)[1]]])


def close_gaps(
    lines: Geometries, gap_m: float, sides: Flags | None = None, *, barriers: Barriers = NO_BARRIERS
) -> Geometries:
    """Move each end that stops short of a line, or overshoots it, onto that line, unless a barrier is between them.

    With `sides`, only gaps between a marked and an unmarked line are closed.
    """
    if not len(lines):
        return lines
    last = np.cumsum(shapely.get_num_coordinates(lines)) - 1
    end_vertex = np.concatenate([[0], last[:-1] + 1, last])
    owner = np.tile(np.arange(len(lines)), 2)
    ends = shapely.points(shapely.get_coordinates(lines)[end_vertex])
    end, line = shapely.STRtree(lines).query(ends, predicate="dwithin", distance=gap_m + _SAME_POINT_M)
    wanted = owner[end] != line if sides is None else sides[owner[end]] != sides[line]
    end, line = end[wanted], line[wanted]
    gaps = shapely.shortest_line(lines[line], ends[end])
    is_open = (shapely.length(gaps) <= _SAME_POINT_M) | ~barriers.crossed_by(gaps)
    end, line = end[is_open], line[is_open]
    feet = shapely.get_point(gaps[is_open], 0)
    # A ring that falls short of closing.
    starts, stops = np.split(ends, 2)
    ring = np.flatnonzero((shapely.distance(starts, stops) <= gap_m) & (shapely.length(lines) > 4 * gap_m))
    ring = ring[~barriers.crossed_by(shapely.shortest_line(starts[ring], stops[ring]))]
    pulled = np.append(end_vertex[end], last[ring])
    return _with_vertices(lines, np.append(line, ring), np.append(feet, starts[ring]), pulled)


def _with_vertices(lines: Geometries, on: Indices, points: Geometries, pulled: Indices) -> Geometries:
    """Insert each point into the line `on`, and move the vertex `pulled`, unless it is -1, to it."""
    xy, line = shapely.get_coordinates(lines, return_index=True)
    run_m = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
    along_m = np.append(run_m - run_m[np.searchsorted(line, line)], shapely.line_locate_point(lines[on], points))
    pulls = np.column_stack([pulled, len(xy) + np.arange(len(on))])[pulled >= 0]
    xy = np.vstack([xy, shapely.get_coordinates(points)])
    line = np.append(line, on)
    group = pieces(np.vstack([pulls, KDTree(xy).query_pairs(_SAME_POINT_M, output_type="ndarray")]), len(xy))
    # The inserted points come last, so each group moves to one of them if it has one.
    leader = np.zeros(len(xy), dtype=int)
    np.maximum.at(leader, group, np.arange(len(xy)))
    order = np.lexsort((along_m, line))
    return np.asarray(shapely.linestrings(xy[leader[group]][order], indices=line[order]))
