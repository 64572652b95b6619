"""The supply temperatures of buildings and of the network, which slide with the weather."""

import numpy as np
import pandas as pd

from model.settings import HeatingCircuits, NetworkSettings
from model.solving.arrays import Floats, column

# A heating curve runs straight between these outdoor temperatures, and is level beyond them.
_COLDEST_C, _MILD_C = -10, 15


def network_supply_c(network: NetworkSettings, steps: pd.DataFrame) -> Floats:
    """Return the network's flow temperature at each step's `temperature_c`."""
    peak_c, mild_c = network.supply_temperature_c, network.mild_supply_temperature_c
    return _sliding_c(np.full(1, peak_c, dtype=float), peak_c if mild_c is None else mild_c, steps)


def circuit_supply_c(circuits: HeatingCircuits, buildings: pd.DataFrame, steps: pd.DataFrame) -> Floats:
    """Return what the space heating of each building (row) needs in each step, by its `age_class` and `use`."""
    by_age_c = buildings["age_class"].map(circuits.supply_c).astype(float).fillna(circuits.unknown_age_supply_c)
    coldest_c = by_age_c + circuits.large_building_k * ~buildings["use"].isin(["house"])
    return _sliding_c(np.asarray(coldest_c, dtype=np.float64)[:, None], circuits.mild_supply_c, steps)


def building_supply_c(
    circuits: HeatingCircuits, buildings: pd.DataFrame, steps: pd.DataFrame, hot_water_share: Floats
) -> Floats:
    """Return the mean of that and of the hot water's temperature, where this share of each step's heat is hot water."""
    by_use_c = buildings["use"].map(circuits.hot_water_c).astype(float).fillna(circuits.hot_water_c["house"])
    hot_water_c = by_use_c.to_numpy(dtype=float)[:, None]
    return hot_water_share * hot_water_c + (1 - hot_water_share) * circuit_supply_c(circuits, buildings, steps)


def _sliding_c(coldest_c: Floats, mild_c: float, steps: pd.DataFrame) -> Floats:
    cold = np.interp(column(steps, "temperature_c"), [_COLDEST_C, _MILD_C], [1, 0])
    return np.asarray(coldest_c - (1 - cold) * np.maximum(coldest_c - mild_c, 0))
