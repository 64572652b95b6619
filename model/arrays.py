"""Names for the array types that the optimisers pass around."""

import itertools

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

HOURS_PER_YEAR = 8760


def members(group_of: Indices, group_count: int) -> list[list[int]]:
    """Return, for each group, the positions at which `group_of` names it."""
    order = np.argsort(group_of, kind="stable")
    bounds = np.searchsorted(group_of[order], np.arange(group_count + 1))
    return [order[start:end].tolist() for start, end in itertools.pairwise(bounds)]
