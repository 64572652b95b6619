"""The network model in Pyomo: Dorfner's thesis (3.67) to (3.78), and with several steps (3.79) to (3.95)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.network import constraints
from model.network.graph import Graph
from model.network.problem import NetworkProblem
from model.solving.arrays import Flags, Floats
from model.solving.solver import Program, Solution, gc_paused, linear_sum


@dataclass(frozen=True)
class NetworkFormulation:
    """The Pyomo model of one problem, ready to solve. It has a block for each step."""

    problem: NetworkProblem
    steps: list[pyo.Block]
    program: Program

    def evaluate(self, arcs: Sequence[Flags]) -> Solution | None:
        """Return the best flows if each step uses these arcs, or None if they cannot keep the limits."""
        return self.program.solve_linear((step.pipe_built, used) for step, used in zip(self.steps, arcs, strict=True))

    def arcs(self, solution: Solution) -> list[Flags]:
        """Return the arcs that each step of a solution uses."""
        return [solution.value(step.pipe_built) > 0.5 for step in self.steps]

    def values(self, solution: Solution, name: str) -> Floats:
        """Return a variable of the steps, one row a step."""
        return np.array([solution.value(getattr(step, name)) for step in self.steps])


@gc_paused()
def formulate(problem: NetworkProblem, *, tightened: bool = True) -> NetworkFormulation:
    """Build the model. Checking a given network needs none of the constraints that only help a solver."""
    model = pyo.ConcreteModel()
    model.step = pyo.Block(range(len(problem.steps)))
    steps = list(model.step.values())
    for block, step in zip(steps, problem.steps, strict=True):
        carry_design_flow(block, problem.graph_in(step), tightened=tightened)
    if len(steps) > 1:
        constraints.size_pipes_for_every_step(model, steps)
    minimise_cost_less_revenue(model, steps, problem)
    return NetworkFormulation(problem, steps, Program(model))


def carry_design_flow(block: pyo.Block, graph: Graph, *, tightened: bool = True) -> None:
    """State the pipes, the sites and the flow of one load situation."""
    constraints.declare_network(block, graph)
    constraints.allow_one_direction(block)
    constraints.build_required_pipes(block, graph)
    constraints.serve_demand_along_edges(block, graph)
    constraints.balance_heat_at_nodes(block, graph)
    constraints.limit_flow_to_built_pipes(block, graph)
    constraints.limit_feed_to_open_sites(block, graph)
    if tightened:
        constraints.connect_each_pipe(block, graph)
        constraints.serve_customers_from_pipes(block, graph)


def minimise_cost_less_revenue(model: pyo.ConcreteModel, steps: list[pyo.Block], problem: NetworkProblem) -> None:
    """State the objective: thesis (3.67) and (3.79). With one step a pipe's capacity is its inflow.

    sum((fixed_eur[e] - heat_price_eur_per_kwh * sold_kwh[e]) * edge_built[e] + capacity_eur[e] * capacity_kw[e])
    + sum(hours[t] * feed_eur_per_kwh[s] * feed_kw[t, s])
    """
    edge = problem.graph.edge
    fixed_eur, capacity_eur = problem.pipe_eur
    net_eur = fixed_eur - problem.parameters.heat_price_eur_per_kwh * problem.sold_kwh
    capacity = (model.capacity_kw, capacity_eur) if len(steps) > 1 else (steps[0].inflow_kw, capacity_eur[edge])
    terms = [(steps[0].pipe_built, net_eur[edge]), capacity]
    for block, step in zip(steps, problem.steps, strict=True):
        terms.append((block.feed_kw, step.hours * problem.feed_eur_per_kwh))
    model.objective = pyo.Objective(expr=linear_sum(terms))
