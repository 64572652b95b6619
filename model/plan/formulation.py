"""The plan model in Pyomo. It defines what a plan is: whatever the search finds is checked against it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from model.network import constraints as network
from model.network.formulation import carry_design_flow
from model.network.graph import Layout
from model.plan.on_site import OnSite
from model.plan.problem import ROOF, PlanProblem
from model.plan.rates import Goal, Rates
from model.solving.arrays import Flags, Floats, Indices, members
from model.solving.solver import Program, Relation, Solution, cheapest, gc_paused
from model.supply import constraints as supply
from model.supply.accounts import Posting, weighted
from model.supply.heat_act import shares_of
from model.supply.power import balance_power, panel_kw_per_m2, panel_rate, trade_rates

# A yes or no that is this near to 0 or 1 is decided.
_DECIDED = 1e-9


@dataclass(frozen=True)
class Options:
    """The pairs of building and on-site option, by position, among which the model chooses."""

    building: Indices
    option: Indices


@dataclass(frozen=True)
class BiomassLimit:
    """The most biomass in the heat of the sites that feed one network."""

    sites: Sequence[int]
    share: float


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
        pipes, solve = self.model.network, self.program.linear_solver()
        given = np.full(len(pipes.served), np.nan) if counted is None else counted[self.problem.customers]
        found = solve(
            [(pipes.pipe_built, layout.pipe_built), (pipes.site_open, layout.site_open), (pipes.served, given)]
        )
        if found is None:
            return None
        served = found.value(pipes.served)
        if np.allclose(served, served.round(), rtol=0, atol=_DECIDED):
            return found
        return cheapest(*(solve([(pipes.served, served > least)]) for least in (1 - _DECIDED, _DECIDED)))

    def layout(self, solution: Solution) -> Layout:
        """Return a solution's pipes and sites."""
        pipes = self.model.network
        return Layout(solution.value(pipes.pipe_built) > 0.5, solution.value(pipes.site_open) > 0.5)

    def counted(self, solution: Solution) -> Flags:
        """Return the buildings that a solution counts on for the network."""
        problem = self.problem
        counted = problem.joins_its_pipe & np.append(self.layout(solution).edges, False)[problem.building_edge]
        counted[problem.customers] = solution.value(self.model.network.served) > 0.5
        return np.asarray(counted)


