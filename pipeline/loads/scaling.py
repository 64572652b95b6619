"""Make hourly shapes agree with what is known of a year in total."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import brentq

Hours = NDArray[np.float64]

# A generic turbine starts, reaches its rated power and shuts down at these speeds.
_CUT_IN, _RATED, _CUT_OUT = 3, 12, 25
# Stations round to whole m/s. Scaled up unsmoothed, that would make jumps which only a battery could fill.
_SMOOTHING_H = 2


def with_peak(load: Hours, peak_over_mean: float) -> Hours:
    """Return a load with a mean of 1 and this peak. Raising it to a power keeps the order of its hours."""
    relative = load / load.max()

    def excess(exponent: float) -> float:
        return float(1 / np.mean(relative**exponent) - peak_over_mean)

    low, high = 0.0, 100.0
    bent = relative ** (low if excess(low) >= 0 else high if excess(high) <= 0 else brentq(excess, low, high))
    return np.asarray(bent / bent.mean())


def wind_output(speed_m_per_s: Hours, full_load_hours: float) -> Hours:
    """Return a turbine's share of its rated power, with the speeds scaled to yield these hours if they can."""
    speed_m_per_s = gaussian_filter1d(speed_m_per_s, _SMOOTHING_H, mode="wrap")

    def output(factor: float) -> Hours:
        speed = factor * speed_m_per_s
        return np.asarray(((speed**3 - _CUT_IN**3) / (_RATED**3 - _CUT_IN**3)).clip(0, 1) * (speed < _CUT_OUT))

    factors = np.linspace(0, _RATED / speed_m_per_s.mean(), 200)
    yields = np.maximum.accumulate([output(factor).sum() for factor in factors])
    return output(float(np.interp(full_load_hours, yields, factors)))
