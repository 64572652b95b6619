"""Pool the blocks whose load on a grid would give a few of their buildings away.

A figure covers the users of its carrier. Other subsets follow by subtraction: those who do without gas, from the
block's heat; the known heaters, from the assumed mix; and those who change, from two years. These give something
away only if the user's data on a building is among them.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.geometry import Flags, Floats, Indices
from gisdata.names import GRID_POWER, PIPED_GASES

_LEAST_SHARE = 1e-9


@dataclass(frozen=True)
class Blocks:
    """The published blocks, and the buildings in them."""

    buildings: pd.DataFrame
    """`address_count`, `heat_demand_kwh`, whether that `is_measured`, and whether the heater `is_known`."""
    block: Indices
    """The number of each building's block, from 0."""
    is_shown: Flags
    """By block."""
    least: int
    """The number of addresses that a figure must cover."""

    def sums(self, amounts: Floats | Flags) -> Floats:
        """Add up by block."""
        return np.bincount(self.block, amounts).astype(float)

    def subsets(self, members: list[Flags], *, is_always_telling: bool = False) -> Floats:
        """Return, by block and subset, its addresses, and then its buildings that have something to give away."""
        addresses = self.buildings["address_count"].to_numpy()
        is_telling = self.buildings[["is_known", "is_measured"]].any(axis=1).to_numpy() | is_always_telling
        sums = [[self.sums(each * addresses), self.sums(each & is_telling)] for each in members]
        return np.reshape(sums, (len(members), 2, len(self.is_shown))).transpose(2, 0, 1)

    def too_few(self, subsets: Floats) -> Flags:
        """Tell the subsets that give something away."""
        return np.asarray((subsets[..., 0] < self.least) & (subsets[..., 1] > 0))


def pooled_heating(heating: pd.DataFrame, blocks: Blocks, years: list[int]) -> tuple[pd.DataFrame, dict[str, Flags]]:
    """Return the rows on either grid, and for each carrier whether it is pooled, by block and year.

    A pool's heaters are spread over its blocks by their buildings, and its energy and power by their heat, both of
    which are published. So the town's totals stay as they are.

    Args:
        heating: As `other_grids` takes it.
        blocks: The published blocks.
        years: In rising order. The first is today.
    """
    rows, pools = [], {}
    for carrier in (GRID_POWER, *PIPED_GASES):
        own = heating[heating["carrier"].isin([carrier])]
        building, year = own["building"].to_numpy(dtype=np.intp), np.searchsorted(years, own["year"])
        shares = np.zeros((len(years), len(blocks.block)))
        np.add.at(shares, (year, building), own["share"].to_numpy(dtype=float))
        pools[carrier] = _pools(shares, blocks, is_gas=carrier != GRID_POWER)
        is_pooled = pools[carrier][blocks.block[building], year]
        rows.append(own[~is_pooled])
        for _, pool in own[is_pooled].groupby(["year", "assumed"]):
            is_member = pools[carrier][:, years.index(pool["year"].iloc[0])]
            rows.append(_spread(pool, blocks, is_member))
    columns = ["building", "year", "carrier", "share", "final_energy_kwh", "power_kw", "assumed"]
    return pd.concat([each[columns] for each in rows], ignore_index=True), pools


def _pools(shares: Floats, blocks: Blocks, *, is_gas: bool) -> Flags:
    """Tell by block and year what is pooled. Today comes first, then the last year, and then those between."""
    is_known = blocks.buildings["is_known"].to_numpy(dtype=bool)
    is_pooled = np.zeros((len(blocks.is_shown), len(shares)), dtype=bool)
    order = [0, len(shares) - 1, *range(1, len(shares) - 1)]
    for place, year in enumerate(order):
        uses = shares[year] > _LEAST_SHARE
        # Of power only today's tells more: a later peak is no fixed multiple of the heat, and its heater is not there.
        has_others = uses.any() and (is_gas or year == 0)
        others = [~uses, uses & is_known, ~uses & is_known] if has_others else []
        own = np.hstack([blocks.subsets([uses], is_always_telling=True), blocks.subsets(others)])
        earlier = order[:place]
        changes = blocks.subsets([np.abs(shares[year] - shares[each]) > _LEAST_SHARE for each in earlier])
        tells_change = (blocks.too_few(changes) & ~is_pooled[:, earlier]).any(axis=1)
        tells_own = blocks.too_few(own).any(axis=1) & (blocks.sums(uses) > 0)
        must_pool = ~blocks.is_shown | tells_own | tells_change
        is_pooled[:, year] = _large_enough(must_pool, np.hstack([own, changes]), blocks)
    return is_pooled


def _large_enough(is_pooled: Flags, subsets: Floats, blocks: Blocks) -> Flags:
    """The town's total gives the pool's. So the smallest blocks that help join it, or else all do."""
    is_pooled = is_pooled.copy()
    size = blocks.sums(blocks.buildings["address_count"].to_numpy())
    while (is_lacking := blocks.too_few(subsets[is_pooled].sum(axis=0))).any():
        helping = np.flatnonzero(~is_pooled & (subsets[:, is_lacking, 0] > 0).any(axis=1))
        if not len(helping):
            return np.ones(len(is_pooled), dtype=bool)
        is_pooled[helping[size[helping].argmin()]] = True
    return is_pooled


def _spread(pool: pd.DataFrame, blocks: Blocks, is_member: Flags) -> pd.DataFrame:
    """Return a row for each block of the pool, under its first building."""
    count = np.bincount(blocks.block)[is_member]
    kwh = blocks.sums(blocks.buildings["heat_demand_kwh"].to_numpy())[is_member]
    return pd.DataFrame(
        {
            "building": np.unique(blocks.block, return_index=True)[1][is_member],
            **{name: pool[name].iloc[0] for name in ("year", "carrier", "assumed")},
            "share": pool["share"].sum() * count / count.sum(),
            "final_energy_kwh": pool["final_energy_kwh"].sum() * kwh / kwh.sum(),
            "power_kw": pool["power_kw"].sum() * kwh / kwh.sum(),
        }
    )
