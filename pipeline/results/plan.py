"""Join the optimiser's decisions to the buildings, streets and cells that they concern."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import M2_PER_HA, centres
from gisdata.names import INSULATION, NETWORK, SOLAR_HEAT, UNHEATED
from gisdata.schemas import TEXT, empty_as_none
from gisdata.schemas import project as schemas
from pipeline.demand.renovation import savings_by_area
from pipeline.results.network_status import status_of_areas

_MARGIN = 0.05
_LEAST_MARGIN_M = 100
_OUTLYING_SHARES = (0.005, 0.01, 0.03, 0.06, 0.1)
_WORTHWHILE_ZOOM = 1.7


def locate_pipes(pipes: pd.DataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Give each pipe its street's line, drawn the way that the heat flows, and its name if it has one."""
    street = streets.drop_duplicates("edge_id").set_index("edge_id").loc[pipes["edge_id"]]
    lines = street.geometry.to_numpy()
    backwards = street["from_node"].to_numpy() != pipes["from_node"].to_numpy()
    lines = gpd.GeoSeries(np.where(backwards, shapely.reverse(lines), lines), index=pipes.index, crs=streets.crs)
    return gpd.GeoDataFrame(pipes.assign(name=street.reindex(columns=["name"])["name"].to_numpy()), geometry=lines)


def locate_plants(plants: pd.DataFrame, sites: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Give each plant its site's name and point."""
    return schemas.PLANTS.fill(sites.merge(plants, on="node_id"))


def site_names(plants: pd.DataFrame) -> "pd.Series[str]":
    """A site goes by its name, with its node where that does not tell it from the others."""
    node = plants["node_id"].astype(str)
    is_clear = node.groupby(plants["name"]).transform("nunique") == 1
    return plants["name"].where(is_clear, plants["name"].fillna("Site") + " " + node)


def supply_buildings(
    buildings: gpd.GeoDataFrame, building_supply: pd.DataFrame, building_results: pd.DataFrame
) -> gpd.GeoDataFrame:
    """Say how each building is heated, and what that costs and emits.

    A building on which the plan counts has the supply "network". Its `network_share` connects, and the rest of it
    has its `on_site_supply`.
    """
    ids = buildings["building_id"]
    is_network = building_supply["technology"] == NETWORK
    network = building_supply[is_network].set_index("building_id")
    own = building_supply[~is_network & (building_supply["technology"] != INSULATION)]
    network_share = ids.map(network["share"]).astype(float).fillna(0)
    on_site = ids.map(largest_heater(own, "building_id")).astype(TEXT)
    heaters = own[own["technology"] != SOLAR_HEAT].groupby("building_id")[["unit_kw", "share"]].sum()
    supplied = buildings.assign(
        supply=on_site.mask(network_share > 0, NETWORK).fillna(UNHEATED),
        network_share=network_share,
        on_site_supply=on_site,
        network_heat_kwh=ids.map(network["heat_kwh"]),
        on_site_heat_kwh=ids.map(own.groupby("building_id")["heat_kwh"].sum()),
        heater_kw=ids.map(heaters["unit_kw"] / heaters["share"]),
    ).merge(building_results, on="building_id", how="left")
    sums = ("network_heat_kwh", "on_site_heat_kwh", "annual_cost_eur", "co2_t")
    return schemas.PLAN_BUILDINGS.fill(supplied.fillna(dict.fromkeys(sums, 0)))


def supply_cells(
    cells: gpd.GeoDataFrame, buildings: pd.DataFrame, building_supply: pd.DataFrame
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Return the cells with their network heat, main supply and savings, and the table of their on-site systems."""
    placed = building_supply.merge(buildings[["building_id", "cell_id"]], on="building_id")
    placed = placed.drop(columns="building_id").rename(columns={"share": "building_count"})
    supply = placed.groupby(["cell_id", "technology"], as_index=False).sum()
    is_network = supply["technology"] == NETWORK
    supplied = cells.assign(
        network_heat_kwh=cells["cell_id"].map(supply[is_network].set_index("cell_id")["heat_kwh"]).fillna(0),
        main_supply=cells["cell_id"].map(largest_heater(supply, "cell_id")).fillna(UNHEATED),
        present_heat_demand_kwh=cells["cell_id"].map(buildings.groupby("cell_id")["present_heat_demand_kwh"].sum()),
        network_status=cells["cell_id"].map(status_of_areas(buildings, buildings["cell_id"])),
    )
    area_ha = cells.set_index("cell_id").area / M2_PER_HA
    supplied = supplied.join(savings_by_area(buildings, buildings["cell_id"], area_ha), on="cell_id")
    return schemas.PLAN_CELLS.fill(supplied), schemas.CELL_SUPPLY.conform(supply[~is_network])


def largest_heater(supply: pd.DataFrame, key: str) -> "pd.Series[str]":
    """Return, by `key`, the technology that gives the most heat, of those that can heat a building alone."""
    heaters = supply[~supply["technology"].isin([SOLAR_HEAT, INSULATION])]
    return heaters.sort_values("heat_kwh", kind="stable").groupby(key)["technology"].last()


def summary_rows(layer: gpd.GeoDataFrame) -> list[dict[Any, Any]]:
    """Return a layer's rows for a summary."""
    return empty_as_none(pd.DataFrame(layer.drop(columns="geometry", errors="ignore"))).to_dict("records")


def town_extent(buildings: gpd.GeoDataFrame, pipes: gpd.GeoDataFrame) -> tuple[float, float, float, float]:
    """Return the bounds around all pipes and nearly all demand.

    A share of the demand is left out on each side, so that a few alpine huts do not shrink the town. It is the first
    of `_OUTLYING_SHARES` that shows the town nearly as large as the last one does.
    """
    xy = centres(buildings)
    kwh = buildings["heat_demand_kwh"].to_numpy()
    frames = []
    for share in _OUTLYING_SHARES:
        corners = np.quantile(xy, [share, 1 - share], axis=0, weights=kwh, method="inverted_cdf")
        frames.append(np.vstack([shapely.get_coordinates(pipes.geometry.to_numpy()), corners]))
    sizes_m = np.array([np.ptp(frame, axis=0).max() for frame in frames])
    points = frames[np.argmax(sizes_m <= _WORTHWHILE_ZOOM * sizes_m[-1])]
    margin_m = max(_MARGIN * np.ptp(points, axis=0).max(), _LEAST_MARGIN_M)
    west, south, east, north = np.concatenate([points.min(axis=0) - margin_m, points.max(axis=0) + margin_m])
    return float(west), float(south), float(east), float(north)
