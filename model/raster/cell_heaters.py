"""Size each heater building by building, as the plan does, and sum that by cell and period."""

from dataclasses import dataclass

import numpy as np

from model.raster.problem import RasterProblem
from model.settings import Heater, OnSiteTechnology
from model.solving.arrays import Flags, Floats, column
from model.supply.heater_rules import is_lawful, place_heater
from model.supply.heaters import Load, SizedHeater, size_heater
from model.supply.temperatures import building_supply_c


@dataclass(frozen=True)
class CellHeater:
    """One technology in each cell (row), as the mean over the buildings that can have it."""

    max_kw: Floats
    """The peak of those buildings, or infinite if all can."""
    cost_eur_per_kw: Floats
    """Investment per kW of their peak, with rods and enclosures."""
    efficiency: Floats
    """By period: heat per kWh of the carrier, with the rods."""


def cell_heaters(problem: RasterProblem) -> dict[str, CellHeater]:
    """Return every new heater, and each existing one that the stock has."""
    buildings = problem.buildings
    load = _load(problem)
    heat_kwh = column(buildings, "space_heat_kwh") + column(buildings, "hot_water_kwh")
    has_choice = np.zeros(len(buildings), dtype=bool)
    placed, lawful, sized = {}, {}, {}
    for name, heater in problem.supply.new_heaters().items():
        sized[name] = size_heater(heater, load, problem.steps)
        placed[name] = place_heater(heater, sized[name], buildings, problem.supply.enclosures)
        lawful[name] = is_lawful(heater, heat_kwh, column(buildings, "floor_area_m2"))
        has_choice |= placed[name].has_place & lawful[name] & _ground_suffices(problem, sized[name])
    heaters = {}
    for name, heater in problem.supply.new_heaters().items():
        investment_eur = placed[name].investment_eur - _uncounted_eur(problem, heater)
        can_have = placed[name].has_place & (lawful[name] | ~has_choice)
        heaters[name] = _by_cell(problem, heater, load, sized[name].efficiency, investment_eur, can_have)
    for name, kept in problem.supply.kept_heaters().items():
        if problem.stock_of(name)["existing_kw"].any():
            old = size_heater(kept, load, problem.steps)
            heaters[name] = _by_cell(problem, kept, load, old.efficiency, old.investment_eur, np.ones_like(has_choice))
    return heaters


def _load(problem: RasterProblem) -> Load:
    buildings = problem.buildings
    hot_water_kw = column(buildings, "hot_water_kwh")[:, None] / problem.hours.sum()
    period_kw = np.outer(column(buildings, "space_heat_kwh"), problem.space_heat_kw_per_kwh) + hot_water_kw
    heat_kw = period_kw[:, problem.step_period] * column(problem.steps, "load_factor")
    hot_water_share = (hot_water_kw / heat_kw.clip(min=1e-12)).clip(max=1)
    supply_c = building_supply_c(problem.supply.heating_circuits, buildings, problem.steps, hot_water_share)
    return Load(heat_kw, supply_c, column(buildings, "peak_kw"))


def _ground_suffices(problem: RasterProblem, sized: SizedHeater) -> Flags:
    """Tell the buildings whose whole cell could have this heater."""
    is_short = _summed(problem, sized.ground_kwh) > problem.column("ground_heat_kwh")
    return ~is_short[problem.building_cell]


def _uncounted_eur(problem: RasterProblem, heater: OnSiteTechnology) -> Floats:
    """A cell that does not say how many buildings it has pays nothing per building."""
    is_uncounted = problem.column("building_count")[problem.building_cell] == 0
    return np.where(is_uncounted & (heater.cost_curve_eur is None), heater.cost_eur_per_building, 0.0)


def _summed(problem: RasterProblem, by_building: Floats) -> Floats:
    """Sum by cell. A row stands for `count` buildings."""
    sums = np.zeros((len(problem.cells), *by_building.shape[1:]))
    np.add.at(sums, problem.building_cell, (by_building.T * column(problem.buildings, "count")).T)
    return sums


def _by_cell(
    problem: RasterProblem, heater: Heater, load: Load, efficiency: Floats, investment_eur: Floats, can_have: Flags
) -> CellHeater:
    """Average a heater over each cell's buildings that can have it, or over all of them where none can.

    The stock may still place it in such a cell.
    """
    possible_kw = _summed(problem, load.peak_kw * can_have)
    counts = can_have | (possible_kw == 0)[problem.building_cell]
    cost_eur_per_kw = _summed(problem, investment_eur * counts) / _summed(problem, load.peak_kw * counts).clip(1e-12)
    # A period without any load still needs an efficiency.
    heat_kw = load.heat_kw.clip(min=1e-12) * counts[:, None]
    heat_kwh, fuel_kwh = (_summed(problem, problem.by_period(kw)) for kw in (heat_kw, heat_kw / efficiency))
    return CellHeater(
        max_kw=np.where(_summed(problem, load.peak_kw * ~can_have) > 0, possible_kw, np.inf),
        cost_eur_per_kw=cost_eur_per_kw,
        efficiency=np.divide(heat_kwh, fuel_kwh, np.full(heat_kwh.shape, heater.efficiency), where=fuel_kwh > 0),
    )
