"""Sum heat demand on a grid of square cells."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata import schemas
from gisdata.geometry import centres
from pipeline.demand import total_demand

_M2_PER_HA = 10_000


def demand_cells(buildings: gpd.GeoDataFrame, *, cell_size_m: float) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Return the cells that hold a building's centroid, and each building's cell.

    Cell borders lie on multiples of the size, and `cell_id` spells the south-west corner, so a cell keeps
    its id when the area or the data change.
    """
    corners_m, cell = np.unique(centres(buildings) // cell_size_m * cell_size_m, axis=0, return_inverse=True)
    west, south = corners_m.T
    ids = np.array([f"E{x:.0f}N{y:.0f}" for x, y in corners_m])
    cells = gpd.GeoDataFrame(
        total_demand(buildings, pd.Series(cell, index=buildings.index)).assign(cell_id=ids),
        geometry=shapely.box(west, south, west + cell_size_m, south + cell_size_m),
        crs=buildings.crs,
    )
    cells["heat_density_mwh_per_ha"] = cells["heat_demand_kwh"] / 1000 / (cell_size_m**2 / _M2_PER_HA)
    return schemas.CELLS.conform(cells), schemas.BUILDING_CELLS.conform(buildings.assign(cell_id=ids[cell]))
