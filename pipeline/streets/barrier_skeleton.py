"""Keep the streets as mapped wherever their skeleton would reach across a barrier."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Flags, Geometries
from pipeline.settings import StreetSettings
from pipeline.streets.barriers import Barriers
from pipeline.streets.bridges import nearest_on, skeleton_with_bridges
from pipeline.streets.junctions import OVERSHOOT_M, close_gaps, dead_ends, gap_links, open_crossings
from pipeline.streets.lines import centrelines, line_pieces

# Lengths as multiples of the buffer distance. Streets merge at 2, and somewhat farther apart around a filled island.
_MERGING = 3
_SAMPLE_SPACING = 0.5
_LEAST_TRACED = 4
_LONGEST_LINK = 5
# The skeleton may cross this far from a street that does, as it must between the two decks of a bridge.
_BESIDE_CROSSING_M = 10
_TOUCH_M = 0.01


def skeleton_within_barriers(
    lines: Geometries, is_bridge: Flags, barriers: Barriers, settings: StreetSettings
) -> Geometries:
    """Return the skeleton of the streets, which crosses a barrier only where one of them does.

    The places at risk are found beforehand. Should the result still stray across, it is traced again with a wider
    zone around that place, which ends at the latest when all streets are as mapped.
    """
    buffer_m = settings.buffer_m
    crossings = _street_crossings(lines, barriers)
    zones = shapely.buffer(_places_at_risk(lines, barriers, crossings, settings), buffer_m, quad_segs=2)
    radius_m = _MERGING * buffer_m
    while True:
        traced = _trace_around(lines, is_bridge, zones, barriers, settings)
        points = barriers.crossings(traced)[0]
        strays = points[~_beside(points, crossings, buffer_m) & ~_within(points, lines, settings.snap_m + _TOUCH_M)]
        if not len(strays) or _covers(zones, lines):
            return traced
        zones = np.append(zones, shapely.buffer(strays, radius_m))
        radius_m *= 2


def _covers(zones: Geometries, lines: Geometries) -> bool:
    return bool(shapely.covers(shapely.union_all(zones), lines).all())


def _within(points: Geometries, shapes: Geometries, distance_m: float) -> Flags:
    near = shapely.STRtree(shapes).query(points, predicate="dwithin", distance=distance_m)[0]
    return np.isin(np.arange(len(points)), near)


def _beside(points: Geometries, crossings: Geometries, buffer_m: float) -> Flags:
    return _within(points, crossings, min(buffer_m, _BESIDE_CROSSING_M))


def _street_crossings(lines: Geometries, barriers: Barriers) -> Geometries:
    """Return the points at which a street crosses a barrier. One that ends on it does not."""
    points = barriers.crossings(lines)[0]
    return points[~_within(points, dead_ends(lines)[0], OVERSHOOT_M)]


def _places_at_risk(
    lines: Geometries, barriers: Barriers, crossings: Geometries, settings: StreetSettings
) -> Geometries:
    """Return points of the streets that face another street across a barrier, or that simplifying may move across."""
    buffer_m = settings.buffer_m
    near = lines[barriers.near(lines, _MERGING * buffer_m)]
    xy = np.unique(shapely.get_coordinates(shapely.segmentize(near, _SAMPLE_SPACING * buffer_m)), axis=0)
    xy = xy[barriers.near(shapely.points(xy), _MERGING * buffer_m)]
    samples = np.asarray(shapely.points(xy))
    pairs = KDTree(xy).query_pairs(_MERGING * buffer_m, output_type="ndarray")
    points, pair = barriers.crossings(shapely.linestrings(xy[pairs]))
    at_risk = barriers.near(samples, 1.5 * settings.simplify_m) & ~_beside(samples, crossings, buffer_m)
    at_risk[pairs[pair[~_beside(points, crossings, buffer_m)]]] = True
    return samples[at_risk]


def _trace_around(
    lines: Geometries, is_bridge: Flags, zones: Geometries, barriers: Barriers, settings: StreetSettings
) -> Geometries:
    """Trace the streets outside the zones, and link those inside to that skeleton where they were cut."""
    buffer_m = settings.buffer_m
    if not len(zones):
        return skeleton_with_bridges(lines, is_bridge, buffer_m=buffer_m, simplify_m=settings.simplify_m)
    # A cut on a flyover could be linked to the street below.
    flyovers = open_crossings(lines, is_bridge)["point"].to_numpy()
    flyovers = flyovers[_within(flyovers, zones, _MERGING * buffer_m)]
    zones = shapely.get_parts(shapely.union_all(np.append(zones, shapely.buffer(flyovers, _MERGING * buffer_m))))
    lines, is_bridge = _with_gaps_closed(lines, is_bridge, zones, barriers, settings)
    parts, is_bridge, is_kept = _split(lines, is_bridge, zones, _LEAST_TRACED * buffer_m)

    rest = parts[~is_kept]
    traced = skeleton_with_bridges(rest, is_bridge[~is_kept], buffer_m=buffer_m, simplify_m=settings.simplify_m)
    # As in the skeleton, streets on the ground meet wherever they cross.
    ground = shapely.get_parts(shapely.union_all(parts[is_kept & ~is_bridge]))
    kept = np.append(ground, parts[is_kept & is_bridge])
    vertices = shapely.points(np.unique(shapely.get_coordinates(kept), axis=0))
    cuts = vertices[_within(vertices, shapely.extract_unique_points(rest), _TOUCH_M)]
    links = shapely.shortest_line(cuts, nearest_on(traced, cuts, buffer_m)) if len(traced) else cuts[:0]
    links = links[shapely.length(links) < _LONGEST_LINK * buffer_m]
    return centrelines(close_gaps(np.concatenate([traced, kept, links]), 0))


def _with_gaps_closed(
    lines: Geometries, is_bridge: Flags, zones: Geometries, barriers: Barriers, settings: StreetSettings
) -> tuple[Geometries, Flags]:
    """Close those gaps in and near the zones that the skeleton would, unless a barrier runs through them."""
    gap_m = 2 * settings.buffer_m
    is_near = _within(lines, zones, gap_m)
    lines = lines.copy()
    lines[is_near] = close_gaps(lines[is_near], settings.snap_m, barriers=barriers)
    links = gap_links(lines, is_near & ~is_bridge, gap_m, barriers)
    links = links[_within(links, zones, 0)]
    lines = np.append(lines, links)
    is_near = np.append(is_near, np.ones(len(links), dtype=bool))
    lines[is_near] = close_gaps(lines[is_near], 0)
    return lines, np.append(is_bridge, np.zeros(len(links), dtype=bool))


def _split(lines: Geometries, is_bridge: Flags, zones: Geometries, least_m: float) -> tuple[Geometries, Flags, Flags]:
    """Cut the lines at the zones. Return the parts, which are bridges, and which are to be kept as they are.

    Those are the parts in the zones, and the scraps beside them that are too short to be traced.
    """
    is_cut = _within(lines, zones, 0)
    all_zones = shapely.multipolygons(zones)
    outer = lines.copy()
    outer[is_cut] = shapely.difference(lines[is_cut], all_zones)
    inner = shapely.intersection(lines[is_cut], all_zones)
    parts, whole = shapely.get_parts(np.append(outer, inner), return_index=True)
    has_length = shapely.length(parts) > 0
    parts, whole = parts[has_length], whole[has_length]

    is_kept = whole >= len(outer)
    outside = parts[~is_kept]
    piece = line_pieces(outside)
    is_scrap = np.bincount(piece, shapely.length(outside))[piece] < least_m
    is_kept[~is_kept] = is_scrap & np.isin(piece, piece[_within(outside, zones, _TOUCH_M)])
    return parts, np.append(is_bridge, is_bridge[is_cut])[whole], is_kept
