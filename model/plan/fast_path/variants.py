"""Search again from a plan's networks, with the networks' whole cost higher or lower.

Networks that cost a factor more are chosen just as if on-site heating cost that factor less. The variants take the
latter way, so that all they say of pipes and plants stays in true euros.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from model.network.fast_path.tree import OUTSIDE
from model.network.fast_path.vertices import by_vertex, edge_vertices, site_vertices
from model.plan.attribution import cost_and_co2_weights
from model.plan.fast_path.design import Design, redesign
from model.plan.fast_path.search import Trials
from model.plan.formulation import CheckedPlan
from model.plan.networks import feeders
from model.plan.rates import Rates
from model.solving.clock import Clock


def from_plan(design: Design, plan: CheckedPlan) -> Design:
    """Return a design whose forest is that of the plan which came of it."""
    graph, layout = design.relaxation.rates.problem.graph, plan.whole_layout
    outflow_kw = np.zeros(len(graph.edge))
    outflow_kw[np.tile(plan.edges, 2)] = plan.flows.outflow_kw
    arc, site = feeders(graph, layout, outflow_kw)
    vertex = np.arange(len(by_vertex(graph, 0.0)))
    root, sites = vertex[-1], vertex[site_vertices(graph)][layout.site_open]
    edge_of_arc = vertex[edge_vertices(graph)][graph.edge]
    parent = np.full(len(vertex), OUTSIDE)
    parent[np.flatnonzero(arc >= 0)] = edge_of_arc[arc[arc >= 0]]
    parent[edge_of_arc[layout.pipe_built]] = graph.tail[layout.pipe_built]
    parent[graph.site_node[layout.site_open]] = sites
    parent[[*sites, root]] = root
    flow_kw = np.zeros(graph.edge_count)
    flow_kw[plan.edges] = plan.edge_flow_kw
    supplier = np.full(graph.edge_count, -1)
    supplier_of_node = np.append(np.flatnonzero(layout.site_open), -1)[site]
    supplier[graph.edge[layout.pipe_built]] = supplier_of_node[graph.tail[layout.pipe_built]]
    forest = replace(design.forests[0], parent=parent, flow_kw=flow_kw, supplier=supplier)
    return replace(design, forests=[forest])


def with_network_cost(
    start: Design,
    rates: Rates,
    factor: float,
    rounds: Sequence[Trials | None],
    random: np.random.Generator,
    clock: Clock,
) -> Design:
    """Return the design for networks that cost this factor of their true `rates`."""
    problem, on_site = rates.problem, rates.on_site
    more_eur = (1 / factor - 1) * (on_site.accounts @ cost_and_co2_weights(problem)[:, 0])
    shifted = replace(on_site, accounts=on_site.accounts + problem.ledger.post({"on_site_systems": more_eur}))
    relaxation = replace(start.relaxation, rates=replace(start.relaxation.rates, on_site=shifted))
    return redesign(replace(start, relaxation=relaxation), rounds, random, clock)
