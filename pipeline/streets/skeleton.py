"""The skeleton of a street network: algorithm 2.4 of Dorfner's thesis. docs/method.md says where it departs."""

import numpy as np
import shapely
from scipy.spatial import Voronoi

from gisdata.geometry import Geometries
from pipeline.streets.lines import end_nodes, join, pieces

# Lengths as multiples of the buffer distance, so that one setting scales the whole method.
_SAMPLE_SPACING = 0.5
_ISLAND_RADIUS = 1.5
_SPUR_LENGTH = 2.5
_JUNCTION_LENGTH = 1.5


def skeleton(street_lines: Geometries, *, buffer_m: float, simplify_m: float) -> Geometries:
    """Return one line down the middle of each street, however many lines it is mapped with.

    As in algorithm 2.4 of Dorfner's thesis, the streets are buffered, the medial axis is taken from a Voronoi diagram
    of the outline, its spurs are pruned, and it is simplified.

    Args:
        street_lines: The streets as mapped, in metres.
        buffer_m: Buffer distance in m. Lines less than twice this apart merge.
        simplify_m: Tolerance of the simplification, in m.
    """
    if not len(street_lines):
        return street_lines
    axis = _medial_axis(_street_space(street_lines, buffer_m), _SAMPLE_SPACING * buffer_m)
    lines = _prune_spurs(join(axis), _SPUR_LENGTH * buffer_m)
    lines = _merge_junctions(shapely.simplify(lines, simplify_m), _JUNCTION_LENGTH * buffer_m)
    return np.asarray(shapely.simplify(lines, simplify_m / 2))


def _street_space(street_lines: Geometries, buffer_m: float) -> shapely.Geometry:
    """Buffer the streets into polygons, all of them kept, and fill the islands of roundabouts and forks."""
    space = shapely.union_all(shapely.buffer(street_lines, buffer_m, quad_segs=4))
    rings, polygon = shapely.get_rings(shapely.get_parts(space), return_index=True)
    is_shell = np.diff(polygon, prepend=-1) > 0
    is_block = shapely.area(shapely.polygons(rings)) > np.pi * (_ISLAND_RADIUS * buffer_m) ** 2
    kept = is_shell | is_block
    # A filled island may hold a street of its own, which the union swallows.
    return shapely.union_all(shapely.polygons(rings[kept], indices=polygon[kept]))


def _medial_axis(space: shapely.Geometry, spacing_m: float) -> Geometries:
    """Return the segments of the outline's Voronoi diagram that run along the inside of the polygons."""
    rings = shapely.get_rings(shapely.get_parts(space))
    samples = np.unique(shapely.get_coordinates(shapely.segmentize(rings, spacing_m)).round(3), axis=0)
    origin = samples.mean(axis=0)  # qhull loses precision on coordinates in the millions
    diagram = Voronoi(samples - origin)
    corners = (diagram.vertices + origin).round(3)
    ridges = np.array(diagram.ridge_vertices)

    shapely.prepare(space)
    inside = np.append(shapely.contains_xy(space, corners), False)  # index -1 is the corner at infinity
    # A ridge between neighbouring samples only points at the kerb.
    kerb_distance_m = np.hypot(*(samples[diagram.ridge_points[:, 0]] - samples[diagram.ridge_points[:, 1]]).T)
    ends = corners[ridges[inside[ridges].all(axis=1) & (kerb_distance_m > 1.5 * spacing_m)]]
    return np.asarray(shapely.linestrings(ends[(ends[:, 0] != ends[:, 1]).any(axis=1)]))


def _prune_spurs(lines: Geometries, length_m: float) -> Geometries:
    """Remove the short branches that bends and dead ends grow, and the fragments that are too short to be a street."""
    while len(lines):
        ends, xy = end_nodes(lines)
        degree = np.bincount(ends.ravel())[ends]
        lengths_m = shapely.length(lines)
        spurs = np.flatnonzero((degree.min(axis=1) == 1) & (degree.max(axis=1) > 1) & (lengths_m < length_m))
        if not len(spurs):
            piece = pieces(ends, len(xy))[ends[:, 0]]
            return lines[np.bincount(piece, lengths_m)[piece] >= length_m / 5]
        # One spur per junction and round: the longer prong of a forked dead end stays, as the street's end.
        spurs = spurs[np.argsort(lengths_m[spurs], kind="stable")]
        junction = ends[spurs, degree[spurs].argmax(axis=1)]
        lines = join(np.delete(lines, spurs[np.unique(junction, return_index=True)[1]]))
    return lines


def _merge_junctions(lines: Geometries, length_m: float) -> Geometries:
    """Pull junctions together that a short line joins: the axis splits every crossing into two forks."""
    if not len(lines):
        return lines
    ends, xy = end_nodes(lines)
    short = (np.bincount(ends.ravel())[ends].min(axis=1) > 2) & (shapely.length(lines) < length_m)
    group = pieces(ends[short], len(xy))
    middle = np.column_stack([np.bincount(group, axis) / np.bincount(group) for axis in xy.T])

    points, line = shapely.get_coordinates(lines[~short], return_index=True)
    points[np.diff(line, prepend=-1) > 0] = middle[group[ends[~short, 0]]]
    points[np.diff(line, append=len(lines)) > 0] = middle[group[ends[~short, 1]]]
    moved = shapely.linestrings(points, indices=line)
    return join(moved[shapely.length(moved) > 0])
