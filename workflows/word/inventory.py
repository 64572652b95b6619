"""Today's heat demand as the act's inventory shows it. The plan's own layers have that of the target year."""

from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.geometry import M2_PER_HA
from gisdata.names import MEASURED
from pipeline.results.blocks import find_blocks, prevailing

_TODAY = "present_heat_demand_kwh"
_UNKNOWN, _JOINED = "unknown", "joined"


def heat_by(buildings: pd.DataFrame, column: str, fewest: int) -> list[dict[Any, Any]]:
    """Sum the heated buildings by a column, the most heat first. One that is known for none gives no rows.

    A row with a meter reading stands for at least `fewest` buildings, or else it is joined to the next smallest.
    """
    heated = buildings[buildings[_TODAY] > 0]
    if heated[column].isna().all():
        return []
    names = _joined(heated[column].fillna(_UNKNOWN), heated["demand_basis"].isin([MEASURED]), fewest)
    sums = heated.groupby(names.rename("name")).agg(
        building_count=(_TODAY, "size"), floor_area_m2=("floor_area_m2", "sum"), heat_kwh=(_TODAY, "sum")
    )
    sums["share"] = sums["heat_kwh"] / sums["heat_kwh"].sum()
    return sums.sort_values("heat_kwh", ascending=False).reset_index().to_dict("records")


def _joined(names: "pd.Series[str]", is_measured: "pd.Series[bool]", fewest: int) -> "pd.Series[str]":
    counts = names.value_counts().sort_index().sort_values(kind="stable")
    telling = [name for name in names[is_measured].unique() if counts[name] < fewest]
    for name in counts.index.drop(telling):
        if not telling or counts[telling].sum() >= fewest:
            break
        telling.append(name)
    return names.mask(names.isin(telling), _JOINED)


def blocks_today(buildings: gpd.GeoDataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the blocks with their heat density, and the `use` and `age_class` that have the most floor area.

    A block has no age if that of most of its floor area is not known, since maps tend to date only the monuments.
    """
    heated = buildings[buildings[_TODAY] > 0]
    shapes, positions = find_blocks(heated, streets)
    block = pd.Series(positions, heated.index)
    blocks = gpd.GeoDataFrame(geometry=shapes)
    blocks["heat_density_mwh_per_ha"] = heated[_TODAY].groupby(block).sum() / 1000 / (shapes.area / M2_PER_HA)
    size_m2 = heated["floor_area_m2"].clip(lower=1)
    blocks["use"] = prevailing(heated["use"], size_m2, block)
    known_share = size_m2.where(heated["age_class"].notna(), 0).groupby(block).sum() / size_m2.groupby(block).sum()
    blocks["age_class"] = (
        prevailing(heated["age_class"], size_m2, block).reindex(blocks.index).where(known_share >= 0.5)
    )
    return blocks


def streets_today(buildings: pd.DataFrame, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the streets with their line density."""
    kwh = streets["edge_id"].map(buildings.groupby("edge_id")[_TODAY].sum()).fillna(0)
    return streets.assign(line_density_kwh_per_m=kwh / streets["length_m"])
