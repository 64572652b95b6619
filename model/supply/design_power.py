"""The power that heaters and plants draw at the design temperature."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER, NETWORK, SOLAR_HEAT
from model.settings import Heater, HeatingCircuits, NetworkSettings
from model.solving.arrays import HOURS_PER_YEAR, Floats, column
from model.supply.conditions import unit_conditions
from model.supply.settings import Supply
from model.supply.technologies import efficiency_by_step
from model.supply.temperatures import building_supply_c


def design_hour(air_c: "pd.Series[float]", design_c: float) -> pd.DataFrame:
    """Return a dark hour at the design temperature, after a row for the mean of `air_c`, which sets the ground's."""
    return pd.DataFrame(
        {"hours": [len(air_c), 0], "temperature_c": [air_c.mean(), design_c], "month": 1, "irradiance_w_per_m2": 0}
    )


def heater_power_kw(
    heating: pd.DataFrame,
    buildings: pd.DataFrame,
    heaters: Mapping[str, Heater],
    circuits: HeatingCircuits,
    weather: pd.DataFrame,
) -> Floats:
    """Return what each row's heater draws. A heat pump gives what its unit can, and the heating rod the rest.

    power_kw = min(load_kw, unit_kw) / cop + max(load_kw - unit_kw, 0)

    Args:
        heating: By `building`, `year` and `technology`, its `share` of the building and its `heat_kwh`. `unit_kw` is
            the size of a unit for the whole building, and NaN for one that has no rod.
        buildings: By position, with `peak_kw`, `heat_demand_kwh`, `hot_water_kwh`, `use` and `age_class`.
        heaters: By technology.
        circuits: The temperatures that the buildings need.
        weather: From `design_hour`.
    """
    building = heating["building"].to_numpy(dtype=np.intp)
    hot_water_share = (column(buildings, "hot_water_kwh") / HOURS_PER_YEAR / column(buildings, "peak_kw")).clip(max=1)
    supply_c = building_supply_c(circuits, buildings, weather, hot_water_share[:, None])
    load_kw = _load_kw(heating, buildings)
    unit_kw = np.fmin(load_kw, column(heating, "share") * column(heating, "unit_kw"))
    technology, names = heating["technology"].factorize()
    power_kw = np.zeros(len(heating))
    for number, name in enumerate(names):
        if name in heaters and heaters[name].carrier == GRID_POWER:
            own = technology == number
            cop = efficiency_by_step(heaters[name], weather, supply_c)[building[own], -1]
            power_kw[own] = unit_kw[own] / cop + load_kw[own] - unit_kw[own]
    return power_kw


def _load_kw(heating: pd.DataFrame, buildings: pd.DataFrame) -> Floats:
    """The design load follows a year's heat, as that is renovated away. Collectors take nothing off it."""
    kwh = column(heating, "heat_kwh")
    group = heating.groupby(["building", "year"]).ngroup().to_numpy()
    own_share = column(heating, "share") * ~heating["technology"].isin([NETWORK]).to_numpy()
    solar_kwh = np.bincount(group, kwh * heating["technology"].isin([SOLAR_HEAT]).to_numpy())
    kwh = kwh + own_share * (solar_kwh / np.bincount(group, own_share).clip(min=1e-12))[group]
    kw_per_kwh = column(buildings, "peak_kw") / column(buildings, "heat_demand_kwh")
    return np.asarray(kwh * kw_per_kwh[heating["building"].to_numpy(dtype=np.intp)])


def plant_fuel_per_heat(units: pd.DataFrame, supply: Supply, network: NetworkSettings, weather: pd.DataFrame) -> Floats:
    """Return the kW of its carrier that each of the `UNITS` takes for a kW of heat. `weather` is from `design_hour`."""
    conditions, kind = unit_conditions(units, supply, network, weather)
    return np.asarray(1 / conditions.efficiency[kind, -1])
