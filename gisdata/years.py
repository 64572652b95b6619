"""Figures that change over the years."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Years = NDArray[np.int64]


def over_years(points: Mapping[int, float], years: Years, *, before: float | None = None) -> NDArray[np.float64]:
    """Return a figure for each year: on a straight line between the points, and level outside them.

    A limit does not hold ahead of its first year, and gives `before` for those.
    """
    known = sorted(points)
    values: NDArray[np.float64] = np.interp(years, known, [points[year] for year in known], left=before)
    return values


def renovated_share(rate: NDArray[np.float64] | float, years: Years) -> NDArray[np.float64]:
    """Return the share of buildings renovated since the first year. Each year's rate holds until the next one."""
    added = np.broadcast_to(rate, years.shape)[:-1] * np.diff(years)
    return np.asarray(np.append(0, added.cumsum()).clip(max=1))
