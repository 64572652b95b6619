"""Search again from a plan's networks, with the networks' whole cost higher or lower.

Networks that cost a factor more are chosen just as if on-site heating cost that factor less. The variants take the
latter way, so that all they say of pipes and plants stays in true euros.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from model.network.fast_path.tree import OUTSIDE
from model.network.fast_path.vertices import by_vertex, edge_vertices, site_vertices
from model.plan.attribution import cost_and_co2_weights
from model.plan.fast_path.design import Design, redesign
from model.plan.fast_path.subproblem import Forest
from model.plan.formulation import CheckedPlan
from model.plan.rates import Rates
from model.solving.clock import Clock


def from_plan(design: Design, plan: CheckedPlan) -> Design:
    """Return a design whose forest is that of the plan which came of it."""
    graph, layout = design.relaxation.rates.problem.graph, plan.whole_layout
    vertex = np.arange(len(by_vertex(graph, 0.0)))
    root, sites = vertex[-1], vertex[site_vertices(graph)][layout.site_open]
    arcs = vertex[edge_vertices(graph)][graph.edge[layout.pipe_built]]
    feeders = np.concatenate([np.full(len(sites), root), sites, graph.tail[layout.pipe_built], arcs])
    fed = np.concatenate([sites, graph.site_node[layout.site_open], arcs, graph.head[layout.pipe_built]])
    links = csr_array((np.ones(len(fed)), (feeders, fed)), shape=(root + 1, root + 1))
    parent = breadth_first_order(links, root)[1].astype(np.intp)
    parent = np.append(np.where(parent < 0, OUTSIDE, parent)[:-1], root)
    flow_kw = np.zeros(graph.edge_count)
    flow_kw[plan.edges] = plan.edge_flow_kw
    forest: Forest = replace(design.forests[0], parent=parent, flow_kw=flow_kw)
    return replace(design, forests=[forest])


def with_network_cost(
    start: Design,
    rates: Rates,
    factor: float,
    random: np.random.Generator,
    clock: Clock,
    *,
    rounds: int,
    opens_sites: bool,
) -> Design:
    """Return the design for networks that cost this factor of their true `rates`."""
    problem, on_site = rates.problem, rates.on_site
    more_eur = (1 / factor - 1) * (on_site.accounts @ cost_and_co2_weights(problem)[:, 0])
    shifted = replace(on_site, accounts=on_site.accounts + problem.ledger.post({"on_site_systems": more_eur}))
    relaxation = replace(start.relaxation, rates=replace(start.relaxation.rates, on_site=shifted))
    return redesign(replace(start, relaxation=relaxation), random, clock, rounds=rounds, opens_sites=opens_sites)
