"""The part of a network that each of its sites feeds. A city's network is too large to be decided on as one."""

from collections.abc import Sequence

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.schemas.networks import PLAN_SUPPLY_AREAS
from pipeline.results.network_areas import Members, parted
from pipeline.results.network_names import Namer


def supply_areas(
    figures: pd.DataFrame, networks: gpd.GeoDataFrame, members: Sequence[Members], sites: pd.DataFrame, namer: Namer
) -> gpd.GeoDataFrame:
    """Return `PLAN_SUPPLY_AREAS` in the order of `figures`. A network's only one has its name and its area.

    Args:
        figures: `SUPPLY_AREAS`.
        networks: `NETWORKS`.
        members: Those of each network. Its streets have the `node_id` of the site that feeds them.
        sites: `SITES`.
    """
    name: dict[int, str] = {}
    shape: dict[int, shapely.Geometry] = {}
    for network, whole in zip(networks.itertuples(), members, strict=True):
        nodes = figures[figures["network_id"] == network.network_id].nlargest(len(figures), "heat_kwh")["node_id"]
        parts = [whole.along(whole.streets["edge_id"][whole.streets["node_id"].isin([node])]) for node in nodes]
        names = [network.name] if len(parts) == 1 else map(namer.name, parts)
        name |= dict(zip(nodes, names, strict=True))
        shape |= dict(zip(nodes, parted(network.geometry, parts), strict=True))
    table = figures.assign(
        name=figures["node_id"].map(name),
        site=figures["node_id"].map(sites.drop_duplicates("node_id").set_index("node_id")["name"]),
    )
    shapes = [shape[node] for node in figures["node_id"]]
    return PLAN_SUPPLY_AREAS.conform(gpd.GeoDataFrame(table, geometry=shapes, crs=networks.crs))
