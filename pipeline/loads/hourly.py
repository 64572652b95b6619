"""The hourly load of a whole town, which is far smoother than that of any of its buildings."""

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from gisdata.geometry import Floats
from pipeline.demand.climate import COOLING_BASE_C
from pipeline.demand.estimate import MOST_FULL_LOAD_HOURS
from pipeline.settings import DemandSettings, LoadSettings

# Windows and fresh air pass this share of a change in the weather on at once.
_PROMPT_SHARE = 0.25
# Buildings start heating at different temperatures, and at different times of the morning.
_LIMIT_SPREAD_K = 3
_CLOCK_SPREAD_H = 1.5
# The sun reaches a room through its windows, so cooling follows the weather within hours.
_COOLING_INERTIA_H = 6


def hourly_loads(
    buildings: pd.DataFrame,
    temperature_c: "pd.Series[float]",
    heat_rhythms: pd.DataFrame,
    power_profiles: pd.DataFrame,
    demand: DemandSettings,
    settings: LoadSettings,
) -> pd.DataFrame:
    """Spread the annual demand over the hours: `heat_kw`, `power_kw` and `cooling_kw`.

    heat_kw = (space heat * weather + base load) * rhythm, for each use. Hot water is base load.

    The rhythm, which is the daily profile, and the power follow BDEW's standard load profiles. A given peak that is
    low for its demand means a steady process, and that share of the load is flat.

    Args:
        buildings: `schemas.DEMAND`, with demands in kWh a year and peaks in kW.
        temperature_c: Hourly air temperature of a year, in °C.
        heat_rhythms: Hourly factors with a mean of about 1, a column per BDEW heat profile.
        power_profiles: Each hour's share of the year, a column per BDEW power profile.
        demand: Names the profiles of each use.
        settings: The heating limit in °C, the inertia in hours, and the shares of base load and rhythm.
    """
    heat_kinds = ["space_heat_kwh", "hot_water_kwh"]
    heat_kwh = buildings["space_heat_kwh"] + buildings["hot_water_kwh"]
    peak_per_kwh = (buildings["peak_kw"] / heat_kwh).fillna(1)
    of_heating, of_steady_process = 1 / MOST_FULL_LOAD_HOURS, 1 / len(temperature_c)  # their peaks per kWh
    flat = ((of_heating - peak_per_kwh) / (of_heating - of_steady_process)).clip(0, 1)
    varying = pd.DataFrame(buildings).assign(**{kind: buildings[kind] * (1 - flat) for kind in heat_kinds})
    annual = varying.groupby("use")[[*heat_kinds, "power_demand_kwh", "cooling_demand_kwh"]].sum()
    # An unheated building may still have a measured demand for power. It takes the first use's profiles.
    uses = [demand.uses.get(use, next(iter(demand.uses.values()))) for use in annual.index]
    space_kwh, hot_water_kwh, power_kwh, cooling_kwh = annual.to_numpy().T

    air_c = np.asarray(temperature_c, dtype=np.float64)
    below_limit_k = settings.heating_limit_c - _effective_c(air_c, settings.inertia_h)
    weather = np.logaddexp(0, below_limit_k / _LIMIT_SPREAD_K)
    rhythm = heat_rhythms[[use.heat_profile for use in uses]].to_numpy()
    rhythm = 1 + settings.rhythm_share * (gaussian_filter1d(rhythm, _CLOCK_SPREAD_H, axis=0, mode="wrap") - 1)
    base_kwh = hot_water_kwh + settings.base_share * space_kwh
    weather_kw = _shares(weather[:, None] * rhythm) @ ((1 - settings.base_share) * space_kwh)
    heat_kw = weather_kw + _shares(rhythm) @ base_kwh

    above_base_k = np.maximum(_effective_c(air_c, _COOLING_INERTIA_H) - COOLING_BASE_C, 1e-9)
    return pd.DataFrame(
        {
            "heat_kw": heat_kw + flat @ heat_kwh / len(air_c),
            "power_kw": power_profiles[[use.power_profile for use in uses]].to_numpy() @ power_kwh,
            "cooling_kw": (_shares(above_base_k) * cooling_kwh.sum()).round(6),
        },
        index=temperature_c.index,
    )


def measured_shape(measured_kw: "pd.Series[float]", heat_demand_kwh: float) -> Floats:
    """Return a measured curve, scaled to the town's annual demand."""
    return _shares(np.asarray(measured_kw, dtype=np.float64)) * heat_demand_kwh


def temperature_by_rank(heat_kw: Floats, modelled: pd.DataFrame) -> Floats:
    """Give the nth highest hour of a load from another year the temperature of the model's nth highest.

    Args:
        heat_kw: The measured load of each hour, in kW.
        modelled: The modelled `heat_kw` of each hour, with its `temperature_c`.
    """
    by_rank = modelled.sort_values("heat_kw", kind="stable")["temperature_c"].to_numpy(dtype=float)
    return by_rank[np.argsort(np.argsort(heat_kw, kind="stable"))]


def _effective_c(air_c: Floats, inertia_h: float) -> Floats:
    """Return the air temperature as delayed by a building's thermal mass. The year's end leads into its start."""
    kept = np.exp(-1 / inertia_h) if inertia_h else 0.0
    slow_c = lfilter([1 - kept], [1, -kept], np.tile(air_c, 2))[len(air_c) :]
    return np.asarray(_PROMPT_SHARE * air_c + (1 - _PROMPT_SHARE) * slow_c, dtype=float)


def _shares(weights: Floats) -> Floats:
    return np.asarray(weights / weights.sum(axis=0), dtype=float)
