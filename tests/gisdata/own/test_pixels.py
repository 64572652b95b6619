import geopandas as gpd
import numpy as np
import pytest
import rasterio
import shapely

from gisdata.own import pixels
from tests.layers import UTM, X, Y


@pytest.mark.parametrize(("unit", "kwh_per_value"), [("kwh_per_cell", 1), ("kwh_per_m2", 100)])
def test_too_many_pixels_are_added_up_in_blocks_that_keep_the_total(tmp_path, monkeypatch, unit, kwh_per_value):
    monkeypatch.setattr(pixels, "_MOST_POLYGONS", 4)
    grid = {"width": 3, "height": 3, "crs": UTM, "transform": rasterio.Affine(10, 0, X, 0, -10, Y + 30)}
    with rasterio.open(tmp_path / "heat.tif", "w", count=1, dtype="int16", nodata=-1, **grid) as raster:
        raster.write(np.array([[1, 2, 3], [4, -1, 6], [7, 8, -1]]), 1)
    area = gpd.GeoSeries([shapely.box(X, Y, X + 30, Y + 30)], crs=UTM)

    blocks = pixels.read_pixels(tmp_path / "heat.tif", "raster", unit, area)

    assert (blocks["amount"] / kwh_per_value).tolist() == pytest.approx([1 + 2 + 4, 3 + 6, 7 + 8])
    assert blocks.area.tolist() == pytest.approx([400, 200, 200])
