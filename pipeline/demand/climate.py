"""What a year's temperatures mean for the demand for heat and cooling."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_INDOOR_C = 20
# Eurostat's heating degree days: 18 °C less the day's mean, on days of 15 °C or less.
_HEATING_BASE_C, _HEATING_THRESHOLD_C = 18, 15
# Assumption: people, machines and sun warm a building enough that it needs cooling above this.
COOLING_BASE_C = 15


def degree_days_by_day(temperature_c: "pd.Series[float]") -> NDArray[np.float64]:
    """Return the heating degree days of each day in a year of hours."""
    days = _daily_means(temperature_c)
    return np.where(days <= _HEATING_THRESHOLD_C, _HEATING_BASE_C - days, 0)


def _daily_means(temperature_c: "pd.Series[float]") -> "pd.Series[float]":
    return pd.Series(temperature_c.to_numpy().reshape(-1, 24).mean(axis=1))


@dataclass(frozen=True)
class Climate:
    """A year in three figures. `design_c` is the mean of its coldest two days in a row."""

    heating_degree_days: float
    cooling_degree_days: float
    design_c: float

    @classmethod
    def of(cls, temperature_c: "pd.Series[float]") -> Self:
        """Describe a year of hours."""
        days = _daily_means(temperature_c)
        return cls(
            heating_degree_days=float(degree_days_by_day(temperature_c).sum()),
            cooling_degree_days=float((days - COOLING_BASE_C).clip(lower=0).sum()),
            design_c=float(days.rolling(2).mean().min()),
        )

    def ratios_to(self, other: "Climate") -> tuple[float, float, float]:
        """Return how many times the other's space heat, peak load and cooling this climate needs."""
        pairs = (
            (self.heating_degree_days, other.heating_degree_days),
            (max(_INDOOR_C - self.design_c, 0), max(_INDOOR_C - other.design_c, 0)),
            (self.cooling_degree_days, other.cooling_degree_days),
        )
        heat, peak, cooling = (own / others if others else 1 for own, others in pairs)
        return heat, peak, cooling


# The DWD reference year 2010 of Potsdam, which stands for Germany. The figures per square metre hold for it.
REFERENCE = Climate(heating_degree_days=3151, cooling_degree_days=385, design_c=-8.6)
