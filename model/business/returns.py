"""What a cash flow is worth, and what it returns."""

import math

import numpy as np

from model.solving.arrays import Floats

# A rate of return is looked for between these.
LOWEST_RATE, HIGHEST_RATE = -0.5, 10.0


def present_value(flow: Floats, rate: float) -> float:
    """Return the sum of flow[t] / (1 + rate)^t, in which the first year is t = 0."""
    return float(flow @ (1 + rate) ** -np.arange(len(flow), dtype=float))


def internal_rate(flow: Floats) -> float:
    """Return the rate below which the flow has a positive present value, and above which a negative one.

    It is NaN if there is no such rate: the flow never pays back, takes in before it pays out, or breaks even at
    several rates, as reinvestment can make it do. The present value is a polynomial in 1 + rate, so all are found.
    """
    roots = np.roots(flow)
    rates = roots.real[roots.imag == 0] - 1
    rates = rates[(rates > LOWEST_RATE) & (rates < HIGHEST_RATE)]
    if len(rates) != 1 or present_value(flow, HIGHEST_RATE) >= 0:
        return math.nan
    return float(rates[0])
