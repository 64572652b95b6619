"""A grid of square cells, and the sums of demand and of a user's pixels on it."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from gisdata.geometry import M2_PER_HA, Floats, Geometries, centres, grid_points
from gisdata.schemas import project as schemas
from pipeline.demand.estimate import total_demand

_BLOCK_SIDE = 32
_BLOCKS_AT_ONCE = 100


def demand_cells(buildings: gpd.GeoDataFrame, *, cell_size_m: float) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Return the cells that hold a building's centroid, and each building's cell."""
    corners_m, cell = np.unique(centres(buildings) // cell_size_m * cell_size_m, axis=0, return_inverse=True)
    ids = cell_ids(corners_m + cell_size_m / 2, cell_size_m)
    totals = total_demand(buildings, pd.Series(cell, index=buildings.index))
    cells = gpd.GeoDataFrame(totals.assign(cell_id=ids), geometry=squares(corners_m, cell_size_m), crs=buildings.crs)
    cells["heat_density_mwh_per_ha"] = cells["heat_demand_kwh"] / 1000 / (cell_size_m**2 / M2_PER_HA)
    return schemas.CELLS.conform(cells), schemas.BUILDING_CELLS.conform(buildings.assign(cell_id=ids[cell]))


def cell_ids(xy: Floats, cell_size_m: float) -> NDArray[np.str_]:
    """Name the cell of each place by its south-west corner.

    Cell borders lie on multiples of the size, so a cell keeps its id when the area or the data change.
    """
    numbers, cell = np.unique((xy // cell_size_m) @ [1, 1j], return_inverse=True)
    return np.array([f"E{corner.real:.0f}N{corner.imag:.0f}" for corner in numbers * cell_size_m], dtype=str)[cell]


def squares(corners_m: Floats, cell_size_m: float) -> Geometries:
    """Return the cells with these south-west corners."""
    west, south = corners_m.T
    return np.asarray(shapely.box(west, south, west + cell_size_m, south + cell_size_m))


def cell_count(shape: shapely.Geometry, cell_size_m: float) -> float:
    """Estimate how many cells touch a shape, without making them."""
    return float(shape.area / cell_size_m**2 + shape.length / cell_size_m / 2)


def cells_touching(shape: shapely.Geometry, cell_size_m: float) -> Floats:
    """Return the column and row of each cell that touches a shape. Only blocks of cells near it are looked into."""
    if shape.is_empty:
        return np.empty((0, 2))
    shapely.prepare(shape)
    west, south, east, north = np.array(shape.bounds) // cell_size_m
    blocks = grid_points(np.arange(west, east + 1, _BLOCK_SIDE), np.arange(south, north + 1, _BLOCK_SIDE))
    blocks = blocks[shapely.intersects(shape, squares(blocks * cell_size_m, _BLOCK_SIDE * cell_size_m))]
    offsets = grid_points(np.arange(_BLOCK_SIDE), np.arange(_BLOCK_SIDE))
    found = []
    for some in np.array_split(blocks, len(blocks) // _BLOCKS_AT_ONCE + 1):
        numbers = (some[:, None] + offsets).reshape(-1, 2)
        found.append(numbers[shapely.intersects(shape, squares(numbers * cell_size_m, cell_size_m))])
    return np.vstack(found)


def pixels_within(pixels: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Cut pixels to the area.

    Where a raster also has amounts beyond the area, a pixel on the border holds the neighbours' too, and counts by
    its share. A raster that was made for the area keeps its total.
    """
    shapes = pixels.geometry.to_numpy()
    parts = _shared(shapes, np.full(len(shapes), area))
    share = shapely.area(parts) / shapely.area(shapes)
    goes_beyond = pixels["amount"][share == 0].any()
    return pixels.assign(amount=pixels["amount"] * (share if goes_beyond else 1), geometry=parts)[share > 0]


def spread_pixels(pixels: gpd.GeoDataFrame, cells: gpd.GeoSeries) -> tuple["pd.Series[float]", "pd.Series[float]"]:
    """Share each pixel's amount among the cells by area. Return their amounts, and the share of each that has data."""
    shapes = pixels.geometry.to_numpy()
    cell, pixel = pixels.sindex.query(cells)
    shared_m2 = shapely.area(_shared(shapes[pixel], cells.to_numpy()[cell]))
    density = pixels["amount"].to_numpy() / shapely.area(shapes)
    amount = np.bincount(cell, shared_m2 * density[pixel], len(cells))
    covered_m2 = np.bincount(cell, shared_m2, len(cells))
    return pd.Series(amount, cells.index), (covered_m2 / cells.area).fillna(0).round(9).clip(0, 1)


def cut_cells(cells: gpd.GeoSeries, area: shapely.Geometry) -> gpd.GeoSeries:
    """Return each cell's part in an area."""
    return gpd.GeoSeries(_shared(cells.to_numpy(), np.full(len(cells), area)), cells.index, crs=cells.crs)


def _shared(shapes: Geometries, others: Geometries) -> Geometries:
    shapely.prepare(others)
    is_cut = ~shapely.covers(others, shapes)
    parts = shapes.copy()
    parts[is_cut] = shapely.intersection(shapes[is_cut], others[is_cut])
    return parts