@gc_paused()
def formulate(
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    *,
    tightened: bool = True,
    biomass_limits: Sequence[BiomassLimit] = (),
) -> Formulation:
    """Compose the plan from the constraint families of the network and of heat supply."""
    model = pyo.ConcreteModel()
    model.network, model.on_site, model.plants, model.power = (pyo.Block() for _ in range(4))
    pipes, graph = model.network, problem.graph
    options = _worthwhile_options(problem, rates.on_site, goal)
    on_site_rates = rates.on_site.accounts[options.building, options.option]

    carry_design_flow(pipes, graph, tightened=tightened)
    network.trace_energy_to_sites(pipes, graph)
    network_share = _network_share(pipes, problem)
    _heat_every_building(model.on_site, options, len(problem.buildings), network_share)
    _keep_only_heaters_that_exist(model.on_site, rates.on_site, options, network_share)
    plants = formulate_plants(
        model.plants,
        problem,
        rates,
        problem.max_capacity_kw,
        design_kw=lambda site: pipes.feed_kw[site],
        delivered_kw=lambda site: pipes.delivered_kw[site],
        lost_kw=lambda site: pipes.lost_kw[site],
    )
    _limit_biomass_in_networks(model.plants, problem, biomass_limits)
    joining = np.column_stack([problem.along_edges(each * problem.joins_its_pipe) for each in rates.connection.T])
    postings = [
        (model.on_site.on_site_share, on_site_rates),
        (pipes.served, rates.connection[problem.customers]),
        (pipes.pipe_built, (rates.pipe + joining)[graph.edge]),
        (pipes.inflow_kw, rates.pipe_capacity[graph.edge]),
        (pipes.site_open, np.tile(rates.site, (len(graph.site_node), 1))),
        *plants,
    ]
    collector_m2, shares = on_site_rates @ rates.ledger.only(ROOF), model.on_site.on_site_share
    cell = problem.roofs_m2.index.get_indexer(pd.Index(problem.buildings["cell_id"]))[options.building]
    in_cell = members(np.where(collector_m2 > 0, cell, -1), len(problem.roofs_m2))
    roofs = dict(enumerate(problem.roofs_m2.tolist()))
    postings += supply_power(
        model.power, problem, postings, roofs, lambda c: sum(collector_m2[o] * shares[o] for o in in_cell[c])
    )
    supply.keep_regional_limits(model, goal.limits, lambda name: weighted(postings, rates.ledger.only(name)))
    model.objective = pyo.Objective(expr=weighted(postings, goal.weights))
    return Formulation(problem, model, rates, options, postings, Program(model))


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
    """Let each site choose its mix. It makes what it delivers, in the load's shape, and what is lost, evenly."""
    site_count, each = max_capacity_kw.shape
    units_of = {site: range(site * each, (site + 1) * each) for site in range(site_count)}
    supply.declare_units(block, max_capacity_kw.ravel(), len(problem.hours))
    supply.cover_design_load(block, block, units_of, design_kw)
    supply.make_heat_in_each_step(
        block, block, units_of, lambda site, step: problem.load_shape[step] * delivered_kw(site) + lost_kw(site)
    )
    supply.limit_heat_to_capacity(block)
    at_each_site = (len(max_capacity_kw), 1)
    return [
        (block.capacity_kw, np.tile(rates.plant_capacity, at_each_site)),
        (block.heat_kw, np.tile(rates.plant_heat.reshape(-1, len(rates.ledger.names)), at_each_site)),
    ]


def supply_power(
    block: pyo.Block,
    problem: PlanProblem,
    heating: list[Posting],
    roofs_m2: Mapping[int, float],
    collector_m2: supply.Link,
) -> list[Posting]:
    """Balance the region's power, if that is wanted, with PV on the roofs that solar heat leaves."""
    ledger, pv = problem.ledger, problem.supply.pv
    if not problem.supply.power.enabled:
        return []
    block.pv_m2 = pyo.Var(list(roofs_m2), bounds=(0, 0 if pv.enabled is False else None))
    block.all_m2 = pyo.Var()
    block.pv_is_summed = pyo.Constraint(expr=block.all_m2 - sum(block.pv_m2.values()) == 0)
    supply.keep_local_limits(block, "roof_suffices", roofs_m2, lambda cell: block.pv_m2[cell] + collector_m2(cell))
    trade = balance_power(
        block,
        ledger,
        problem.supply,
        problem.time_steps,
        pv_m2=lambda _: block.all_m2,
        heating_kw=lambda step: weighted(heating, ledger.only(problem.power_accounts[step])),
    )
    return [*trade, (block.all_m2, panel_rate(ledger, problem.supply, pv)[None])]


def _network_share(pipes: pyo.Block, problem: PlanProblem) -> supply.Link:
    """Return the share of a building that the network heats: its connection share if the plan counts on it."""
    customer = dict(zip(problem.customers.tolist(), range(len(problem.customers)), strict=True))
    share, edge = problem.connection_share.tolist(), problem.building_edge.tolist()

    def of_building(b: int) -> Relation:
        if b in customer:
            return share[b] * pipes.served[customer[b]]
        return share[b] * network.edge_built(pipes, edge[b]) if edge[b] >= 0 else 0

    return of_building


