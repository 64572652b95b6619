"""Make hourly shapes agree with what is known of a year in total."""

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.optimize import brentq

from gisdata.geometry import Floats

_CUT_IN_M_PER_S = 3
_RATED_M_PER_S = 12
_CUT_OUT_M_PER_S = 25
_SMOOTHING_H = 2
_MAX_EXPONENT = 100.0


def with_peak(load: Floats, peak_over_mean: float) -> Floats:
    """Return a load with a mean of 1 and this peak. Raising it to a power keeps the order of its hours."""
    relative = load / load.max()

    def excess(exponent: float) -> float:
        return float(1 / np.mean(relative**exponent) - peak_over_mean)

    if excess(0) >= 0:
        exponent = 0.0
    elif excess(_MAX_EXPONENT) <= 0:
        exponent = _MAX_EXPONENT
    else:
        exponent = brentq(excess, 0, _MAX_EXPONENT)
    return np.asarray(relative**exponent / np.mean(relative**exponent))


def wind_output(speed_m_per_s: Floats, full_load_hours: float) -> Floats:
    """Return a generic turbine's hourly output as a share of its rated power, by a cubic power curve.

    Stations round to whole m/s. The speeds are smoothed, since scaling them up would otherwise cause jumps in output.

    Args:
        speed_m_per_s: Hourly wind speed in m/s, at any height.
        full_load_hours: The annual yield in hours at rated power. The speeds are scaled to reach it, if they can.
    """
    speed_m_per_s = gaussian_filter1d(speed_m_per_s, _SMOOTHING_H, mode="wrap")

    def output(factor: float) -> Floats:
        speed = factor * speed_m_per_s
        share = (speed**3 - _CUT_IN_M_PER_S**3) / (_RATED_M_PER_S**3 - _CUT_IN_M_PER_S**3)
        return np.where(speed < _CUT_OUT_M_PER_S, share.clip(0, 1), 0)

    factors = np.linspace(0, _RATED_M_PER_S / speed_m_per_s.mean(), 200)
    yields = np.maximum.accumulate([output(factor).sum() for factor in factors])
    return output(float(np.interp(full_load_hours, yields, factors)))
