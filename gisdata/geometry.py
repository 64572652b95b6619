"""Names for array types, and small helpers on arrays of shapely geometries."""

from collections.abc import Callable

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import CRS, Transformer

Geometries = NDArray[np.object_]
Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
Bounds = tuple[float, float, float, float]

M2_PER_HA = 10_000
M_PER_DEGREE = 111_000
WGS84 = "EPSG:4326"
_EQUAL_AREA = "EPSG:6933"


def valid_areas(shapes: Geometries) -> Geometries:
    """Return each shape as a valid multipolygon: a bow-tie keeps both halves, and a line becomes empty."""
    shapes = shapes.copy()
    invalid = ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    parts, owner = single_parts(shapes)
    areal = shapely.area(parts) > 0
    areas = np.full(len(shapes), shapely.MultiPolygon(), dtype=object)
    if areal.any():
        shapely.multipolygons(parts[areal], indices=owner[areal], out=areas)
    # The members of a valid collection may overlap.
    collections = np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION)
    overlapping = collections[~shapely.is_valid(areas[collections])]
    if len(overlapping):
        areas[overlapping] = valid_areas(areas[overlapping])
    return areas


def single_parts(shapes: Geometries) -> tuple[Geometries, Indices]:
    """Return the shapes' points, lines and polygons, however deeply nested, and the position of each one's shape."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, whole = shapely.get_parts(parts, return_index=True)
        owner = owner[whole]
    return parts, owner


def moved(shapes: Geometries, move: Callable[[Floats], Floats]) -> Geometries:
    """Return the shapes with the x and y that `move` makes of theirs, one row each. Heights stay as they are."""

    def with_heights(points: Floats) -> Floats:
        return np.column_stack([move(points[:, :2]), points[:, 2:]])

    return np.asarray(shapely.transform(shapes, with_heights, include_z=None))


def reprojected(shapes: Geometries, source: CRS | str, target: CRS | str) -> Geometries:
    """Return the shapes in another system. Heights stay as they are, so a placeholder for one does no harm."""
    transformer = Transformer.from_crs(source, target, always_xy=True)
    return moved(shapes, lambda xy: np.column_stack(transformer.transform(xy[:, 0], xy[:, 1])))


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
