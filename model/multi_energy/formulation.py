"""The multi-energy model in Pyomo, whole or relaxed."""

from dataclasses import dataclass

import numpy as np

from model.multi_energy import constraints
from model.multi_energy.decisions import Decisions, declare_variables
from model.multi_energy.problem import MultiEnergyProblem
from model.multi_energy.upper_bounds import UpperBounds, find_upper_bounds
from model.solving.array_model import ArrayModel, Terms
from model.solving.arrays import Flags, Floats
from model.solving.solver import Program, Solution, gc_paused


@dataclass(frozen=True)
class Formulation:
    """A compiled model, and what it takes to read its solutions."""

    problem: MultiEnergyProblem
    bounds: UpperBounds
    pooled: Flags
    model: ArrayModel
    program: Program

    def read(self, solution: Solution) -> Decisions:
        """Return the decisions as numbers."""
        return declare_variables(self.problem, self.bounds, self.pooled, self.model.reader(solution))

    def shadow_prices(self, solution: Solution) -> Floats:
        """Return what a kW more would cost in a year, by commodity, node and step."""
        return self.model.duals(solution, constraints.NODE_BALANCE)[constraints.pools(self.problem, self.pooled)]


@gc_paused()
def formulate(
    problem: MultiEnergyProblem, pooled: Flags | bool = False, *, directed: bool = True, connected: bool = False
) -> Formulation:
    """Return the model that defines a valid supply: (3.97) to (3.116) of Dorfner's thesis.

    Args:
        pooled: The steps that are relaxed to have no transport, so that connected nodes share one balance.
        directed: False relaxes the model, so that a line may be fed at both ends.
        connected: Whether to add `connect_lines`, which tightens the linear relaxation.
    """
    model = ArrayModel()
    x = declare_variables(problem, find_upper_bounds(problem), np.full(len(problem.steps), pooled), model.declare)
    state_physics(model, x, directed=directed)
    constraints.keep_limits(model, x, problem.limits)
    if problem.floors_running_cost:
        constraints.floor_running_cost(model, x)
    constraints.tie_hubs_to_their_lines(model, x)
    constraints.replace_unused_lines_by_hubs(model, x)
    constraints.cover_what_small_hubs_leave(model, x)
    constraints.tie_plants_to_their_streets(model, x)
    if connected:
        constraints.connect_lines(model, x)
    model.minimise(*(eur for kinds in x.costs_eur.values() for eur in kinds.values()))
    return Formulation(problem, x.bounds, x.pooled, model, model.compiled())


def relax(problem: MultiEnergyProblem, pooled: Flags | bool = False, *, connected: bool = False) -> Formulation:
    """Return a model in which a line may be fed at both ends, and the `pooled` steps have no transport."""
    return formulate(problem, pooled, directed=False, connected=connected)


def state_physics(model: ArrayModel, x: Decisions, *, directed: bool, shortfall_kw: Terms | float = 0) -> None:
    """Add the balances and capacity limits, which hold whatever the objective is."""
    constraints.serve_demand(model, x, shortfall_kw)
    constraints.serve_required_shares(model, x)
    constraints.balance_nodes(model, x)
    constraints.fit_capacities(model, x)
    constraints.build_whole_units(model, x)
    constraints.use_lines_in_service(model, x)
    if directed:
        constraints.flow_one_way(model, x)
    else:
        constraints.flow_in_used_lines(model, x)
