"""Grade streets and blocks by the share of scenarios in which they get the network."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata.names import GRADES
from gisdata.schemas import studies as schemas
from pipeline.results.blocks import find_blocks
from pipeline.streets.rules import lies_along

# The shares from which a grade is the best, from which it is the second, and above which it is the third.
_VERY_LIKELY, _LIKELY, _UNLIKELY = 0.9, 0.5, 0.1


def grade_of(share: "pd.Series[float]") -> "pd.Series[str]":
    """Return the four grades of section 19 of Germany's heat planning act, which itself sets no thresholds."""
    share = share.round(9)
    grades = np.select([share >= _VERY_LIKELY, share >= _LIKELY, share > _UNLIKELY], GRADES[:3], GRADES[3])
    return pd.Series(grades, share.index)


def grade(
    streets: gpd.GeoDataFrame, buildings: gpd.GeoDataFrame, networks: Sequence[gpd.GeoDataFrame]
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the graded streets and blocks. `networks` has each scenario's pipes.

    A block gets the network if at least half of its heat lies along a pipe.
    """
    has_pipe = pd.concat([_has_pipe(streets, pipes) for pipes in networks], axis=1, ignore_index=True)
    heated = buildings[buildings["heat_demand_kwh"] > 0].reset_index(drop=True)
    shapes, block = find_blocks(heated, streets)
    is_served = has_pipe.set_axis(streets["edge_id"]).reindex(heated["edge_id"].fillna(-1), fill_value=False)
    kwh = heated["heat_demand_kwh"].groupby(block).sum()
    served_kwh = is_served.mul(heated["heat_demand_kwh"].to_numpy(), axis=0).groupby(block).sum()
    blocks = gpd.GeoDataFrame({"block_id": kwh.index, "heat_demand_kwh": kwh}, geometry=shapes, crs=shapes.crs)
    blocks["building_count"] = np.bincount(block)
    return (
        schemas.GRADED_STREETS.conform(_graded(streets, has_pipe)),
        schemas.GRADED_BLOCKS.conform(_graded(blocks, served_kwh.ge(kwh / 2, axis=0))),
    )


def _graded(features: gpd.GeoDataFrame, gets_network: pd.DataFrame) -> gpd.GeoDataFrame:
    share = gets_network.mean(axis=1)
    return features.assign(scenario_share=share, grade=grade_of(share))


def _has_pipe(streets: gpd.GeoDataFrame, pipes: gpd.GeoDataFrame) -> "pd.Series[bool]":
    """A scenario with another street graph is matched by place."""
    pipes = pipes.to_crs(streets.crs)
    lines = streets.normalize().to_wkb()
    piped = pipes.normalize().to_wkb()
    return pd.Series(lines.isin(piped)) if piped.isin(lines).all() else lies_along(streets, pipes)
