"""The layers by which a printed map shows a plan's networks and how sure they are."""

from collections.abc import Mapping
from dataclasses import replace

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.figures.printed_map import MapLayer
from gisdata.names import KEPT, MARGINAL
from gisdata.styles import outlook

Tables = Mapping[str, gpd.GeoDataFrame]
_NEAR_ENOUGH_M = 20


def area_layers(tables: Tables) -> list[MapLayer]:
    """Return the areas under review, and the supply areas, each by its own outlook."""
    return [
        MapLayer(tables["review_areas"], outlook.REVIEW_AREAS, in_legend=True),
        MapLayer(tables["nearest_network"], outlook.NEAREST_NETWORK),
        MapLayer(tables["supply_areas"], outlook.SUPPLY_AREAS),
    ]


def buildings_by_plan(buildings: gpd.GeoDataFrame) -> MapLayer:
    """Return the buildings by their supply, with the marginal ones set apart."""
    shown = buildings["supply"].mask(buildings["outlook"] == MARGINAL, MARGINAL)
    style = replace(outlook.buildings_by_plan(buildings["supply"]), column="shown")
    return MapLayer(buildings.assign(shown=shown), style, in_legend=True)


def routes(streets: gpd.GeoDataFrame) -> MapLayer:
    """Return the streets of all networks, as existing or by their outlook."""
    piped = streets.dropna(subset="network_id")
    shown = piped["outlook"].mask(piped["existing"] & piped["has_pipe"], KEPT)
    return MapLayer(piped.assign(shown=shown), replace(outlook.ROUTES, column="shown"), in_legend=True)


def network_names(tables: Tables) -> MapLayer:
    """Return each network's name, at the point that lies deepest in its area."""
    networks: gpd.GeoDataFrame = pd.concat([tables[name] for name in ("networks", "nearest_network") if name in tables])
    networks = networks[~networks.is_empty]
    radii = shapely.maximum_inscribed_circle(networks.geometry.to_numpy(), tolerance=_NEAR_ENOUGH_M)
    points = gpd.GeoDataFrame({"name": networks["name"].to_numpy()}, geometry=shapely.get_point(radii, 0))
    return MapLayer(points, outlook.NAMES, labels="name")


def unplanned_sites(tables: Tables) -> MapLayer:
    """Return the sites of the networks that are only possible, or that come nearest."""
    node_id = tables["sites"]["node_id"]
    is_shown = node_id.isin(tables["network_assets"]["node_id"].dropna()) & ~node_id.isin(tables["plants"]["node_id"])
    return MapLayer(tables["sites"][is_shown], outlook.UNPLANNED_SITES, in_legend=True)
