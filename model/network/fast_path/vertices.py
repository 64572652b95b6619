"""A priced network as a graph in which only vertices cost anything, reduced to what can be of use.

Nodes, edges and sites all become vertices, and a root feeds every site. A network is then a tree from the
root: each vertex has a fixed cost and a draw, and raises the price of every kW that passes through it.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import dijkstra

from model.network.graph import Graph, NetworkPrices
from model.solving.arrays import Flags, Floats, Indices


class Vertices(NamedTuple):
    """Nodes come first, then edges, then sites, and the root is last. Compiled code can read this."""

    first: Indices
    """The neighbours of vertex v are neighbour[first[v]:first[v + 1]]. A position there is a *slot*."""
    neighbour: Indices
    fixed: Floats
    draw_kw: Floats
    markup: Floats
    least_price: Floats
    """The price of a kW behind the vertex if it comes the cheapest way; 0 where it cannot come at all."""
    max_kw: Floats
    required: Flags


def edge_vertices(graph: Graph) -> slice:
    """Return where the edges lie among the vertices."""
    return slice(graph.node_count, graph.node_count + graph.edge_count)


def site_vertices(graph: Graph) -> slice:
    """Return where the sites lie among the vertices."""
    return slice(graph.node_count + graph.edge_count, -1)


def make_vertices(graph: Graph, prices: NetworkPrices) -> Vertices:
    """Turn a graph and its prices into vertices. Negative prices for capacity, feed or sites count as 0.

    cost = sum(fixed[v] + draw_kw[v] * price[v]), where price[v] = price[parent of v] + markup[v]
    """
    linked = _linked(graph, link_vertices(graph))

    # Heat that a pipe loses has been paid for on its way there, at least at the cheapest price.
    capacity_price, feed_price = np.maximum(prices.capacity, 0), np.maximum(prices.feed, 0)
    lossless = with_markups(linked, by_vertex(graph, capacity_price, feed_price))
    without_losses = lossless.least_price[edge_vertices(graph)]
    markup = by_vertex(graph, capacity_price + without_losses * graph.loss_share / (1 - graph.loss_share), feed_price)
    least_price = with_markups(linked, markup).least_price

    fixed, draw_kw = by_vertex(graph, prices.edge, np.maximum(prices.site, 0)), by_vertex(graph, graph.draw_kw)
    bare = bare_vertices(graph, (fixed + draw_kw * least_price < 0)[edge_vertices(graph)])
    return bare._replace(fixed=fixed, draw_kw=draw_kw, markup=markup, least_price=least_price)


def bare_vertices(graph: Graph, may_pay: Flags) -> Vertices:
    """Return vertices that cost nothing yet, without the branches that lead to no edge that may pay or is required."""
    links = link_vertices(graph)
    is_wanted = by_vertex(graph, graph.required | may_pay) > 0
    return _linked(graph, _without_dead_ends(links, is_wanted, np.isfinite(_from_root(links))))


def _linked(graph: Graph, links: "csr_array[np.float64]") -> Vertices:
    required = by_vertex(graph, graph.required) > 0
    nothing = np.zeros(len(required))
    return Vertices(
        first=links.indptr.astype(np.intp),
        neighbour=links.indices.astype(np.intp),
        fixed=nothing,
        draw_kw=nothing,
        markup=nothing,
        least_price=nothing,
        max_kw=by_vertex(graph, graph.max_kw, graph.site_max_kw, np.inf),
        required=required,
    )


def by_vertex(graph: Graph, edge: ArrayLike, site: ArrayLike = 0.0, other: float = 0.0) -> Floats:
    """Lay the figures of the edges and of the sites out by vertex. The nodes and the root get `other`."""
    figures = np.full(graph.node_count + graph.edge_count + len(graph.site_node) + 1, other)
    figures[edge_vertices(graph)], figures[site_vertices(graph)] = edge, site
    return figures


def link_vertices(graph: Graph) -> "csr_array[np.float64]":
    """Link each edge to its two nodes, and each site to its node and to the root."""
    root = graph.node_count + graph.edge_count + len(graph.site_node)
    edges, sites = np.arange(root + 1)[edge_vertices(graph)], np.arange(root + 1)[site_vertices(graph)]
    one = np.concatenate([graph.tail, graph.site_node, np.full(len(sites), root)])
    other = np.concatenate([edges[graph.edge], sites, sites])
    return csr_array((np.ones(2 * len(one)), (np.r_[one, other], np.r_[other, one])), shape=(root + 1, root + 1))


def with_markups(vertices: Vertices, markup: Floats) -> Vertices:
    """Return the vertices with these markups, and the least prices that follow from them."""
    return vertices._replace(markup=markup, least_price=np.nan_to_num(_from_root(steps(vertices, markup)), posinf=0))


def steps(vertices: Vertices, cost_of_vertex: Floats) -> "csr_array[np.float64]":
    """Return the links, each at the cost of the vertex to which it leads."""
    count = len(cost_of_vertex)
    return csr_array((cost_of_vertex[vertices.neighbour], vertices.neighbour, vertices.first), shape=(count, count))


def owners(vertices: Vertices) -> Indices:
    """Return the vertex to which each slot belongs."""
    return np.repeat(np.arange(len(vertices.fixed)), np.diff(vertices.first))


def distances_from_root(vertices: Vertices, cost_of_slot: Floats) -> Floats:
    """Return the cheapest way to each vertex, where a slot is the step from its neighbour to its owner."""
    count = len(vertices.fixed)
    return _from_root(csr_array(csc_array((cost_of_slot, vertices.neighbour, vertices.first), shape=(count, count))))


def _from_root(steps: "csr_array[np.float64]") -> Floats:
    return np.asarray(dijkstra(steps, indices=[steps.shape[0] - 1]), dtype=float).ravel()


def _without_dead_ends(links: "csr_array[np.float64]", wanted: Flags, kept: Flags) -> "csr_array[np.float64]":
    """Peel off each branch that leads to nothing that could pay, and unlink all that is not kept."""
    links = csr_array((np.ones(links.nnz), links.indices, links.indptr), shape=links.shape)
    wanted = np.append(wanted[:-1], True)
    while (tips := kept & ~wanted & (links @ kept.astype(float) <= 1)).any():
        kept = kept & ~tips
    one, other = links.nonzero()
    alive = kept[one] & kept[other]
    return csr_array((np.ones(alive.sum()), (one[alive], other[alive])), shape=links.shape)
