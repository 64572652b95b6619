"""Group buildings into patches, the units whose heating the optimiser chooses."""

import pandas as pd

from gisdata import schemas
from pipeline.demand import total_demand


def patch_ids(buildings: pd.DataFrame) -> "pd.Series[int]":
    """Number the heated buildings by the cell and edge that they share. Unheated ones get no number."""
    heated = buildings[buildings["heat_demand_kwh"] > 0]
    return heated.groupby(["cell_id", "edge_id"], dropna=False).ngroup().reindex(buildings.index).astype("Int64")


def make_patches(buildings: pd.DataFrame) -> pd.DataFrame:
    """Return the patches. `buildings` has their `cell_id`, `edge_id` and `connection_m`."""
    patch_id = patch_ids(buildings).rename("patch_id")
    places = buildings.groupby(patch_id).agg({"cell_id": "first", "edge_id": "first", "connection_m": "sum"})
    return schemas.PATCHES.conform(places.join(total_demand(buildings, patch_id)).reset_index())
