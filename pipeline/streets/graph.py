"""Build the street graph and assign each building to its nearest edge."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import Flags, Geometries, Indices
from gisdata.names import OWN_STREET
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.demand.estimate import total_demand
from pipeline.settings import StreetSettings
from pipeline.streets.barrier_skeleton import skeleton_within_barriers
from pipeline.streets.barriers import NO_BARRIERS, Barriers
from pipeline.streets.junctions import close_gaps
from pipeline.streets.lines import centrelines, cut_long, end_nodes, line_pieces

_LONGEST_UNDERPASS_M = 100


def usable_streets(
    street_lines: gpd.GeoDataFrame, settings: StreetSettings, barriers: Barriers = NO_BARRIERS
) -> gpd.GeoDataFrame:
    """Keep the streets that can be dug up. Of the tunnels, those are the short ones that pass under a barrier."""
    highways = [OWN_STREET, *settings.highways]
    if settings.access_roads:
        highways.append("service")
    for_motors_only = street_lines["motorroad"].isin(["yes"])
    streets = street_lines[street_lines["highway"].isin(highways) & ~for_motors_only]
    is_usable = ~_in_tunnel(streets)
    tunnels = streets.geometry.to_numpy()[~is_usable]
    tunnel = line_pieces(tunnels)
    is_short = np.bincount(tunnel, shapely.length(tunnels))[tunnel] <= _LONGEST_UNDERPASS_M
    is_usable[~is_usable] = is_short & np.isin(tunnel, tunnel[barriers.crossed_by(tunnels)])
    return streets[is_usable]


def _in_tunnel(streets: gpd.GeoDataFrame) -> Flags:
    """An archway is tagged as a tunnel, but is at ground level."""
    return np.asarray(~streets["tunnel"].fillna("no").isin(["no", "building_passage"]))


def street_graph(
    street_lines: gpd.GeoDataFrame, settings: StreetSettings, barriers: Barriers = NO_BARRIERS
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the edges and nodes. No edge is a loop, and each is drawn from `from_node` to `to_node`."""
    usable = usable_streets(street_lines, settings, barriers)
    mapped = usable.geometry.to_numpy()
    if settings.method == "skeleton":
        is_bridge = ~usable["bridge"].fillna("no").isin(["no"]).to_numpy()
        lines = skeleton_within_barriers(mapped, is_bridge | _in_tunnel(usable), barriers, settings)
    else:
        lines = centrelines(close_gaps(mapped, settings.snap_m, barriers=barriers))
    lines = cut_long(lines, settings.max_edge_length_m)
    ends, xy = end_nodes(lines)
    edges = gpd.GeoDataFrame(ends, columns=["from_node", "to_node"], geometry=lines, crs=street_lines.crs)
    edges = edges.assign(edge_id=np.arange(len(lines)), name=_names(lines, usable), length_m=shapely.length(lines))
    nodes = gpd.GeoDataFrame({"node_id": np.arange(len(xy))}, geometry=shapely.points(xy), crs=street_lines.crs)
    return schemas.EDGES.conform(edges), schemas.NODES.conform(nodes)


def _names(lines: Geometries, street_lines: gpd.GeoDataFrame) -> "pd.Series[str]":
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    edge, street = street_lines.sindex.nearest(middles, return_all=False)
    return pd.Series(street_lines["name"].to_numpy()[street], index=edge, dtype=TEXT)


def nearest_edges(
    buildings: gpd.GeoDataFrame, edges: gpd.GeoDataFrame, barriers: Barriers = NO_BARRIERS, *, max_distance_m: float
) -> pd.DataFrame:
    """Give each building the edge nearest to its centroid: algorithm 2.3 of Dorfner's thesis.

    `connection_m` is measured from the wall, so that a large hall beside a street is not too far from it.

    Args:
        buildings: Outlines with their `building_id`, in metres.
        edges: `schemas.EDGES`, in the same system.
        barriers: An edge beyond one of these is taken only if no other is in reach.
        max_distance_m: A building whose wall is farther than this from that edge, in m, gets none.
    """
    lines = edges.geometry.to_numpy()
    tree = shapely.STRtree(lines)
    building, edge = tree.query_nearest(buildings.centroid.to_numpy(), all_matches=False)
    outlines = buildings.geometry.to_numpy()[building]
    cut_off = np.flatnonzero(barriers.crossed_by(shapely.shortest_line(outlines, lines[edge])))
    found, other_edge = _nearest_on_own_side(outlines[cut_off], tree, barriers, max_distance_m)
    edge[cut_off[found]] = other_edge
    connection_m = shapely.distance(outlines, lines[edge])
    links = {"edge_id": edges["edge_id"].to_numpy()[edge], "connection_m": connection_m}
    near = pd.DataFrame(links, index=buildings.index[building])[connection_m <= max_distance_m]
    return schemas.BUILDING_EDGES.conform(pd.DataFrame(buildings[["building_id"]]).join(near))


def _nearest_on_own_side(
    outlines: Geometries, edges: shapely.STRtree, barriers: Barriers, max_distance_m: float
) -> tuple[Indices, Indices]:
    """Return the outlines that reach an edge without crossing a barrier, and the nearest such edge of each."""
    outline, edge = edges.query(outlines, predicate="dwithin", distance=max_distance_m)
    pipes = shapely.shortest_line(outlines[outline], edges.geometries[edge])
    order = np.lexsort((edge, shapely.length(pipes)))
    order = order[~barriers.crossed_by(pipes)[order]]
    found, first = np.unique(outline[order], return_index=True)
    return found, edge[order[first]]


def served_across(buildings: gpd.GeoDataFrame, edges: gpd.GeoDataFrame, barriers: Barriers) -> gpd.GeoDataFrame:
    """Return the heated buildings whose service pipe crosses a barrier. `buildings` have their `edge_id`."""
    served = buildings[buildings["edge_id"].notna() & (buildings["heat_demand_kwh"] > 0)]
    lines = edges.set_index("edge_id").geometry[served["edge_id"]].to_numpy()
    return served[barriers.crossed_by(shapely.shortest_line(served.geometry.to_numpy(), lines))]


def street_demand(edges: gpd.GeoDataFrame, buildings: pd.DataFrame) -> gpd.GeoDataFrame:
    """Sum the demand of the buildings along each edge. `edges` has `built_share`, and `buildings` their `edge_id`."""
    totals = total_demand(buildings, buildings["edge_id"]).reindex(edges["edge_id"], fill_value=0)
    streets = edges.join(totals.set_axis(edges.index))
    streets["line_density_kwh_per_m"] = streets["heat_demand_kwh"] / streets["length_m"]
    return schemas.STREETS.conform(streets)
