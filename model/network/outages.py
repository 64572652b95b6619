"""Networks that survive the outage of a source, and what the failure of a pipe cuts off."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from model.network.fast_path.rounds import Exploration, explore
from model.network.graph import Graph, NetworkPrices
from model.solving.arrays import Flags, Floats
from model.solving.clock import Clock

_MOST_PASSES = 6


def explore_step(graph: Graph, prices: NetworkPrices, *, seed: int, clock: Clock) -> Exploration:
    """Return a quick tree for one load situation, in which some sites may have no capacity."""
    available = graph.site_max_kw > 0
    graph = replace(graph, site_node=graph.site_node[available], site_max_kw=graph.site_max_kw[available])
    prices = replace(prices, site=prices.site[available], feed=prices.feed[available])
    return explore(graph, prices, allowed_gap=None, seed=seed, clock=clock)


def redundant_arcs(situations: list[Graph], prices: NetworkPrices, *, seed: int, clock: Clock) -> list[Flags] | None:
    """Return the arcs that each situation uses in one common network, or None if none is found.

    The network starts as what pays in the worst situation. Each of the others then adds the pipes that it needs
    to serve all of it, until none needs more.
    """
    always_reached = np.all([graph.max_feed_kw[graph.from_node] > 0 for graph in situations], axis=0)
    barred = np.abs(prices.edge).sum() + 1
    reliable = replace(prices, edge=np.where(always_reached, prices.edge, barred))
    trees = [explore_step(graph, reliable, seed=seed, clock=clock).best for graph in situations]
    built = max(trees, key=lambda tree: tree.cost).layout(situations[0]).edges
    # From here on nothing is built for its earnings, only because a situation needs it.
    without_earnings = replace(reliable, edge=np.maximum(reliable.edge, 1e-3))
    for _ in range(_MOST_PASSES):
        arcs = []
        for graph in situations:
            tree = explore_step(
                replace(graph, required=built | graph.required), without_earnings, seed=seed, clock=clock
            ).best
            if tree.cost == np.inf:
                return None
            arcs.append(tree.layout(graph).pipe_built)
            built = built | tree.layout(graph).edges
        if all(used.sum() == built.sum() for used in arcs):
            return arcs
    return None


def cut_off_kw(graph: Graph, built: Flags, feeding: Flags, load_kw: Floats) -> Floats:
    """Return the load that loses all sources when each built edge fails, its own included.

    Only connection counts here, not whether the other way has the capacity. An edge lies on a ring if some edge
    outside a spanning tree spans it; random marks on those edges cancel out below every other edge.
    """
    root = graph.node_count
    edges = np.flatnonzero(built)
    one = np.concatenate([graph.from_node[edges], graph.site_node[feeding]])
    other = np.concatenate([graph.to_node[edges], np.full(feeding.sum(), root)])
    links = csr_array((np.ones(len(one)), (one, other)), shape=(root + 1, root + 1))
    order, parent = breadth_first_order(links, root, directed=False)

    child = np.where(parent[one] == other, one, np.where(parent[other] == one, other, -1))
    in_tree = np.zeros(len(one), dtype=bool)
    in_tree[np.unique(child, return_index=True)[1]] = True
    in_tree &= child >= 0
    marks = np.zeros(root + 1, dtype=np.int64)
    ring_marks = np.random.default_rng(0).integers(1, 2**62, len(one)) * ~in_tree
    np.bitwise_xor.at(marks, one, ring_marks)
    np.bitwise_xor.at(marks, other, ring_marks)

    behind_kw = np.bincount(np.where(in_tree, child, one)[: len(edges)], load_kw[edges], root + 1)
    for node in order[:0:-1]:
        marks[parent[node]] ^= marks[node]
        behind_kw[parent[node]] += behind_kw[node]
    is_bridge = in_tree & (marks[child] == 0)
    return np.where(is_bridge[: len(edges)], behind_kw[child[: len(edges)]], load_kw[edges])
