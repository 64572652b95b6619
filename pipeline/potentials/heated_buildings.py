"""The heated buildings as the optimiser takes them, each with its part of its cell's potentials."""

import numpy as np
import pandas as pd

from gisdata.schemas import project as schemas


def heated_buildings(buildings: pd.DataFrame, potentials: pd.DataFrame, limits: pd.DataFrame) -> pd.DataFrame:
    """Return the heated ones of the placed `buildings`, in their order. An empty limit is no limit.

    `potentials` follows `BUILDING_POTENTIALS`, and `limits` has each cell's `roof_m2` and `ground_heat_kwh`. Roofs
    are shared out by footprint.
    """
    heated = pd.DataFrame(buildings[buildings["heat_demand_kwh"] > 0])
    heated = heated.merge(potentials, on="building_id", how="left").join(limits, on="cell_id")
    roof_share = heated["footprint_m2"] / heated.groupby("cell_id")["footprint_m2"].transform("sum")
    heated["roof_m2"] *= roof_share.fillna(0)
    heated["ground_heat_kwh"] *= heated["ground_share"]
    heated["outdoor_unit_max_kw"] = outdoor_unit_max_kw(heated)
    return schemas.HEATED_BUILDINGS.conform(heated)


def outdoor_unit_max_kw(buildings: pd.DataFrame) -> "pd.Series[float]":
    """Return the largest outdoor unit that has a place. What the user says wins."""
    own_max_kw = buildings["own_air_heat_pump_fits"].map({1: np.inf, 0: 0})
    return own_max_kw.fillna(buildings["outdoor_unit_max_kw"]).astype(float)
