"""What may be published of the loads on the power grid and the gas grid."""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.geometry import valid_areas
from gisdata.names import MEASURED
from gisdata.schemas.other_grids import PUBLIC_BLOCK_GRIDS
from pipeline.results.blocks import count_by
from pipeline.results.disclosure import BLOCK_REACH_M, merge_small, publishable_with_subsets
from pipeline.results.grid_disclosure import grid_subsets
from workflows.outputs.other_grids import OtherGrids
from workflows.solve.pathway.layers import Staged

# What the withheld blocks add to the town's totals.
_SUMS = ["electric_heaters", "power_peak_kw", "added_peak_kw", "gas_kwh", "green_gas_kwh", "gas_customers"]
_ASSUMED = {"assumed_peak_share": 1, "assumed_gas_share": 1}


def public_grids(
    staged: Staged,
    energy: pd.DataFrame,
    shapes: gpd.GeoSeries,
    block: "pd.Series[int]",
    sites: gpd.GeoDataFrame,
    least: int,
) -> tuple[OtherGrids, pd.DataFrame]:
    """Return the grids by areas of whole blocks, and by `year` what is withheld. An area is the same in all years.

    The shares that are assumed are rounded, or they would give away the buildings that are known.

    Args:
        staged: The plan in all its detail.
        energy: Its rows, with rare kinds of heating counted as the commonest.
        shapes: The published blocks.
        block: Each building's position in those.
        sites: Those that may be published.
        least: The number of addresses that a figure must cover.
    """
    heated = staged.heated
    facts = heated[["address_count"]].assign(
        is_measured=heated["demand_basis"].isin([MEASURED]), is_known=heated["heating_today"].notna()
    )
    counts = count_by(heated, block)["address_count"].to_numpy()
    subsets = grid_subsets(energy, facts, block.to_numpy(), staged.years)
    group = merge_small(shapes.to_numpy(), counts, least, BLOCK_REACH_M, subsets)
    number = np.unique(group, return_inverse=True)[1]
    area = number[block.to_numpy()]
    merged = shapes.to_frame("geometry").dissolve(number).geometry
    merged = gpd.GeoSeries(valid_areas(merged.to_numpy()), crs=shapes.crs)
    grids = staged.design_day.grids(energy, merged, area, sites, staged.years)

    area_counts = np.bincount(area, heated["address_count"]).astype(np.int64)
    is_shown = publishable_with_subsets(area_counts, grid_subsets(energy, facts, area, staged.years), least)
    blocks = grids.blocks.assign(address_count=area_counts[grids.blocks["block_id"]])
    shown = is_shown[blocks["block_id"]]
    sums = ["building_count", "address_count", *(_SUMS if is_shown.any() else [])]
    withheld = pd.DataFrame(blocks[~shown]).groupby("year", as_index=False)[sums].sum()
    public = OtherGrids(PUBLIC_BLOCK_GRIDS.conform(blocks[shown].round(_ASSUMED)), sites, grids.town.round(_ASSUMED))
    return public, withheld.assign(layer=PUBLIC_BLOCK_GRIDS.name)
