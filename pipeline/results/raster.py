"""The cells of the raster model, from a town's buildings and streets, and its results as layers."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import centres
from gisdata.names import INSULATION, NETWORK, UNHEATED
from gisdata.schemas import NUMBER
from gisdata.schemas.raster import CELLS_BY_PERIOD, RASTER_BUILDINGS, RASTER_CELLS, RASTER_RESULT_CELLS
from pipeline.cells.grid import cell_ids, squares
from pipeline.results.plan import largest_heater

_SUMMED = ["space_heat_kwh", "hot_water_kwh", "peak_kw", "floor_area_m2", "building_count", "street_m", "connection_m"]
# A source serves the nearest cell that has a building or a street, if that is no farther than this.
_SOURCE_REACH_M = 400


def raster_cells(
    buildings: gpd.GeoDataFrame,
    streets: gpd.GeoDataFrame,
    limits: pd.DataFrame,
    sources: gpd.GeoDataFrame,
    size_m: float,
) -> gpd.GeoDataFrame:
    """Return the cells that have a building or a street. Each edge's length goes to its buildings, by their demand.

    A building far from any street is taken to need a pipe to the nearest one. The streets' `cost_factor` becomes
    the cell's, as the mean over its length.
    """
    heated = buildings[buildings["heat_demand_kwh"] > 0]
    of_edge = streets.set_index("edge_id").reindex(heated["edge_id"].fillna(-1)).set_axis(heated.index)
    far = heated.geometry[heated["edge_id"].isna() & bool(len(streets))]
    distance_m = shapely.STRtree(streets.geometry.to_numpy()).query_nearest(
        far.to_numpy(), return_distance=True, all_matches=False
    )[1]
    heated = heated.assign(
        building_count=1,
        street_m=of_edge["length_m"] * heated["heat_demand_kwh"] / of_edge["heat_demand_kwh"],
        connection_m=heated["connection_m"].fillna(pd.Series(distance_m, far.index)),
    )
    heated["charged_m"] = heated["street_m"] * of_edge["cost_factor"]
    along = shapely.get_coordinates(streets.segmentize(size_m / 4).to_numpy())
    numbers = np.unique(np.vstack([centres(buildings), along]) // size_m, axis=0)
    middles = (numbers + 0.5) * size_m
    cells = gpd.GeoDataFrame(
        pd.DataFrame(numbers, cell_ids(middles, size_m), ["column", "row"]),
        geometry=squares(numbers * size_m, size_m),
        crs=buildings.crs,
    )
    cells = cells.join(heated[[*_SUMMED, "charged_m"]].groupby(cell_ids(centres(heated), size_m)).sum()).join(limits)
    distance_m, cell = KDTree(middles).query(centres(sources))
    for name in ("waste_heat_kw", "water_heat_kw"):
        cells[name] = np.bincount(cell, sources[name] * (distance_m < _SOURCE_REACH_M + size_m), len(cells))
    cells["cost_factor"] = (cells["charged_m"] / cells["street_m"]).fillna(1)
    schema = RASTER_CELLS.plus(cost_factor=NUMBER)
    return schema.conform(cells.fillna(0).rename_axis("cell_id").reset_index())


def mean_buildings(cells: pd.DataFrame) -> pd.DataFrame:
    """Return `RASTER_BUILDINGS` of cells that know only their sums: alike houses of unknown age, with room outside.

    A cell without a `building_count` is one building.
    """
    heated = pd.DataFrame(cells[cells["space_heat_kwh"] + cells["hot_water_kwh"] > 0])
    count = heated["building_count"].replace(0, 1)
    means = heated[["space_heat_kwh", "hot_water_kwh", "peak_kw", "floor_area_m2"]].div(count, axis=0)
    return RASTER_BUILDINGS.fill(means.assign(cell_id=heated["cell_id"], count=count, use="house"))


def supplied_cells(cells: gpd.GeoDataFrame, built: pd.DataFrame, supply: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return the cells with what is built in them, and their main heater."""
    annual = supply[~supply["is_plant"]].groupby(["cell_id", "technology"], as_index=False)[["heat_kwh"]].sum()
    of_network = annual[annual["technology"] == NETWORK].set_index("cell_id")["heat_kwh"]
    joined = cells.merge(built, on="cell_id").assign(
        heat_demand_kwh=cells["space_heat_kwh"] + cells["hot_water_kwh"],
        network_heat_kwh=cells["cell_id"].map(of_network).fillna(0),
        main_supply=cells["cell_id"].map(largest_heater(annual, "cell_id")).fillna(UNHEATED),
    )
    return RASTER_RESULT_CELLS.fill(joined.replace(np.inf, np.nan))


def locate(table: pd.DataFrame, cells: gpd.GeoDataFrame, *columns: str) -> gpd.GeoDataFrame:
    """Give each row the middle of its cell, or with two columns the line from the first cell to the second."""
    middles = cells.set_index("cell_id").centroid
    ends = [middles[table[column]].to_numpy() for column in columns]
    return gpd.GeoDataFrame(table, geometry=shapely.shortest_line(*ends) if len(ends) == 2 else ends[0], crs=cells.crs)


def cells_by_period(cells: gpd.GeoDataFrame, supply: pd.DataFrame) -> gpd.GeoDataFrame:
    """Return each heated cell once per period, with its heat and what gives the most of that."""
    used = supply[~supply["is_plant"] & (supply["technology"] != INSULATION)].sort_values("heat_kwh", kind="stable")
    rows = used.groupby(["cell_id", "period"], as_index=False).agg(
        heat_kwh=("heat_kwh", "sum"), main_supply=("technology", "last")
    )
    return CELLS_BY_PERIOD.conform(cells[["cell_id", "geometry"]].merge(rows, on="cell_id"))
