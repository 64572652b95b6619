"""Find the houses that the numbers of an interpolation line belong to."""

import numpy as np
import shapely

from gisdata.geometry import Geometries, Indices

ON_OUTLINE_M = 2
# A line may run along the front gardens.
_BESIDE_M = 12


def houses_along(line: shapely.LineString, houses: Geometries, number_count: int) -> dict[int, int]:
    """Return the index of its house for each number that clearly has one, by the number's place on the line.

    As many houses as numbers are counted off. With fewer, a number goes to the house at its share of the length.
    With more, some house has no number of the line, and nothing tells which.

    Args:
        line: From the first number to the last, in metres.
        houses: The outlines near it, in metres.
        number_count: The numbers, with both ends.
    """
    row = _row(line, houses)
    if not 0 < len(row) <= number_count:
        return {}
    corners_m = [line.project(shapely.points(shapely.get_coordinates(house))) for house in houses[row]]
    start_m = np.array([along_m.min() for along_m in corners_m])
    end_m = np.array([along_m.max() for along_m in corners_m])
    if len(row) == number_count:
        order = np.argsort(start_m + end_m)
        is_one_row = (start_m[order][1:] >= end_m[order][:-1] - ON_OUTLINE_M).all()
        return dict(enumerate(row[order].tolist())) if is_one_row else {}
    hosts = {}
    for place, along_m in enumerate(np.linspace(0, line.length, number_count)):
        is_there = (start_m - ON_OUTLINE_M <= along_m) & (along_m <= end_m + ON_OUTLINE_M)
        if is_there.sum() == 1:
            hosts[place] = int(row[is_there][0])
    return hosts


def _row(line: shapely.LineString, houses: Geometries) -> Indices:
    """Return the houses that the line touches, or else those beside it if they are all on one side."""
    touched = np.flatnonzero(shapely.dwithin(houses, line, ON_OUTLINE_M))
    if len(touched):
        return touched
    strips = [line.buffer(width_m, single_sided=True) for width_m in (_BESIDE_M, -_BESIDE_M)]
    left, right = (np.flatnonzero(shapely.intersects(houses, strip)) for strip in strips)
    if len(left) and len(right):
        return np.empty(0, dtype=np.intp)
    return left if len(left) else right
