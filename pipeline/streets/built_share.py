"""How densely the land around each street is built on."""

import geopandas as gpd
import numpy as np
import shapely

from gisdata.geometry import Floats, meets_any, numbered

_RADIUS_M = 50
_SAMPLES_PER_CIRCLE = 48
_CIRCLES_AT_ONCE = 2000
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def built_share(edges: gpd.GeoDataFrame, buildings: gpd.GeoDataFrame) -> Floats:
    """Return the share of the land within 50 m of each edge that the buildings cover.

    It is sampled in a circle around every 50 m of the edge, so land near the street counts most.
    """
    lines = edges.geometry.to_numpy()
    counts = np.maximum(np.round(shapely.length(lines) / _RADIUS_M), 1).astype(int)
    edge, number = numbered(counts)
    middles = shapely.line_interpolate_point(lines[edge], (number + 0.5) / counts[edge], normalized=True)
    shares = np.zeros(len(edge))
    for first in range(0, len(edge), _CIRCLES_AT_ONCE):
        some = slice(first, first + _CIRCLES_AT_ONCE)
        samples = shapely.points((shapely.get_coordinates(middles[some])[:, None] + _spiral()).reshape(-1, 2))
        shares[some] = meets_any(samples, buildings.geometry.to_numpy()).reshape(-1, _SAMPLES_PER_CIRCLE).mean(axis=1)
    return np.asarray(np.bincount(edge, shares, len(lines)) / counts, dtype=float)


def _spiral() -> Floats:
    """Return points that fill the circle evenly and, unlike a lattice, do not line up with a row of houses."""
    number = np.arange(_SAMPLES_PER_CIRCLE)
    radius_m = _RADIUS_M * np.sqrt((number + 0.5) / _SAMPLES_PER_CIRCLE)
    angle = _GOLDEN_ANGLE * number
    return np.column_stack([radius_m * np.cos(angle), radius_m * np.sin(angle)])
