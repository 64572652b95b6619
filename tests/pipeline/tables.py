"""Small tables by schema, for the pipeline's tests."""

import geopandas as gpd
import pandas as pd

from tests.towns import CRS


def table(schema, *rows):
    """Each row is a geometry, or a geometry and some columns. The other columns are empty."""
    rows = [row if isinstance(row, tuple) else (row, {}) for row in rows]
    first = next(iter(schema.columns))
    frame = pd.DataFrame([{first: str(number)} | values for number, (_, values) in enumerate(rows)])
    geometry = gpd.GeoSeries([shape for shape, _ in rows], crs=CRS)
    return schema.conform(gpd.GeoDataFrame(frame.reindex(columns=list(schema.columns)), geometry=geometry))
