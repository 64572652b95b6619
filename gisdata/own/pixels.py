"""Read a user's raster of amounts, such as heat demand, on any grid."""

import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from rasterio.errors import NotGeoreferencedWarning, RasterioIOError, WindowError
from rasterio.features import geometry_window

from gisdata.errors import InputError
from gisdata.formats.files import require_file
from gisdata.geometry import Flags, Floats
from gisdata.schemas import project as schemas

_MOST_PIXELS = 10_000_000
# A pixel takes about 1 kB as a polygon.
_MOST_POLYGONS = 2_000_000
# What turns a value into kWh, or into m2 of roof.
_PER_M2 = {"mwh_per_ha": 0.1, "kwh_per_m2": 1, "m2_per_ha": 1e-4}
_PER_CELL = {"kwh_per_cell": 1, "mwh_per_cell": 1000, "m2_per_cell": 1}


def read_pixels(path: Path, what: str, unit: str, area: gpd.GeoSeries) -> gpd.GeoDataFrame:
    """Return the pixels around the area that have data, as polygons in its system with their `amount`.

    Where they are too many, square blocks of them are added up.

    Args:
        what: The file's role in a message, such as "heat density map".
        unit: What the values are: a key of `_PER_M2` or `_PER_CELL`. `amount` is in kWh a year, or in m2 of roof.
        area: In a projected system in metres.
    """
    require_file(path, what)

    def unusable(cause: str, remedy: str) -> InputError:
        return InputError(f"The {what} {path} {cause}.\n{remedy}.")

    try:
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning), rasterio.open(path) as raster:
            if raster.crs is None:
                raise unusable("has no coordinate reference system", "Assign one in QGIS")
            if raster.count > 1 and raster.descriptions[0] != "reduced":
                raise unusable(f"has {raster.count} bands", "Give one band of values, not a coloured picture")
            window = geometry_window(raster, area.to_crs(raster.crs))
            if window.width * window.height > _MOST_PIXELS:
                raise unusable(f"has over {_MOST_PIXELS:,} pixels in the area", "Resample it to larger ones")
            band = np.ma.masked_invalid(raster.read(1, window=window, masked=True).astype(float))
            band = band * raster.scales[0] + raster.offsets[0]
            to_map = raster.window_transform(window)
            crs = raster.crs
    except WindowError:
        raise unusable("does not cover the area", "Check its coordinate reference system") from None
    except RasterioIOError as error:
        raise unusable(f"cannot be read ({error})", "Save it as a GeoTIFF") from None
    values = band.compressed()
    if not len(values):
        raise unusable("has no data in the area", "Check that it covers the area")
    if values.min() < 0:
        raise unusable(f"has the value {values.min():g}", "Declare that as its no-data value")

    has_data = ~np.ma.getmaskarray(band)
    side = 1
    while np.count_nonzero(count := _block_sums(has_data, side)) > _MOST_POLYGONS:
        side += 1
    row, column = np.nonzero(count)
    total = _block_sums(band.filled(0), side)[row, column]
    columns = np.minimum(side * np.add.outer(column, [0, 1, 1, 0]), band.shape[1])
    rows = np.minimum(side * np.add.outer(row, [0, 0, 1, 1]), band.shape[0])
    x, y = (a * columns + b * rows + c for a, b, c in np.reshape(to_map[:6], (2, 3)))
    corners = Transformer.from_crs(crs, area.crs, always_xy=True).transform(x, y)
    shapes = gpd.GeoSeries(shapely.polygons(np.stack(corners, axis=-1)), crs=area.crs)
    pixel_m2 = shapes.area.to_numpy() / (np.ptp(columns, axis=1) * np.ptp(rows, axis=1))
    factor = _PER_CELL[unit] if unit in _PER_CELL else _PER_M2[unit] * pixel_m2
    return schemas.PIXELS.conform(gpd.GeoDataFrame({"amount": total * factor}, geometry=shapes))


def _block_sums(values: Floats | Flags, side: int) -> Floats:
    """Add up squares of `side` by `side` pixels. Those at the right and lower edge may be smaller."""
    rows = np.add.reduceat(values, np.arange(0, values.shape[0], side), axis=0, dtype=float)
    return np.add.reduceat(rows, np.arange(0, values.shape[1], side), axis=1)
