"""The plan model in Pyomo. It defines what a plan is: whatever the search finds is checked against it."""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats, Indices
from model.network import constraints as network
from model.network.formulation import carry_design_flow
from model.network.graph import Layout
from model.plan.problem import PlanProblem
from model.plan.rates import ACCOUNTS, Goal, Rates, only
from model.raster import constraints as supply
from model.solver import Program, Relation, Solution, building, linear_sum

# A variable, and what one unit of each of its entries adds to each account.
Posting = tuple[pyo.Var, Floats]


@dataclass(frozen=True)
class Options:
    """The pairs of patch and on-site technology, by position, among which the model chooses."""

    patch: Indices
    technology: Indices


@dataclass(frozen=True)
class Formulation:
    """The Pyomo model of one problem and goal, ready to solve."""

    problem: PlanProblem
    model: pyo.ConcreteModel
    options: Options
    postings: list[Posting]
    program: Program

    def evaluate(self, layout: Layout) -> Solution | None:
        """Return the best plan with these pipes and sites, or None if they cannot keep the limits."""
        pipes = self.model.network
        return self.program.solve_linear([(pipes.pipe_built, layout.pipe_built), (pipes.site_open, layout.site_open)])

    def layout(self, solution: Solution) -> Layout:
        """Return a solution's pipes and sites."""
        pipes = self.model.network
        return Layout(solution.value(pipes.pipe_built) > 0.5, solution.value(pipes.site_open) > 0.5)


@building()
def formulate(problem: PlanProblem, rates: Rates, goal: Goal, *, tightened: bool = True) -> Formulation:
    """Compose the plan from the constraint families of the network and of heat supply."""
    model = pyo.ConcreteModel()
    model.network, model.on_site, model.plants = pyo.Block(), pyo.Block(), pyo.Block()
    pipes, graph = model.network, problem.graph
    options = _worthwhile_options(rates, goal)

    def network_share(patch: int) -> Relation:
        edge = problem.patch_edge[patch]
        return problem.network.connection_share * network.edge_built(pipes, edge) if edge >= 0 else 0

    carry_design_flow(pipes, graph, tightened=tightened)
    network.trace_energy_to_sites(pipes, graph)
    supply.heat_every_patch(model.on_site, options.patch, len(problem.patches), network_share)
    postings = [
        (model.on_site.on_site_share, rates.on_site[options.patch, options.technology]),
        (pipes.pipe_built, rates.pipe[graph.edge]),
        (pipes.inflow_kw, rates.pipe_capacity[graph.edge]),
        (pipes.site_open, np.tile(rates.site, (len(graph.site_node), 1))),
        *formulate_plants(
            model.plants,
            problem,
            rates,
            problem.max_capacity_kw,
            design_kw=lambda site: pipes.feed_kw[site],
            delivered_kw=lambda site: pipes.delivered_kw[site],
            lost_kw=lambda site: pipes.lost_kw[site],
        ),
    ]
    supply.keep_regional_limits(model, goal.limits, lambda name: weighted(postings, only(name)))
    model.objective = pyo.Objective(expr=weighted(postings, goal.weights))
    return Formulation(problem, model, options, postings, Program(model))


def formulate_plants(
    block: pyo.Block,
    problem: PlanProblem,
    rates: Rates,
    max_capacity_kw: Floats,
    *,
    design_kw: supply.Link,
    delivered_kw: supply.Link,
    lost_kw: supply.Link,
) -> list[Posting]:
    """Let each site choose its mix for the load on it."""
    supply.declare_plants(block, max_capacity_kw, len(problem.hours))
    supply.cover_design_load(block, design_kw)
    supply.make_heat_in_each_step(block, problem.load_shape, delivered_kw, lost_kw)
    supply.limit_heat_to_capacity(block)
    at_each_site = (len(max_capacity_kw), 1)
    return [
        (block.capacity_kw, np.tile(rates.plant_capacity, at_each_site)),
        (block.heat_kw, np.tile(rates.plant_heat.reshape(-1, len(ACCOUNTS)), at_each_site)),
    ]


def weighted(postings: list[Posting], weights: Floats) -> Relation:
    """Return the weighted sum of all accounts as an expression."""
    return linear_sum((variable, rates @ weights) for variable, rates in postings)


def totals(postings: list[Posting], solution: Solution) -> Floats:
    """Return what a solution adds up to in each account."""
    summed: Floats = np.sum([solution.value(variable) @ rates for variable, rates in postings], axis=0)
    return summed


def _worthwhile_options(rates: Rates, goal: Goal) -> Options:
    """Leave out each technology that another beats in a patch on the objective and on every limit.

    No optimum needs it, and a city's model shrinks severalfold.
    """
    criteria = rates.on_site @ np.column_stack([goal.weights, *map(only, goal.limits)])
    own, rival = criteria[:, :, None], criteria[:, None, :]
    listed_earlier = np.tri(criteria.shape[1], k=-1, dtype=bool)
    beaten = (rival <= own).all(axis=-1) & ((rival < own).any(axis=-1) | listed_earlier)
    return Options(*np.nonzero(~beaten.any(axis=-1)))
