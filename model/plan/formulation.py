"""The plan model in Pyomo. It defines what a plan is: whatever the search finds is checked against it."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from gisdata.errors import SolverError
from model.network.formulation import carry_design_flow
from model.network.graph import Layout
from model.network.hydraulics import Flows
from model.plan import constraints, plants
from model.plan.networks import biomass_limits
from model.plan.options import Options, worthwhile_options
from model.plan.problem import ROOF, PlanProblem
from model.plan.rates import Goal, Rates
from model.plan.site_flows import edges_in_reach, trace_heat_to_sites
from model.solving.arrays import Flags, Floats, members
from model.solving.solver import Program, Solution, cheapest, gc_paused
from model.supply.accounts import Posting, minimise, totals, weighted
from model.supply.constraints import Link, keep_regional_limits

# A yes or no that is this near to 0 or 1 is decided.
_DECIDED = 1e-9
# Unless rounding costs less than this share, the undecided buildings are left out and the others choose again.
_CLOSE, _DIVES = 2e-5, 4


@dataclass(frozen=True)
class Formulation:
    """The Pyomo model of one problem and goal, ready to solve."""

    problem: PlanProblem
    model: pyo.ConcreteModel
    rates: Rates
    options: Options
    postings: list[Posting]
    program: Program

    def evaluate(self, layout: Layout, counted: Flags | None = None) -> Solution | None:
        """Return a plan with these pipes and sites, or None if none is found that keeps the limits.

        With `counted`, the buildings on the network are given too, and the plan is the best one. Without it, the
        linear program chooses them, and the few that a limit leaves undecided are rounded.
        """
        pipes = self.model.network
        solve = self.program.linear_solver()
        given = np.full(len(pipes.served), np.nan) if counted is None else counted[self.problem.customers]
        found = solve(
            [(pipes.pipe_built, layout.pipe_built), (pipes.site_open, layout.site_open), (pipes.served, given)]
        )

        def attempt(served: Floats | Flags) -> Solution | None:
            # A plan that is a hair beyond a limit can leave the solver without an answer.
            with suppress(SolverError):
                return solve([(pipes.served, served)])
            return None

        best = None
        for _ in range(_DIVES):
            if found is None:
                break
            served = found.value(pipes.served)
            is_undecided = np.abs(served - served.round()) > _DECIDED
            if not is_undecided.any():
                return cheapest(best, found)
            best = cheapest(best, attempt(served > 1 - _DECIDED), attempt(served > _DECIDED))
            if best and best.objective - found.objective <= _CLOSE * found.turnover:
                break
            given = np.where(is_undecided, 0, given)
            found = attempt(given)
        return best


@dataclass(frozen=True)
class CheckedPlan:
    """A solution of the formulation, which has these `edges` of the whole problem."""

    formulation: Formulation
    solution: Solution
    edges: Flags

    @cached_property
    def layout(self) -> Layout:
        """Its pipes and sites, on the formulation's edges."""
        pipes = self.formulation.model.network
        return Layout(self.solution.value(pipes.pipe_built) > 0.5, self.solution.value(pipes.site_open) > 0.5)

    @cached_property
    def whole_layout(self) -> Layout:
        """The same on the edges of the whole problem."""
        return self.layout.widened(self.edges)

    @cached_property
    def flows(self) -> Flows:
        """Its design flow, on the formulation's edges."""
        pipes = self.formulation.model.network
        flows_kw = (self.solution.value(variable) for variable in (pipes.inflow_kw, pipes.outflow_kw, pipes.feed_kw))
        return Flows(self.layout.pipe_built, *flows_kw)

    @cached_property
    def edge_flow_kw(self) -> Floats:
        """What enters each of those edges, from either end."""
        return np.asarray(self.flows.inflow_kw.reshape(2, -1).sum(axis=0))

    @cached_property
    def on_site_share(self) -> Floats:
        """The share of each building (row) that each on-site option (column) heats."""
        options = self.formulation.options
        share = np.zeros(self.formulation.rates.on_site.is_possible.shape)
        share[options.building, options.option] = self.solution.value(self.formulation.model.on_site.on_site_share)
        return share

    @cached_property
    def counted(self) -> Flags:
        """The buildings that it counts on for the network."""
        problem = self.formulation.problem
        counted = problem.joins_its_pipe & np.append(self.layout.edges, False)[problem.building_edge]
        counted[problem.customers] = self.solution.value(self.formulation.model.network.served) > 0.5
        return np.asarray(counted)

    @cached_property
    def accounts(self) -> dict[str, float]:
        """Its costs by kind, its emissions and its other accounts."""
        return self.formulation.problem.ledger.read(totals(self.formulation.postings, self.solution))


