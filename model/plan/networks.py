"""Tell a plan's separate networks apart, and take the pipes out of it that serve nobody."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from model.network.graph import Graph, Layout
from model.plan.problem import PlanProblem
from model.solving.arrays import Flags, Floats, Indices, column, connected_pieces
from model.supply.heat_act import most_biomass_share

# Smaller flows are the solver's rounding.
_LEAST_KW = 1e-3


@dataclass(frozen=True)
class Networks:
    """The sets of pipes that touch, numbered from 0, the longest first."""

    of_edge: Indices
    """-1 without a pipe."""
    of_site: Indices
    """-1 for a site that is closed or touches no pipe."""
    length_m: Floats


@dataclass(frozen=True)
class BiomassLimit:
    """The largest share of biomass in the heat of the sites that feed one network."""

    sites: Sequence[int]
    share: float


def separate_networks(problem: PlanProblem, layout: Layout) -> Networks:
    """Number the networks of a layout."""
    graph = problem.graph
    built = layout.edges
    ends = graph.from_node[built], graph.to_node[built]
    piece = connected_pieces(*ends, graph.node_count)
    length_m = np.bincount(piece[ends[0]], column(problem.usable_edges, "length_m")[built], graph.node_count)
    piped = np.unique(piece[ends[0]])
    longest_first = piped[np.argsort(-length_m[piped], kind="stable")]
    number = np.full(graph.node_count, -1)
    number[longest_first] = np.arange(len(piped))
    return Networks(
        of_edge=np.where(built, number[piece[graph.from_node]], -1),
        of_site=np.where(layout.site_open, number[piece[graph.site_node]], -1),
        length_m=length_m[longest_first].astype(float),
    )


def feeders(graph: Graph, layout: Layout, outflow_kw: Floats) -> tuple[Indices, Indices]:
    """Return for each node the arc that feeds it, and its site among the open ones; -1 where there is none.

    Heat is followed from the sites. A pipe that passes none on, as where two sites' pipes meet, is the last resort.
    """
    arcs = np.flatnonzero(layout.pipe_built)
    arcs = arcs[np.argsort(-outflow_kw[arcs], kind="stable")]
    arcs = arcs[~pd.MultiIndex.from_arrays([graph.tail[arcs], graph.head[arcs]]).duplicated()]
    steps = np.where(outflow_kw[arcs] > _LEAST_KW, 1, graph.node_count)
    links = csr_array((steps, (graph.tail[arcs], graph.head[arcs])), shape=(graph.node_count, graph.node_count))
    site_nodes = graph.site_node[layout.site_open]
    _, before, site_node = dijkstra(links, indices=site_nodes, min_only=True, return_predecessors=True)
    feeding = arcs[before[graph.head[arcs]] == graph.tail[arcs]]
    arc = np.full(graph.node_count, -1)
    arc[graph.head[feeding]] = feeding
    return arc, pd.Index(site_nodes).get_indexer(pd.Index(site_node))


def supply_areas(problem: PlanProblem, layout: Layout, outflow_kw: Floats) -> Networks:
    """Part the pipes by the site that feeds them, in the order of the open sites."""
    graph, built = problem.graph, layout.pipe_built
    _, site = feeders(graph, layout, outflow_kw)
    of_edge = np.full(graph.edge_count, -1)
    of_edge[graph.edge[built]] = site[graph.tail[built]]
    of_site = np.where(layout.site_open, layout.site_open.cumsum() - 1, -1)
    length_m = np.bincount(of_edge + 1, column(problem.usable_edges, "length_m"), layout.site_open.sum() + 1)
    return Networks(of_edge, of_site, length_m[1:].astype(float))


def biomass_limits(problem: PlanProblem, layout: Layout) -> list[BiomassLimit]:
    """Return the act's limits. They depend on a network's length, so they hold for a layout and not for the bound."""
    policy = problem.supply.policy
    networks = separate_networks(problem, layout)
    limits = []
    for number, length_m in enumerate(networks.length_m):
        sites = np.flatnonzero(networks.of_site == number).tolist()
        share = most_biomass_share(policy.target_year, length_m)
        if sites and share < 1 and not policy.fossil_fuels:
            limits.append(BiomassLimit(sites, share))
    return limits


def without_idle_ends(graph: Graph, layout: Layout, served: Flags) -> Layout:
    """Peel off the pipes that are not required and lead to none of the `served` customers, and their sites."""
    is_wanted = (graph.required | (graph.along_edges(served.astype(float)) > 0))[graph.edge]
    built = layout.pipe_built.copy()
    while (idle := built & ~is_wanted & ~np.isin(graph.head, graph.tail[built])).any():
        built &= ~idle
    return Layout(built, layout.site_open & np.isin(graph.site_node, graph.tail[built]))
