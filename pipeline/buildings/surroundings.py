"""What a building's shape and neighbourhood say about it."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Floats, Indices, centres
from gisdata.schemas import TEXT

_RADIUS_M = 100
WALL_GAP_M = 0.5
_URBAN_COVERAGE = 0.27
_ADDRESSED_SHARE = 0.4


def describe_surroundings(
    outlines: gpd.GeoDataFrame, land_use: gpd.GeoDataFrame, points: gpd.GeoDataFrame
) -> pd.DataFrame:
    """Return, for each outline:

    - `footprint_m2`, and `width_m`, the short side of the rectangle around it;
    - `attached`: it shares a wall;
    - `urban`: it is attached, and the ground within 100 m is built up like the blocks of a town centre;
    - `has_address`, and `addresses_are_mapped`: so has much of the built ground within 100 m;
    - `land_use`: that of the smallest area in which it lies.
    """
    shapes = outlines.geometry.to_numpy()
    footprint_m2 = shapely.area(shapes)
    tree = shapely.STRtree(shapes)

    own, other = tree.query(shapes, predicate="dwithin", distance=WALL_GAP_M)
    attached = np.bincount(own[own != other], minlength=len(shapes)) > 0

    has_address = outlines["house_number"].notna().to_numpy(copy=True)
    numbers = points.geometry[points["house_number"].notna()].to_numpy()
    has_address[tree.query_nearest(numbers, max_distance=2)[1]] = True

    pairs = KDTree(centres(outlines)).query_pairs(_RADIUS_M, output_type="ndarray")
    built_m2 = _sum_with_neighbours(footprint_m2, pairs)
    addressed_m2 = _sum_with_neighbours(footprint_m2 * has_address, pairs)

    rectangle = shapely.oriented_envelope(shapes)
    half_perimeter_m = shapely.length(rectangle) / 2
    side_difference_m = np.sqrt(np.maximum(half_perimeter_m**2 - 4 * shapely.area(rectangle), 0))
    return pd.DataFrame(
        {
            "footprint_m2": footprint_m2,
            "width_m": (half_perimeter_m - side_difference_m) / 2,
            "attached": attached,
            "urban": attached & (built_m2 >= _URBAN_COVERAGE * np.pi * _RADIUS_M**2),
            "has_address": has_address,
            "addresses_are_mapped": addressed_m2 > _ADDRESSED_SHARE * built_m2,
            "land_use": land_use_at(outlines, land_use),
        },
        index=outlines.index,
    )


def _sum_with_neighbours(values: Floats, pairs: Indices) -> Floats:
    first, second = pairs.T
    total = values + np.bincount(first, values[second], len(values))
    return total + np.bincount(second, values[first], len(values))


def land_use_at(outlines: gpd.GeoDataFrame, land_use: gpd.GeoDataFrame) -> "pd.Series[str]":
    """Return the use of the smallest area in which each outline lies."""
    largest_first = land_use.iloc[np.argsort(-land_use.area.to_numpy(), kind="stable")]
    area, building = outlines.representative_point().sindex.query(largest_first.geometry, predicate="contains")
    hits = pd.Series(largest_first["land_use"].to_numpy()[area], index=outlines.index[building], dtype=TEXT)
    return hits[~hits.index.duplicated(keep="last")].reindex(outlines.index)
