"""A linear tariff for each site's heat: the marginal costs of its cheapest mix of plants."""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.plan.constraints import supply_sites_from_plants
from model.plan.formulation import post_plants
from model.plan.problem import PlanProblem
from model.plan.rates import Rates
from model.solving.arrays import Floats
from model.solving.solver import Program
from model.supply.accounts import totals, weighted

# Lets a site that has only waste heat be priced at any load, and makes too much of it very dear.
_SHORTAGE_FACTOR = 100


@dataclass(frozen=True)
class HeatPrices:
    """A linear tariff for each site. At no load does the site's true cost fall below it:

    plant cost of s >= tariff[s] @ (feed_kw[s], delivered_kw[s], lost_kw[s]) - rent[s]
    """

    tariff: Floats
    rent: Floats
    """What a site's limited technologies can save at most."""
    totals: Floats
    """The accounts of all plants at the loads that were priced."""


def price_heat(problem: PlanProblem, rates: Rates, weights: Floats, loads_kw: Floats) -> HeatPrices:
    """Solve the plants' mix for the design, delivered and lost kW (columns) on each site (row).

    The tariff is that program's dual solution, which stays feasible at any other load. Sites that can build
    the same without limit are priced as one. An idle site is priced for a share of the whole town.
    """
    limited_kw = np.where(np.isfinite(problem.max_capacity_kw), problem.max_capacity_kw, 0).sum(axis=1)
    label = np.where(limited_kw > 0, np.arange(len(limited_kw)), -1)
    _, first, group = np.unique(label, return_index=True, return_inverse=True)
    max_capacity_kw = problem.max_capacity_kw[first]
    group_kw = np.column_stack([np.bincount(group, column) for column in loads_kw.T])
    idle = group_kw[:, 0] <= 0
    graph = problem.graph.serving(np.ones(len(problem.customers), dtype=bool))
    town_kw = np.array([graph.draw_kw.sum(), graph.mean_kw.sum(), graph.loss_kw.sum()])
    group_kw[idle] = town_kw / (2 * len(group)) + 1e-3

    model = pyo.ConcreteModel()
    model.served = pyo.Var(range(len(first)), bounds=(0, 1))
    for name, kw in zip(("feed_kw", "delivered_kw", "lost_kw"), group_kw.T, strict=True):
        model.add_component(name, pyo.Expression(range(len(kw)), rule=lambda m, s, kw=kw: kw[s] * m.served[s]))
    supply_sites_from_plants(model, problem, max_capacity_kw, loads=model)
    postings = post_plants(model, rates, len(first))
    dearest = np.abs(rates.plant_capacity @ weights).max() + np.abs(rates.plant_heat @ weights).sum(axis=1).max()
    shortage = _SHORTAGE_FACTOR * (dearest + 1) * group_kw.sum(axis=1)
    unserved = sum(shortage[site] * (1 - model.served[site]) for site in model.served)
    model.objective = pyo.Objective(expr=weighted(postings, weights) + unserved)
    solution = Program(model).solve_linear()
    assert solution is not None, "serving nothing is always feasible"

    by_step = solution.dual(model.heat_is_made).reshape(len(first), -1)
    tariff = np.column_stack(
        [solution.dual(model.design_load_is_covered), by_step @ problem.load_shape, by_step.sum(axis=1)]
    )
    site, technology = np.nonzero(np.isfinite(max_capacity_kw))
    savings = -solution.dual(model.capacity_is_available) * max_capacity_kw[site, technology]
    rent = np.bincount(site, savings, len(first)).astype(float)
    of_busy_sites = [
        (variable, rate * np.repeat(~idle, len(rate) // len(idle))[:, None]) for variable, rate in postings
    ]
    return HeatPrices(tariff[group], rent[group], totals(of_busy_sites, solution))
