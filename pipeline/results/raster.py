"""The results of the raster model as layers."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.names import INSULATION, NETWORK, UNHEATED
from gisdata.schemas.raster import CELLS_BY_PERIOD, RASTER_RESULT_CELLS
from pipeline.results.plan import largest_heater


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
