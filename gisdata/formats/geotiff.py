"""Write columns of the cells as a GeoTIFF."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from gisdata.about import provenance
from gisdata.geometry import centres


def write_geotiff(
    path: Path,
    cells: gpd.GeoDataFrame,
    bands: Mapping[str, "pd.Series[float]"],
    *,
    cell_size_m: float,
    unit: str,
    from_osm: bool = True,
) -> None:
    """Write one pixel per cell in each named band. Pixels between the cells are 0, and only NaN is missing data."""
    west, south, east, north = cells.total_bounds
    height, width = round((north - south) / cell_size_m), round((east - west) / cell_size_m)
    x, y = centres(cells).T
    row, column = ((north - y) // cell_size_m).astype(int), ((x - west) // cell_size_m).astype(int)
    pixels = np.zeros((len(bands), height, width))
    pixels[:, row, column] = list(bands.values())
    with MemoryFile() as memory:  # on a full disk GDAL would leave a cut-off file, and raise nothing
        with memory.open(
            driver="GTiff",
            height=height,
            width=width,
            count=len(bands),
            dtype=pixels.dtype,
            crs=cells.crs,
            transform=Affine(cell_size_m, 0, west, 0, -cell_size_m, north),
            nodata=np.nan if np.isnan(pixels).any() else None,
            compress="deflate",
        ) as raster:
            raster.write(pixels)
            raster.descriptions = tuple(bands)
            raster.units = (unit,) * len(bands)
            raster.update_tags(**provenance(from_osm=from_osm))
        path.write_bytes(memory.read())
