"""Estimate the floor area, annual heat and peak load of each building."""

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gisdata import schemas
from gisdata.supply_names import UNHEATED
from pipeline.settings import DemandSettings
from pipeline.storeys import estimate_storeys
from pipeline.surroundings import describe_surroundings
from pipeline.uses import infer_uses


def estimate_demand(
    outlines: gpd.GeoDataFrame, land_use: gpd.GeoDataFrame, points: gpd.GeoDataFrame, settings: DemandSettings
) -> gpd.GeoDataFrame:
    """Return the buildings with their demand, by thesis (4.2) to (4.4).

    floor_area_m2 = footprint_m2 * storeys * heated_share(storeys)
    heat_demand_kwh = floor_area_m2 * heat_kwh_per_m2[use]
    """
    around = describe_surroundings(outlines, land_use, points)
    uses = infer_uses(outlines, around, points)
    storeys = estimate_storeys(outlines, uses["use"], around, storey_height_m=settings.storey_height_m)
    buildings = outlines.join([uses, storeys, around["footprint_m2"]])

    figures = pd.DataFrame({use: per_m2.model_dump() for use, per_m2 in settings.uses.items()}).T
    per_m2 = figures[["heat_kwh_per_m2", "peak_w_per_m2", "power_kwh_per_m2"]].astype(float)
    per_m2 = per_m2.reindex(buildings["use"], fill_value=0).set_axis(buildings.index)
    gross_m2 = buildings["footprint_m2"] * buildings["storeys"]
    floor_area_m2 = gross_m2 * heated_share(buildings["storeys"].to_numpy()) * (uses["use"] != UNHEATED)
    heat_demand_kwh = floor_area_m2 * per_m2["heat_kwh_per_m2"]
    address = (buildings["street"].fillna("") + " " + buildings["house_number"]).str.strip()
    return schemas.DEMAND.conform(
        buildings.assign(
            address=address,
            floor_area_m2=floor_area_m2,
            heat_demand_kwh=heat_demand_kwh,
            peak_kw=floor_area_m2 * per_m2["peak_w_per_m2"] / 1000 * (heat_demand_kwh > 0),
            power_demand_kwh=floor_area_m2 * per_m2["power_kwh_per_m2"],
        )
    )


def heated_share(storeys: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the share of gross floor area that is neither wall nor unheated room: thesis (4.1)."""
    return np.select([storeys < 4, storeys < 7], [0.75, 0.80], default=0.85)


def total_demand(buildings: pd.DataFrame, by: "pd.Series[str] | pd.Series[int]") -> pd.DataFrame:
    """Sum the heated buildings by a key: `building_count`, `heat_demand_kwh` and `peak_kw`."""
    demand = buildings[["heat_demand_kwh", "peak_kw"]].assign(building_count=buildings["heat_demand_kwh"] > 0)
    return pd.DataFrame(demand).groupby(by).sum()
