"""What may be published of the loads on the power grid and the gas grid."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER, MEASURED, PIPED_GASES
from gisdata.schemas.other_grids import PUBLIC_BLOCK_GRIDS
from pipeline.results.blocks import count_by
from pipeline.results.disclosure import publishable
from pipeline.results.grid_disclosure import Blocks, pooled_heating
from workflows.solve.pathway.layers import Staged
from workflows.stages.other_grids import OtherGrids

# What the withheld blocks add to the town's totals.
_SUMS = [
    "building_count", "address_count", "electric_heaters", "power_peak_kw", "added_peak_kw", "gas_kwh",
    "green_gas_kwh", "gas_customers",
]  # fmt: skip
_ASSUMED = {"assumed_peak_share": 1, "assumed_gas_share": 1}


def public_grids(
    staged: Staged,
    energy: pd.DataFrame,
    shapes: gpd.GeoSeries,
    block: "pd.Series[int]",
    sites: gpd.GeoDataFrame,
    least: int,
) -> tuple[OtherGrids, pd.DataFrame]:
    """Return the grids of the published blocks, and by `year` what is withheld.

    The shares that are assumed are rounded, or they would give away the buildings that are known.

    Args:
        staged: The plan in all its detail.
        energy: Its rows, with rare kinds of heating counted as the commonest.
        shapes: The merged blocks.
        block: Each building's position in those.
        sites: Those that may be published.
        least: The number of addresses that a figure must cover.
    """
    heated, day = staged.heated, staged.design_day
    facts = heated[["address_count", "heat_demand_kwh"]].assign(
        is_measured=heated["demand_basis"].isin([MEASURED]), is_known=heated["heating_today"].notna()
    )
    counts = count_by(heated, block)["address_count"]
    blocks = Blocks(facts, np.asarray(block, dtype=np.intp), publishable(counts, least).to_numpy(), least)
    heating, pools = pooled_heating(day.with_power(energy), blocks, staged.years)
    grids = day.grids(heating, shapes, blocks.block, sites, staged.years)
    rows = grids.blocks.assign(
        address_count=grids.blocks["block_id"].map(counts),
        power_pooled=pools[GRID_POWER].ravel(),
        gas_pooled=np.any([pools[carrier] for carrier in PIPED_GASES], axis=0).ravel(),
    )
    is_shown = blocks.is_shown[rows["block_id"]]
    shown = PUBLIC_BLOCK_GRIDS.conform(rows[is_shown].round(_ASSUMED))
    withheld = pd.DataFrame(rows[~is_shown]).groupby("year", as_index=False)[_SUMS].sum()
    public = replace(grids, blocks=shown, town=grids.town.round(_ASSUMED))
    return public, withheld.assign(layer=PUBLIC_BLOCK_GRIDS.name)
