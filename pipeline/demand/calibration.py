"""Find the factors that bring the estimates to a known total or to a map of heat density.

Measured demands are never scaled: the estimates make up the remainder.
"""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.errors import InputError
from gisdata.names import MEASURED

# A larger pixel on the area's border holds the neighbours' heat too.
_LARGEST_WHOLE_PIXEL_M2 = 250**2


@dataclass(frozen=True)
class Fit:
    """A factor for each building that is scaled, and the heat of the pixels near which there is no building."""

    factor: "pd.Series[float]"
    unplaced_kwh: float = 0


def fit_to_total(buildings: gpd.GeoDataFrame, total_kwh: float) -> Fit:
    """Scale all estimates by one factor, so that the heat demand adds up to `total_kwh` a year."""
    is_estimate = _is_estimate(buildings)
    measured_kwh = buildings.loc[~is_estimate, "heat_demand_kwh"].sum()
    if measured_kwh >= total_kwh or not is_estimate.any():
        raise InputError(
            f"calibration.total_kwh is {total_kwh:,.0f}, and the measured demands of {measured_kwh:,.0f} kWh leave "
            "no estimate to scale to it.\nCheck that it is in kWh, or set it to null."
        )
    return Fit(_factors(buildings, pd.Series(0, index=buildings.index), pd.Series([total_kwh])))


def fit_to_pixels(buildings: gpd.GeoDataFrame, pixels: gpd.GeoDataFrame, area: shapely.Geometry) -> Fit:
    """Scale the buildings whose centroid lies in a pixel to its heat. Where the map has no data, they stay.

    The heat of a pixel without a centroid goes to the nearest heated building, within the width of a pixel.

    Args:
        pixels: `schemas.PIXELS`, with each one's heat as `amount` in kWh a year.
        area: The planning area, in the buildings' system.
    """
    heated = buildings[(buildings["heat_demand_kwh"] > 0) | (buildings["demand_basis"] == MEASURED)]
    shapes = pixels.geometry.to_numpy()
    kwh = pixels["amount"].to_numpy()
    pixel_m2 = shapely.area(shapes[0])
    shapely.prepare(area)
    if pixel_m2 > _LARGEST_WHOLE_PIXEL_M2:
        kwh = kwh * shapely.area(shapely.intersection(shapes, area)) / shapely.area(shapes)
    building, pixel = shapely.STRtree(shapes).query(heated.centroid.to_numpy(), predicate="intersects")
    # A building outside the map's data forms a group of its own, numbered after the pixels.
    group = len(shapes) + np.arange(len(heated))
    group[building] = pixel

    is_empty = ~np.isin(np.arange(len(shapes)), group) & (kwh > 0)
    empty = np.flatnonzero(is_empty & shapely.contains(area, shapely.centroid(shapes)))
    (found, nearest), distance_m = shapely.STRtree(heated.geometry.to_numpy()).query_nearest(
        shapes[empty], max_distance=np.sqrt(pixel_m2), return_distance=True, all_matches=False
    )
    moved = (group[nearest] < len(shapes)) | (distance_m == 0)
    held = np.unique(group[group < len(shapes)])
    targets = pd.Series(np.append(kwh[held], kwh[empty[found[moved]]]), index=np.append(held, group[nearest[moved]]))
    factor = _factors(heated, pd.Series(group, index=heated.index), targets.groupby(level=0).sum())
    return Fit(factor.reindex(buildings.index), float(np.delete(kwh[empty], found[moved]).sum()))


def _is_estimate(buildings: pd.DataFrame) -> "pd.Series[bool]":
    return (buildings["demand_basis"] != MEASURED) & (buildings["heat_demand_kwh"] > 0)


def _factors(buildings: pd.DataFrame, group: "pd.Series[int]", target_kwh: "pd.Series[float]") -> "pd.Series[float]":
    is_estimate = _is_estimate(buildings)
    estimated_kwh = buildings["heat_demand_kwh"].where(is_estimate, 0).groupby(group).transform("sum")
    measured_kwh = buildings["heat_demand_kwh"].mask(is_estimate, 0).groupby(group).transform("sum")
    factor: pd.Series[float] = (group.map(target_kwh) - measured_kwh).clip(lower=0) / estimated_kwh
    return factor.where(is_estimate)
