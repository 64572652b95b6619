"""Choose each commodity's lines with the network model's search, at the prices of a supply without transport."""

import numpy as np

from model.multi_energy.carriers import carrier_graph, feeding_nodes
from model.multi_energy.constraints import LIMIT
from model.multi_energy.decisions import IN_SERVICE, Decisions
from model.multi_energy.formulation import Formulation, relax
from model.multi_energy.problem import HUBS, LINES, MultiEnergyProblem
from model.multi_energy.rounding import NO_FLOW_KW
from model.network.fast_path.rounds import explore
from model.network.graph import NetworkPrices
from model.solving.array_model import summed
from model.solving.arrays import Flags, Floats, Indices, column
from model.solving.clock import Clock
from model.solving.solver import Solution

# The search may stop this close to its own bound, as a share of the whole supply's cost.
_CLOSE_ENOUGH = 5e-4


def lay_trees(problem: MultiEnergyProblem, *, seed: int, clock: Clock) -> MultiEnergyProblem:
    """Return the problem with its lines chosen, one commodity at a time: heat before the gas that its plants burn."""
    order = _consumers_first(problem)
    for number, commodity in enumerate(order):
        clock.report(f"laying the lines for {problem.names[commodity]}")
        if commodity in problem.carriers:
            problem = _lay(problem, commodity, seed, clock.first(1 / (len(order) - number)))
    return problem


def _consumers_first(problem: MultiEnergyProblem) -> list[int]:
    """Sort the carriers by how many others can be made from them. One that is certain anyway comes late."""
    feeds = problem.plant_units.takes.T @ problem.plant_units.makes
    for _ in problem.names:
        feeds = feeds | feeds @ feeds
    certain = np.bincount(problem.line_commodity, problem.is_certain, len(problem.names))
    return sorted(problem.carriers, key=lambda commodity: (feeds[commodity].sum(), certain[commodity]))


def _lay(problem: MultiEnergyProblem, commodity: int, seed: int, clock: Clock) -> MultiEnergyProblem:
    """Find what a line saves on each edge, by solving with all of them and with none, and search for a tree."""
    own = problem.line_commodity == commodity
    pooled = relax(problem, pooled=True)
    solve = pooled.program.linear_solver()
    free, with_all, without = (
        solve([pooled.model.fixing(IN_SERVICE, np.where(own, value, np.nan))]) for value in (np.nan, 1, 0)
    )
    if free is None:
        return problem.laid(own, own)
    x = pooled.read(free)
    is_used = own & (x.supply_kw.max(axis=1) > NO_FLOW_KW)
    capacity_eur = column(problem.lines, "cost_eur_per_kw") * (column(problem.lines, "existing_kw") == 0)
    capacity_eur = capacity_eur + column(problem.lines, "upkeep_eur_per_kw")
    if with_all and without:
        priced = free if is_used.any() else with_all
        served = pooled.read(with_all)
        more_eur = _edge_costs(pooled, served, priced) - _edge_costs(pooled, pooled.read(without), priced)
        line_eur = more_eur[problem.line_edge] - capacity_eur * served.lines.capacity_kw
        draw_kw = served.supply_kw.max(axis=1)
    else:
        problem = problem.laid(is_used, among=False)
        draw_kw = x.supply_kw.max(axis=1)
        line_eur = column(problem.lines, "cost_eur") + column(problem.lines, "upkeep_eur")
    node_draw_kw = problem.plant_units.drawn(x.plant_kw)[commodity].max(axis=1)

    laid = np.zeros(len(own), dtype=bool)
    opened = np.zeros(len(problem.nodes), dtype=bool)
    gap_eur = _CLOSE_ENOUGH * abs(free.objective)
    situations = _sites(problem, commodity)
    for sites, site_eur in situations:
        graph = carrier_graph(problem, commodity, sites, draw_kw.clip(0), node_draw_kw * (node_draw_kw > NO_FLOW_KW))
        stubs = np.zeros(graph.edge_count - own.sum())
        edge_eur, edge_eur_per_kw = (np.append(eur[own], stubs) for eur in (line_eur, capacity_eur))
        prices = NetworkPrices(edge_eur, edge_eur_per_kw, site_eur, 0 * site_eur)
        found = explore(graph, prices, allowed_gap=lambda _: gap_eur, seed=seed, clock=clock.first(1 / len(situations)))
        layout = found.best.layout(graph)
        laid[own] |= layout.edges[: own.sum()]
        opened[sites[layout.site_open]] = True
    is_only_use = problem.plant_units.makes[:, commodity] & (commodity not in problem.source_commodity)
    return problem.laid(laid, own).with_plants(opened[problem.plant_units.place] | ~is_only_use)


def _sites(problem: MultiEnergyProblem, commodity: int) -> list[tuple[Indices, Floats]]:
    """Return where a tree may start, and at what cost: at the sources left in each outage, or else at plants."""
    own = problem.source_commodity == commodity
    if own.any():
        available: Flags = np.unique(problem.source_kw[own] > 0, axis=1).T
        return [(problem.source_node[own][left], np.zeros(left.sum())) for left in available if left.any()]
    sites = feeding_nodes(problem, commodity)
    making = problem.plant_units.makes[:, commodity]
    site_eur = np.full(len(problem.nodes), np.inf)
    fixed_eur = column(problem.plants, "cost_eur") * (column(problem.plants, "existing_kw") == 0)
    np.minimum.at(site_eur, problem.plant_units.place[making], fixed_eur[making])
    return [(sites, site_eur[sites])] if len(sites) else []


def _edge_costs(pooled: Formulation, x: Decisions, priced: Solution) -> Floats:
    """Return what each edge's lines and hubs cost, with what they draw and emit at the shadow prices of `priced`."""
    problem = pooled.problem
    drawn_eur = pooled.shadow_prices(priced)[problem.line_commodity, problem.line_ends[0]] * x.inflow_kw[0]
    line_eur = sum(x.costs_eur[LINES].values()) + drawn_eur.sum(axis=1)
    limit_eur = pooled.model.duals(priced, LIMIT)
    hub_eur = sum(x.costs_eur[HUBS].values()) + sum(eur * x.generated(c)[HUBS] for c, eur in enumerate(limit_eur))
    edge = np.append(problem.line_edge, problem.hub_units.place)
    return summed((len(problem.edges),), edge, np.append(line_eur, hub_eur))