@gc_paused()
def formulate(rates: Rates, goal: Goal, layout: Layout | None = None) -> Formulation:
    """Compose the plan from its constraint families. docs/plan-model.md states them in this order.

    Args:
        rates: The town, and what each decision adds to each account.
        goal: What to minimise, and the regional limits.
        layout: The pipes and sites that are to be checked. That needs none of the rows that only help a solver, and
            adds the limits on the biomass of its networks.
    """
    problem = rates.problem
    options = worthwhile_options(problem, rates.on_site, goal)
    model = pyo.ConcreteModel()
    for name in ("network", "on_site", "plants", "power"):
        model.add_component(name, pyo.Block())

    carry_design_flow(model.network, problem.graph, tightened=layout is None)
    trace_heat_to_sites(model.network, problem.graph, edges_in_reach(problem.graph, layout))
    network_share = constraints.network_share_of(model.network, problem)
    constraints.heat_every_building(model.on_site, options, len(problem.buildings), network_share)
    constraints.keep_only_heaters_that_exist(model.on_site, rates.on_site, options, network_share)
    plants.supply_sites(model.plants, problem, rates.periods, loads=model.network)
    plants.limit_biomass_in_networks(
        model.plants, problem, rates.periods, biomass_limits(problem, layout) if layout else []
    )

    postings = post_heating(model, problem, rates, options)
    roofs_m2 = dict(enumerate(problem.roofs_m2.tolist()))
    collector_m2 = _collector_m2_of(model.on_site, problem, rates, options)
    postings += constraints.supply_power(model.power, problem, postings, roofs_m2, collector_m2)
    keep_regional_limits(model, goal.limits, lambda name: weighted(postings, rates.ledger.only(name)))
    minimise(model, postings, goal.weights)
    return Formulation(problem, model, rates, options, postings, Program(model))


def post_heating(model: pyo.Block, problem: PlanProblem, rates: Rates, options: Options) -> list[Posting]:
    """Pair each variable of heating with its rates. Each account, and so the annual cost, is their sum.

    total = sum(rates.on_site[b, o] * on_site_share[b, o])
          + sum(rates.connection[b] * served[b]), with edge_built for a building without a choice
          + sum(rates.pipe[a] * pipe_built[a] + rates.pipe_capacity[a] * inflow_kw[a])
          + sum(rates.site[s] * site_open[s] + rates.storage * storage_kwh[s])
          + sum(rates.plant_capacity[u] * capacity_kw[u] + rates.plant_heat[u, p] * heat_kw[u, p])
    """
    pipes, graph = model.network, problem.graph
    joining = np.column_stack([problem.along_edges(each * problem.joins_its_pipe) for each in rates.connection.T])
    return [
        (model.on_site.on_site_share, rates.on_site.accounts[options.building, options.option]),
        (pipes.served, rates.connection[problem.customers]),
        (pipes.pipe_built, (rates.pipe + joining)[graph.edge]),
        (pipes.inflow_kw, rates.pipe_capacity[graph.edge]),
        (pipes.site_open, rates.site),
        *plants.post_plants(model.plants, rates),
    ]


def _collector_m2_of(block: pyo.Block, problem: PlanProblem, rates: Rates, options: Options) -> Link:
    """Return the roof that solar heat takes in a cell."""
    roof_m2 = rates.on_site.accounts[options.building, options.option] @ rates.ledger.only(ROOF)
    cell = problem.roofs_m2.index.get_indexer(pd.Index(problem.buildings["cell_id"]))[options.building]
    options_in = members(np.where(roof_m2 > 0, cell, -1), len(problem.roofs_m2))
    return lambda c: sum(roof_m2[o] * block.on_site_share[o] for o in options_in[c])
