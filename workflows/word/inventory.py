"""Today's heat demand as the act's inventory shows it. The plan's own layers have that of the target year."""

from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.geometry import M2_PER_HA
from pipeline.results.blocks import find_blocks, prevailing

_TODAY = "present_heat_demand_kwh"
_UNKNOWN = "unknown"


def heat_by(buildings: pd.DataFrame, column: str) -> list[dict[Any, Any]]:
    """Sum the heated buildings by a column, the most heat first. One that is known for none gives no rows."""
    heated = buildings[buildings[_TODAY] > 0]
    if heated[column].isna().all():
        return []
    sums = heated.groupby(heated[column].fillna(_UNKNOWN).rename("name")).agg(
        building_count=(_TODAY, "size"), floor_area_m2=("floor_area_m2", "sum"), heat_kwh=(_TODAY, "sum")
    )
    sums["share"] = sums["heat_kwh"] / sums["heat_kwh"].sum()
    return sums.sort_values("heat_kwh", ascending=False).reset_index().to_dict("records")


def blocks_today(buildings: gpd.GeoDataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the blocks with their heat density, and the `use` and `age_class` that have the most floor area."""
    heated = buildings[buildings[_TODAY] > 0]
    shapes, positions = find_blocks(heated, streets)
    block = pd.Series(positions, heated.index)
    blocks = gpd.GeoDataFrame(geometry=shapes)
    blocks["heat_density_mwh_per_ha"] = heated[_TODAY].groupby(block).sum() / 1000 / (shapes.area / M2_PER_HA)
    for column in ("use", "age_class"):
        blocks[column] = prevailing(heated[column], heated["floor_area_m2"].clip(lower=1), block)
    return blocks


def streets_today(buildings: pd.DataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the streets with their line density."""
    kwh = streets["edge_id"].map(buildings.groupby("edge_id")[_TODAY].sum()).fillna(0)
    return streets.assign(line_density_kwh_per_m=kwh / streets["length_m"])
