"""The size, the investment and the efficiency of a building's own heater."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from model.settings import Enclosures, Heater, OnSiteTechnology
from model.solving.arrays import Floats, column
from model.supply.accounts import drawn_from_ground
from model.supply.technologies import efficiency_by_step


@dataclass(frozen=True)
class Load:
    """What each building (row) asks of its heater."""

    heat_kw: Floats
    """By step."""
    supply_c: Floats
    """By step."""
    peak_kw: Floats


@dataclass(frozen=True)
class SizedHeater:
    """One technology in each building (row)."""

    unit_kw: Floats
    """What it gives without its heating rod."""
    rated_kw: Floats
    """The unit as the catalogue sells it."""
    investment_eur: Floats
    """With the rod, and without planning. An existing heater needs none."""
    efficiency: Floats
    """By step: heat per kWh of the carrier, with the rod."""
    ground_kwh: Floats
    """What it takes from the ground in a year."""


def size_heater(heater: Heater, load: Load, steps: pd.DataFrame) -> SizedHeater:
    """Size a heater for each building. As at a plant, the dear unit takes the base load and a cheap one the peak.

    The load has the shape of the whole town's, in which the buildings' peaks even out. A plant gains from that, and
    a single building does not. So the shape only tells which share of its own peak the unit has to cover.

    Args:
        heater: The technology.
        load: Each building's heat in kW and supply temperature in °C by step, and its peak in kW.
        steps: Their `hours` and the air's `temperature_c`.
    """
    hours = column(steps, "hours")
    efficiency = efficiency_by_step(heater, steps, load.supply_c)
    if not isinstance(heater, OnSiteTechnology):
        nothing = np.zeros(len(load.peak_kw))
        return SizedHeater(load.peak_kw, load.peak_kw, nothing, efficiency, nothing)
    unit_kw, unit_heat_kw = load.peak_kw, load.heat_kw
    if heater.backup_heat_share is not None:
        highest_kw = load.heat_kw.max(axis=1).clip(min=1e-12)
        covered = _size_that_leaves(heater.backup_heat_share, load.heat_kw, hours) / highest_kw
        if heater.cost_curve_eur is not None:
            covered = np.maximum(covered, heater.smallest_kw * heater.output_share / load.peak_kw).clip(max=1)
        unit_kw = covered * load.peak_kw
        unit_heat_kw = np.minimum(load.heat_kw, (covered * highest_kw)[:, None])
    rod_kw = load.heat_kw - unit_heat_kw
    rod_share = np.divide(rod_kw, load.heat_kw, np.zeros_like(rod_kw), where=load.heat_kw > 0)
    rated_kw = np.maximum(unit_kw / heater.output_share, heater.smallest_kw)
    rod_eur = heater.backup_cost_eur_per_kw * (load.peak_kw - unit_kw)
    return SizedHeater(
        unit_kw=unit_kw,
        rated_kw=rated_kw,
        investment_eur=_unit_eur(heater, unit_kw, rated_kw) + rod_eur,
        efficiency=1 / ((1 - rod_share) / efficiency + rod_share),
        ground_kwh=(unit_heat_kw * drawn_from_ground(heater, efficiency)) @ hours,
    )


def enclosure_eur(enclosures: Enclosures, heat_pump_eur: Floats) -> Floats:
    """Return what it adds to put an air heat pump on the roof or into an enclosure."""
    return enclosures.cost_eur + enclosures.cost_share * heat_pump_eur


def _unit_eur(heater: OnSiteTechnology, unit_kw: Floats, rated_kw: Floats) -> Floats:
    if heater.cost_curve_eur is None:
        return heater.cost_eur_per_building + heater.cost_eur_per_kw * unit_kw
    on_curve_kw = np.minimum(rated_kw, heater.largest_kw or np.inf).clip(min=1e-9)
    return np.asarray(heater.cost_curve_eur * on_curve_kw ** (heater.cost_curve_exponent - 1) * rated_kw)


def _size_that_leaves(share: float, heat_kw: Floats, hours: Floats) -> Floats:
    """Return the size above which this share of the year's heat lies.

    Any set of the highest steps holds its heat less size * hours above the size, and none may hold more.
    """
    order = np.argsort(-heat_kw, axis=1)
    kwh = np.cumsum(np.take_along_axis(heat_kw, order, axis=1) * hours[order], axis=1)
    sizes_kw = (kwh - share * kwh[:, -1:]) / np.cumsum(hours[order], axis=1)
    return np.asarray(sizes_kw.max(axis=1))
