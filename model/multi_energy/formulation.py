"""The multi-energy model in Pyomo, whole or relaxed."""

from dataclasses import dataclass

import numpy as np

from model.multi_energy import constraints
from model.multi_energy.decisions import Decisions, decide, inflow_limits
from model.multi_energy.problem import HUBS, LINES, PLANTS, MultiEnergyProblem
from model.multi_energy.upper_bounds import Ceilings, find_ceilings
from model.solving.array_model import ArrayModel, Terms
from model.solving.arrays import Flags, Floats
from model.solving.solver import Program, Solution, gc_paused


@dataclass(frozen=True)
class Formulation:
    """A compiled model, and the way back from its solutions."""

    problem: MultiEnergyProblem
    ceilings: Ceilings
    pooled: Flags
    model: ArrayModel
    program: Program

    def read(self, solution: Solution) -> Decisions:
        """Return the decisions as numbers."""
        return decide(self.problem, self.ceilings, self.pooled, self.model.reader(solution))

    def prices(self, solution: Solution) -> Floats:
        """Return what a kW more would cost in a year, by commodity, node and step."""
        return self.model.duals(solution, constraints.NODE_BALANCE)[constraints.pools(self.problem, self.pooled)]


def formulate(problem: MultiEnergyProblem, *, connected: bool = False) -> Formulation:
    """Return the model that defines a valid supply."""
    return _formulate(problem, np.zeros(len(problem.steps), dtype=bool), directed=True, connected=connected)


def relax(problem: MultiEnergyProblem, pooled: Flags | bool = False, *, connected: bool = False) -> Formulation:
    """Return a model in which a line may be fed at both ends, and the `pooled` steps have no transport."""
    return _formulate(problem, np.broadcast_to(pooled, len(problem.steps)), directed=False, connected=connected)


def state_physics(
    model: ArrayModel,
    x: Decisions,
    ceilings: Ceilings,
    pooled: Flags,
    *,
    directed: bool,
    shortfall_kw: Terms | float = 0,
) -> None:
    """Add the rows that hold whatever the objective is."""
    constraints.serve_demand(model, x, shortfall_kw)
    constraints.serve_required_shares(model, x)
    constraints.balance_nodes(model, x, pooled)
    constraints.fit_capacities(model, x)
    for name, assets in {LINES: x.lines, HUBS: x.hubs, PLANTS: x.plants}.items():
        constraints.build_whole_units(model, name, assets)
    constraints.use_lines_in_service(model, x)
    limit_flow = constraints.flow_one_way if directed else constraints.flow_in_used_lines
    limit_flow(model, x, inflow_limits(ceilings, pooled))


def _formulate(problem: MultiEnergyProblem, pooled: Flags, *, directed: bool, connected: bool) -> Formulation:
    model, ceilings = ArrayModel(), find_ceilings(problem)
    with gc_paused():
        x = decide(problem, ceilings, pooled, model.declare)
        state_physics(model, x, ceilings, pooled, directed=directed)
        constraints.keep_limits(model, x, problem.limits)
        if problem.floors_running_cost:
            constraints.earn_nothing_by_running(model, x)
        constraints.tie_edges_to_their_lines(model, x, ceilings)
        constraints.cover_what_small_hubs_leave(model, x, ceilings)
        constraints.tie_plants_to_their_streets(model, x, ceilings, pooled)
        if connected:
            constraints.connect_lines(model, x)
        model.minimise(*(eur for kinds in x.costs_eur.values() for eur in kinds.values()))
        return Formulation(problem, ceilings, pooled, model, model.compiled())
