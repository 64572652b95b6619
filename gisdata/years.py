"""Figures that change over the years."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Years = NDArray[np.int64]


def over_years(points: Mapping[int, float], years: Years, *, before: float | None = None) -> NDArray[np.float64]:
    """Return a figure for each year: on a straight line between the points, and level outside them.

    Args:
        points: The figure in some calendar years.
        years: The calendar years that are asked for.
        before: The figure ahead of the first point, such as infinity for a cap that does not hold yet.
    """
    known = sorted(points)
    return np.asarray(np.interp(years, known, [points[year] for year in known], left=before))


def renovated_share(rate: NDArray[np.float64] | float, years: Years) -> NDArray[np.float64]:
    """Return the share of buildings renovated since the first year.

    Args:
        rate: The share renovated in a calendar year: one for all years, or one for each, which holds until the next.
        years: Calendar years, in rising order.
    """
    added = np.broadcast_to(rate, years.shape)[:-1] * np.diff(years)
    return np.asarray(np.append(0, added.cumsum()).clip(max=1))
