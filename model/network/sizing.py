"""Nominal pipe sizes."""

import numpy as np

from model.arrays import Floats, Indices

NOMINAL_SIZES = np.array(
    [
        20,
        25,
        32,
        40,
        50,
        65,
        80,
        100,
        125,
        150,
        200,
        250,
        300,
        350,
        400,
        450,
        500,
        600,
        700,
        800,
        900,
        1000,
        1200,
    ]
)

# Water as in thesis section 2.1; the three design limits are assumptions.
_DENSITY_KG_PER_M3 = 1000
_HEAT_CAPACITY_KJ_PER_KG_K = 4.2
_FRICTION_FACTOR = 0.02
_MAX_GRADIENT_PA_PER_M = 150
_MAX_VELOCITY_M_PER_S = 3


def nominal_size(capacity_kw: Floats, *, spread_k: float) -> Indices:
    """Return the smallest DN that carries each capacity, or the largest there is.

    capacity = density * heat capacity * spread * velocity * pi * (diameter / 2)^2, from thesis (2.4)

    The velocity is what the pressure gradient allows by Darcy and Weisbach, and the bore is taken as the DN.
    """
    diameter_m = NOMINAL_SIZES / 1000
    by_gradient = np.sqrt(2 * _MAX_GRADIENT_PA_PER_M * diameter_m / (_FRICTION_FACTOR * _DENSITY_KG_PER_M3))
    flow_m3_per_s = np.minimum(by_gradient, _MAX_VELOCITY_M_PER_S) * np.pi * (diameter_m / 2) ** 2
    carried_kw = _DENSITY_KG_PER_M3 * _HEAT_CAPACITY_KJ_PER_KG_K * spread_k * flow_m3_per_s
    sizes: Indices = NOMINAL_SIZES[np.searchsorted(carried_kw[:-1], capacity_kw)]
    return sizes
