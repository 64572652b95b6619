"""The plan model in Pyomo. It defines what a plan is: whatever the search finds is checked against it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from model.accounts import Posting, weighted
from model.arrays import Floats, Indices, members
from model.network import constraints as network
from model.network.formulation import carry_design_flow
from model.network.graph import Layout
from model.plan.on_site import OnSite
from model.plan.problem import ROOF, PlanProblem
from model.plan.rates import Goal, Rates
from model.raster import constraints as supply
from model.raster.power import balance_power, panel_kw_per_m2, panel_rate, trade_rates
from model.solver import Program, Relation, Solution, building


@dataclass(frozen=True)
class Options:
    """The pairs of patch and on-site option, by position, among which the model chooses."""

    patch: Indices
    option: Indices


@dataclass(frozen=True)
class Formulation:
    """The Pyomo model of one problem and goal, ready to solve."""

    problem: PlanProblem
    model: pyo.ConcreteModel
    on_site: OnSite
    options: Options
    postings: list[Posting]
    """The first is that of on-site heating."""
    networked: list[Posting]
    """Those of the pipes, sites and plants among them."""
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
    model.network, model.on_site, model.plants, model.power = (pyo.Block() for _ in range(4))
    pipes, graph = model.network, problem.graph
    options = _worthwhile_options(problem, rates.on_site, goal)
    on_site_rates = rates.on_site.accounts[options.patch, options.option]

    def network_share(patch: int) -> Relation:
        edge = problem.patch_edge[patch]
        return problem.network.connection_share * network.edge_built(pipes, edge) if edge >= 0 else 0

    carry_design_flow(pipes, graph, tightened=tightened)
    network.trace_energy_to_sites(pipes, graph)
    supply.heat_every_patch(model.on_site, options.patch, len(problem.patches), network_share)
    _keep_patch_limits(model.on_site, rates.on_site, options, network_share)
    networked = [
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
    postings = [(model.on_site.on_site_share, on_site_rates), *networked]
    collector_m2, shares = on_site_rates @ rates.ledger.only(ROOF), model.on_site.on_site_share
    cell = problem.roofs_m2.index.get_indexer(pd.Index(problem.patches["cell_id"]))[options.patch]
    in_cell = members(np.where(collector_m2 > 0, cell, -1), len(problem.roofs_m2))
    roofs = dict(enumerate(problem.roofs_m2.tolist()))
    postings += supply_power(
        model.power, problem, postings, roofs, lambda c: sum(collector_m2[o] * shares[o] for o in in_cell[c])
    )
    supply.keep_regional_limits(model, goal.limits, lambda name: weighted(postings, rates.ledger.only(name)))
    model.objective = pyo.Objective(expr=weighted(postings, goal.weights))
    return Formulation(problem, model, rates.on_site, options, postings, networked, Program(model))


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


def _keep_patch_limits(block: pyo.Block, on_site: OnSite, options: Options, network_share: supply.Link) -> None:
    """Buildings that join the network take their share of the patch's ground and old heaters with them.

    sum(use[o] * on_site_share[o] for the options of g) <= limit[g] * (1 - network_share(g))
    """
    options_of = members(options.patch, len(on_site.accounts))

    def keep(name: str, use: Floats, limit: Floats) -> None:
        binding = np.unique(options.patch[use > limit[options.patch]]).tolist()
        uses, limits = use.tolist(), limit.tolist()
        supply.keep_local_limits(
            block,
            name,
            {g: limits[g] for g in binding},
            lambda g: (
                sum(uses[o] * block.on_site_share[o] for o in options_of[g] if uses[o]) + limits[g] * network_share(g)
            ),
        )

    keep("ground_suffices", on_site.ground_kwh[options.patch, options.option], on_site.ground_limit_kwh)
    for kind, shares in enumerate(on_site.stock.T):
        keep(f"heaters_exist_{kind}", 1.0 * (on_site.kind[options.option] == kind), shares)


def _worthwhile_options(problem: PlanProblem, on_site: OnSite, goal: Goal) -> Options:
    """Leave out each option that another beats in a patch on the objective and on every limit.

    No optimum needs it, and a city's model shrinks severalfold.
    """
    ledger, supply, steps = problem.ledger, problem.supply, problem.time_steps
    weights = np.column_stack([goal.weights, *map(ledger.only, goal.limits)])
    ground = on_site.ground_kwh * (on_site.ground_kwh.max(axis=1) > on_site.ground_limit_kwh)[:, None]
    criteria = np.dstack([on_site.accounts @ weights, ground])
    power_kw = on_site.accounts[..., [ledger.names.index(name) for name in problem.power_accounts]]
    roof_m2 = on_site.accounts @ ledger.only(ROOF)
    beaten = np.column_stack([on_site.stock, np.ones(len(criteria))])[:, on_site.kind] == 0
    for number, kind in enumerate(on_site.kind):
        rivals = np.flatnonzero((kind < 0) | (on_site.kind == kind))
        more = criteria[:, [number]] - criteria[:, rivals]
        if supply.power.enabled:
            # At worst more power is all imported, less is all exported, and a collector displaces PV.
            imported, exported = (rates @ weights for rates in trade_rates(ledger, supply, steps))
            displaced_m2 = np.maximum(roof_m2[:, [number]] - roof_m2[:, rivals], 0)[..., None]
            more_kw = power_kw[:, [number]] - power_kw[:, rivals] + displaced_m2 * panel_kw_per_m2(supply.pv, steps)
            more[..., :-1] += np.maximum(more_kw, 0) @ imported + np.maximum(-more_kw, 0) @ exported
        beaten[:, rivals] |= (more <= 0).all(axis=-1) & ((more < 0).any(axis=-1) | (rivals > number))
    return Options(*np.nonzero(~beaten))
