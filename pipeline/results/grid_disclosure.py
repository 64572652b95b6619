"""The subsets of a block's buildings that its loads on the other grids tell apart."""

from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata.geometry import Flags, Floats, Indices
from gisdata.names import GRID_POWER, PIPED_GASES

_LEAST_SHARE = 1e-9


def grid_subsets(heating: pd.DataFrame, buildings: pd.DataFrame, block: Indices, years: list[int]) -> NDArray[np.int64]:
    """Return, by block, the subsets that `disclosure.too_few` takes.

    A figure covers the users of its carrier. Others follow by subtraction: those who do without it, from the block's
    heat; the known among either, from the assumed mix; and those who change, from two years. These give something
    away only if the user's data on a building is among them.

    Args:
        heating: By `building` and `year`, each heater's `carrier` and `share`.
        buildings: By position, the `address_count`, and whether the demand `is_measured` and the heater `is_known`.
        block: The number of each building's block, from 0.
        years: In rising order.
    """
    is_known = buildings["is_known"].to_numpy(dtype=bool)
    is_private = is_known | buildings["is_measured"].to_numpy(dtype=bool)
    subsets: list[tuple[Flags, Flags]] = []
    for carrier in (GRID_POWER, *PIPED_GASES):
        shares = _shares(heating[heating["carrier"].isin([carrier])], len(buildings), years)
        for uses in shares > _LEAST_SHARE:
            subsets.append((uses, uses))
            subsets += [(each, each & is_private) for each in (~uses, uses & is_known, ~uses & is_known)]
        changes = [np.abs(later - earlier) > _LEAST_SHARE for earlier, later in combinations(shares, 2)]
        subsets += [(each, each & is_private) for each in changes]
    addresses = buildings["address_count"].to_numpy()
    sums = [[np.bincount(block, members * addresses), np.bincount(block, telling)] for members, telling in subsets]
    return np.array(sums, dtype=np.int64).transpose(2, 0, 1)


def _shares(rows: pd.DataFrame, building_count: int, years: list[int]) -> Floats:
    """Return the rows' shares by year and building."""
    shares = np.zeros((len(years), building_count))
    where = np.searchsorted(years, rows["year"]), rows["building"].to_numpy(dtype=np.intp)
    np.add.at(shares, where, rows["share"].to_numpy(dtype=float))
    return shares
