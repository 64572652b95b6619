"""The raster model in Pyomo. It defines what a result is: the search only chooses which units and links it gets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.raster import constraints
from model.raster.ledger import Limit
from model.raster.pooling import pool_grid, pool_plants
from model.raster.postings import post_cells, post_constants, post_grid, post_power, post_units
from model.raster.problem import Links, RasterProblem
from model.raster.units import Units, grids_of
from model.solving.arrays import Floats
from model.solving.solver import Program, gc_paused
from model.supply import constraints as supply
from model.supply.accounts import Ledger, Posting, minimise, weighted


@dataclass(frozen=True)
class Goal:
    """What to minimise, as weights on the ledger's accounts, and within which limits."""

    ledger: Ledger
    weights: Floats
    limits: Sequence[Limit]


@dataclass(frozen=True)
class Formulation:
    """The Pyomo model of these units and of each grid's links, ready to solve."""

    problem: RasterProblem
    units: Units
    links: Mapping[str, Links]
    chp_groups: list[list[int]]
    model: pyo.ConcreteModel
    postings: list[Posting]
    program: Program


@gc_paused()
def formulate(
    problem: RasterProblem, goal: Goal, placed: Units, links: Mapping[str, Links] | None, *, pooled_chp: bool = False
) -> Formulation:
    """Return the model of Hausl, Biberacher and Gadocha (2012), joined with that of Biberacher and Gadocha (2009).

    Args:
        placed: The heaters and plants that may be built or kept, each in its cell.
        links: The links that each grid may have. None relaxes the model, so that all plants stand in one pool.
        pooled_chp: True relaxes the model, so that all CHP units of a technology run as one.
    """
    units = pool_plants(placed) if links is None else placed
    group = units.technology if pooled_chp else np.arange(len(units))
    chp_groups = list(constraints.grouped(group, units["power_per_heat"] != 0).values())

    model = declare_variables(problem, units)
    supply.limit_heat_to_capacity(model.heat, units.availability)
    supply.limit_full_load_hours(model.heat, problem.hours, units["full_load_hours"])
    supply.build_above_minimum(model.heat, units["min_kw"], units["max_kw"])
    constraints.run_chp_by_block(model.heat, problem, units, chp_groups)
    constraints.sum_by_technology(model.heat, units)
    constraints.heat_cells(model.cells, model.heat, problem, units)
    constraints.collect_solar_heat(model.cells, problem)
    constraints.share_roofs(model.cells, problem)
    constraints.limit_ground_heat(model.cells, model.heat, problem, units)
    trade = constraints.supply_power(model, problem, goal.ledger, units, chp_groups)
    for name in model.grids:
        if links is None:
            pool_grid(model, problem, units, name, placed)
        else:
            constraints.lay_grid(model, problem, units, name, links[name])

    postings = post_units(model.heat, problem, goal.ledger, units)
    postings += post_cells(model.cells, problem, goal.ledger)
    postings += post_power(model.power, problem, goal.ledger, trade)
    postings += [post_grid(grid, problem, goal.ledger, is_pooled=links is None) for grid in model.grids.values()]
    postings.append(post_constants(model.one, problem, goal.ledger))
    excess = {limit.key: limit.excess() for limit in goal.limits}
    supply.keep_regional_limits(model, dict.fromkeys(excess, 0), lambda key: weighted(postings, excess[key]))
    minimise(model, postings, goal.weights)
    return Formulation(problem, units, links or {}, chp_groups, model, postings, Program(model))


def declare_variables(problem: RasterProblem, units: Units) -> pyo.ConcreteModel:
    """Return the model's blocks, with the variables of the units and the cells. A family declares any more it needs."""
    options = problem.supply
    has_roof = problem.column("roof_m2") > 0
    can_save = problem.column("floor_area_m2") * problem.saving_kw.sum(axis=1) > 0
    renovable = np.flatnonzero(can_save & (options.insulation.enabled is not False)).tolist()
    sunny = np.flatnonzero(has_roof & (problem.demand_kwh > 0) & (options.solar_heat.enabled is not False)).tolist()
    with_pv = np.flatnonzero(has_roof & (options.pv.enabled is not False)).tolist()

    model = pyo.ConcreteModel()
    model.heat = pyo.Block()
    model.cells = pyo.Block()
    model.power = pyo.Block()
    model.grids = pyo.Block(sorted(grids_of(problem)))
    supply.declare_units(model.heat, np.where(units["is_limited"], units["max_kw"], np.inf), len(problem.hours))
    model.cells.insulated = pyo.Var(renovable, bounds=(0, 1))
    model.cells.collector_m2 = pyo.Var(sunny, domain=pyo.NonNegativeReals)
    model.cells.solar_kw = pyo.Var(sunny, model.heat.steps, domain=pyo.NonNegativeReals)
    model.cells.pv_m2 = pyo.Var(with_pv, domain=pyo.NonNegativeReals)
    model.one = pyo.Var()
    model.one_is_one = pyo.Constraint(expr=model.one == 1)
    return model
