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

_TILE = 256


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
    values = np.array(list(bands.values()), dtype=float)
    has_missing = np.isnan(values).any()
    cells_of_tile = pd.DataFrame({"row": row // _TILE, "column": column // _TILE}).groupby(["row", "column"]).indices
    with MemoryFile() as memory:  # on a full disk GDAL would leave a cut-off file, and raise nothing
        with memory.open(
            driver="GTiff",
            height=height,
            width=width,
            count=len(bands),
            dtype=values.dtype,
            crs=cells.crs,
            transform=Affine(cell_size_m, 0, west, 0, -cell_size_m, north),
            nodata=np.nan if has_missing else None,
            compress="deflate",
            tiled=True,
            blockxsize=_TILE,
            blockysize=_TILE,
        ) as raster:
            for tile, window in raster.block_windows(1):
                # GDAL fills a tile that is left out: with 0, or with the mark of missing data if there is one.
                if tile in cells_of_tile or has_missing:
                    inside = np.asarray(cells_of_tile.get(tile, []), dtype=int)
                    pixels = np.zeros((len(bands), window.height, window.width))
                    pixels[:, row[inside] % _TILE, column[inside] % _TILE] = values[:, inside]
                    raster.write(pixels, window=window)
            raster.descriptions = tuple(bands)
            raster.units = (unit,) * len(bands)
            raster.update_tags(**provenance(from_osm=from_osm))
        path.write_bytes(memory.read())
