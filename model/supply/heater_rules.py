"""Which buildings may have a heater, and what its place adds to the investment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from model.settings import Enclosures, OnSiteTechnology
from model.solving.arrays import Flags, Floats, column
from model.supply.heaters import SizedHeater, enclosure_eur

# Building law leaves out buildings up to this size.
_SMALL_BUILDING_M2 = 50


@dataclass(frozen=True)
class PlacedHeater:
    """One technology in each building."""

    has_place: Flags
    is_enclosed: Flags
    """An air heat pump whose outdoor unit has no place of its own."""
    investment_eur: Floats
    """With the enclosure, and without planning."""


def place_heater(
    heater: OnSiteTechnology, sized: SizedHeater, buildings: pd.DataFrame, enclosures: Enclosures
) -> PlacedHeater:
    """Enclose an air heat pump that is larger than the building's `outdoor_unit_max_kw`."""
    is_enclosed = (sized.rated_kw > column(buildings, "outdoor_unit_max_kw")) & (heater.heat_source == "air")
    investment_eur = sized.investment_eur + is_enclosed * enclosure_eur(enclosures, sized.investment_eur)
    return PlacedHeater(~is_enclosed | enclosures.enabled, is_enclosed, investment_eur)


def is_lawful(heater: OnSiteTechnology, heat_kwh: Floats, floor_m2: Floats) -> Flags:
    """Tell the buildings that need little enough heat for this heater, or are too small for the rule."""
    if heater.max_heat_kwh_per_m2 is None:
        return np.ones(len(heat_kwh), dtype=bool)
    is_small = (floor_m2 > 0) & (floor_m2 < _SMALL_BUILDING_M2)
    return is_small | (heat_kwh <= heater.max_heat_kwh_per_m2 * floor_m2)