def _heat_every_building(block: pyo.Block, options: Options, building_count: int, network_share: supply.Link) -> None:
    """Heat on site whatever the network does not.

    sum(on_site_share[options of b]) + network_share(b) = 1

    A building takes its cheapest option whole, unless a regional limit runs out just at that building.
    """
    options_of = members(options.building, building_count)
    block.on_site_share = pyo.Var(range(len(options.building)), domain=pyo.NonNegativeReals)

    def rule(_: pyo.Block, b: int) -> Relation:
        return sum(block.on_site_share[option] for option in options_of[b]) + network_share(b) == 1

    block.building_is_heated = pyo.Constraint(range(building_count), rule=rule)


def _keep_only_heaters_that_exist(
    block: pyo.Block, on_site: OnSite, options: Options, network_share: supply.Link
) -> None:
    """Keep no more of a kind of heater than a building has. What connects gives up its share of that.

    sum(on_site_share[options of b with that kind]) <= stock[b] * (1 - network_share(b))
    """

    def keep(kind: int, stock: list[float]) -> None:
        options_of = members(np.where(on_site.kind[options.option] == kind, options.building, -1), len(stock))
        supply.keep_local_limits(
            block,
            f"heaters_exist_{kind}",
            {b: share for b, share in enumerate(stock) if options_of[b] and share < 1},
            lambda b: sum(block.on_site_share[option] for option in options_of[b]) + stock[b] * network_share(b),
        )

    for kind, stock in enumerate(on_site.stock.T):
        keep(kind, stock.tolist())


def _limit_biomass_in_networks(block: pyo.Block, problem: PlanProblem, limits: Sequence[BiomassLimit]) -> None:
    """Keep the biomass in a long network's heat within the heat planning act's share.

    sum(biomass[u] * hours[t] * heat_kw[u, t]) <= share * sum(hours[t] * heat_kw[u, t]), for the units u of its sites
    """
    biomass = [shares_of(problem.supply, plant).biomass for plant in problem.plants.values()]
    weights = (problem.hours / problem.hours.sum()).tolist()

    def rule(_: pyo.Block, n: int) -> Relation:
        excess_kw = sum(
            (share - limits[n].share) * weight * block.heat_kw[site * len(biomass) + technology, t]
            for site in limits[n].sites
            for technology, share in enumerate(biomass)
            for t, weight in enumerate(weights)
        )
        return excess_kw <= 0

    block.biomass_is_limited = pyo.Constraint(range(len(limits)), rule=rule)


def _worthwhile_options(problem: PlanProblem, on_site: OnSite, goal: Goal) -> Options:
    """Leave out each option that another beats in a building on the objective and on every limit.

    No optimum needs it, and a city's model shrinks severalfold.
    """
    ledger, supply, steps = problem.ledger, problem.supply, problem.time_steps
    weights = np.column_stack([goal.weights, *map(ledger.only, goal.limits)])
    criteria = on_site.accounts @ weights
    power_kw = on_site.accounts[..., [ledger.names.index(name) for name in problem.power_accounts]]
    roof_m2 = on_site.accounts @ ledger.only(ROOF)
    beaten = np.column_stack([on_site.stock, np.ones(len(criteria))])[:, on_site.kind] == 0
    beaten |= ~on_site.is_possible
    for number, kind in enumerate(on_site.kind):
        rivals = np.flatnonzero((kind < 0) | (on_site.kind == kind))
        more = criteria[:, [number]] - criteria[:, rivals]
        if supply.power.enabled:
            # At worst more power is all imported, less is all exported, and a collector displaces PV.
            imported, exported = (rates @ weights for rates in trade_rates(ledger, supply, steps))
            displaced_m2 = np.maximum(roof_m2[:, [number]] - roof_m2[:, rivals], 0)[..., None]
            more_kw = power_kw[:, [number]] - power_kw[:, rivals] + displaced_m2 * panel_kw_per_m2(supply.pv, steps)
            more += np.maximum(more_kw, 0) @ imported + np.maximum(-more_kw, 0) @ exported
        is_better = (more <= 0).all(axis=-1) & ((more < 0).any(axis=-1) | (rivals > number))
        beaten[:, rivals] |= is_better & on_site.is_possible[:, [number]]
    return Options(*np.nonzero(~beaten))
