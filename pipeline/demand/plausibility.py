"""Warn of figures of the user's that are probably mistakes. They are used all the same."""

import numpy as np
import pandas as pd

from gisdata.errors import listed
from pipeline.buildings.addresses import written_address

_FAR_OFF_FACTOR = 10
_LEAST_FULL_LOAD_HOURS = 200
_SPIKE_FACTOR = 2
_LONG_STANDSTILL_H = 72


def building_names(outlines: pd.DataFrame) -> "pd.Series[str]":
    """Name each of `schemas.OUTLINES` for a message, by its id and address."""
    address = written_address(outlines.assign(postcode=None, town=None))
    return outlines["building_id"] + (" (" + address + ")").fillna("")


def doubtful_demands(known: pd.DataFrame, estimate_kwh: "pd.Series[float]") -> list[str]:
    """Name the buildings whose given demand is far from the estimate, or from their given peak."""
    ratio = (known["heat_demand_kwh"] / estimate_kwh.replace(0, np.nan)).replace(0, np.nan)
    findings = {
        f"is over {_FAR_OFF_FACTOR} times its estimate": ratio > _FAR_OFF_FACTOR,
        f"is under 1/{_FAR_OFF_FACTOR} of its estimate": ratio < 1 / _FAR_OFF_FACTOR,
        f"is under {_LEAST_FULL_LOAD_HOURS} hours of its given peak": (known["heat_demand_kwh"] > 0)
        & (known["heat_demand_kwh"] < _LEAST_FULL_LOAD_HOURS * known["peak_kw"]),
    }
    return [
        f"The given demand of {listed(building_names(known[marked]), 5)} {finding}. "
        "Check the unit and the decimal mark."
        for finding, marked in findings.items()
        if marked.any()
    ]


def doubtful_hours(heat_kw: "pd.Series[float]", file_name: str) -> list[str]:
    """Name a spike, which would size every plant, and a long run of zeros."""
    warnings = []
    if heat_kw.max() > _SPIKE_FACTOR * heat_kw.quantile(0.995):
        warnings.append(
            f"{file_name} has a spike at {heat_kw.idxmax():%Y-%m-%d %H:%M}, over {_SPIKE_FACTOR} times any usual "
            "load. It sizes the plants: empty the cell if it is a fault."
        )
    is_zero = heat_kw == 0
    run_h = is_zero.groupby((~is_zero).cumsum()).transform("sum").where(is_zero, 0)
    if run_h.max() >= _LONG_STANDSTILL_H:
        warnings.append(
            f"{file_name} is 0 for {run_h.max():,} hours from {run_h.idxmax():%Y-%m-%d}. Check that the meter ran."
        )
    return warnings
