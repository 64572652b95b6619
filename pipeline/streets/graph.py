"""Build the street graph and assign each building to its nearest edge."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import Geometries
from gisdata.names import OWN_STREET
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.demand.estimate import total_demand
from pipeline.settings import StreetSettings
from pipeline.streets.bridges import skeleton_with_bridges
from pipeline.streets.junctions import close_gaps
from pipeline.streets.lines import centrelines, cut_long, end_nodes


def usable_streets(street_lines: gpd.GeoDataFrame, settings: StreetSettings) -> gpd.GeoDataFrame:
    """Keep the streets that can be dug up. An archway is tagged as a tunnel, but is at ground level."""
    in_tunnel = street_lines["tunnel"].notna() & ~street_lines["tunnel"].isin(["no", "building_passage"])
    for_motors_only = street_lines["motorroad"].isin(["yes"])
    highways = [OWN_STREET, *settings.highways]
    if settings.access_roads:
        highways.append("service")
    return street_lines[street_lines["highway"].isin(highways) & ~in_tunnel & ~for_motors_only]


def street_graph(street_lines: gpd.GeoDataFrame, settings: StreetSettings) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the edges and nodes. No edge is a loop, and each is drawn from `from_node` to `to_node`."""
    usable = usable_streets(street_lines, settings)
    mapped = usable.geometry.to_numpy()
    if settings.method == "skeleton":
        is_bridge = ~usable["bridge"].fillna("no").isin(["no"]).to_numpy()
        lines = skeleton_with_bridges(mapped, is_bridge, buffer_m=settings.buffer_m, simplify_m=settings.simplify_m)
    else:
        lines = centrelines(close_gaps(mapped, settings.snap_m))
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


def nearest_edges(buildings: gpd.GeoDataFrame, edges: gpd.GeoDataFrame, *, max_distance_m: float) -> pd.DataFrame:
    """Give each building the edge nearest to its centroid: algorithm 2.3 of Dorfner's thesis.

    `connection_m` is measured from the wall, so that a large hall beside a street is not too far from it.

    Args:
        buildings: Outlines with their `building_id`, in metres.
        edges: `schemas.EDGES`, in the same system.
        max_distance_m: A building whose wall is farther than this from that edge, in m, gets none.
    """
    lines = edges.geometry.to_numpy()
    building, edge = shapely.STRtree(lines).query_nearest(buildings.centroid.to_numpy(), all_matches=False)
    connection_m = shapely.distance(buildings.geometry.to_numpy()[building], lines[edge])
    links = {"edge_id": edges["edge_id"].to_numpy()[edge], "connection_m": connection_m}
    near = pd.DataFrame(links, index=buildings.index[building])[connection_m <= max_distance_m]
    return schemas.BUILDING_EDGES.conform(pd.DataFrame(buildings[["building_id"]]).join(near))


def street_demand(edges: gpd.GeoDataFrame, buildings: pd.DataFrame) -> gpd.GeoDataFrame:
    """Sum the demand of the buildings along each edge. `edges` has `built_share`, and `buildings` their `edge_id`."""
    totals = total_demand(buildings, buildings["edge_id"]).reindex(edges["edge_id"], fill_value=0)
    streets = edges.join(totals.set_axis(edges.index))
    streets["line_density_kwh_per_m"] = streets["heat_demand_kwh"] / streets["length_m"]
    return schemas.STREETS.conform(streets)
