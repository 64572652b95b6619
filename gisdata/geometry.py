"""Names for array types, and small helpers on arrays of shapely geometries."""

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray

Geometries = NDArray[np.object_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

M2_PER_HA = 10_000
WGS84 = "EPSG:4326"
_EQUAL_AREA = "EPSG:6933"


def valid_areas(shapes: Geometries) -> Geometries:
    """Return each shape as a valid multipolygon: a bow-tie keeps both halves, and a line becomes empty."""
    shapes = shapes.copy()
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    pieces, owner = shapely.get_parts(shapes, return_index=True)
    parts, piece = shapely.get_parts(pieces, return_index=True)
    areal = shapely.area(parts) > 0
    areas = np.full(len(shapes), shapely.MultiPolygon(), dtype=object)
    if areal.any():
        shapely.multipolygons(parts[areal], indices=owner[piece][areal], out=areas)
    return areas


def area_km2(shape: shapely.Geometry) -> float:
    """Return the true size of an area in WGS 84."""
    return float(gpd.GeoSeries([shape], crs=WGS84).to_crs(_EQUAL_AREA).area.iloc[0] / 1e6)


def centres(frame: gpd.GeoDataFrame) -> Floats:
    """Return the x and y of each feature's centroid, one row each."""
    return np.asarray(shapely.get_coordinates(frame.centroid.to_numpy()), dtype=float)


def meets_any(shapes: Geometries, areas: Geometries) -> Flags:
    """Tell which shapes meet any of the areas, which is quicker than joining those."""
    meets = np.zeros(len(shapes), dtype=bool)
    meets[shapely.STRtree(shapes).query(areas, predicate="intersects")[1]] = True
    return meets


def numbered(counts: Indices) -> tuple[Indices, Indices]:
    """Return each item's group and its number in that group, for groups of these sizes: [2, 1] gives 0 0 1, 0 1 0."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def grid_points(x: NDArray[np.number], y: NDArray[np.number]) -> Floats:
    """Return every combination of an x and a y, one row each."""
    return np.stack(np.meshgrid(x, y), axis=-1, dtype=float).reshape(-1, 2)
