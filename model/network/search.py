"""Find a profitable network fast, as the solver's start.

A candidate is a set of sites and a weight on each edge. Shortest paths under those weights give a forest,
and the best part of a given forest follows exactly in one pass: along a tree the price of a kW grows as
price[head] = (price[tail] + capacity price) / (1 - loss share), and a branch stays if it earns more than it
costs. The search changes a few weights or sites at a time and keeps what is no worse.
"""

import heapq
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from model.arrays import Flags, Floats, Indices
from model.clock import Clock
from model.network.graph import Graph, Layout, NetworkPrices

_SITE_MOVE_SHARE = 0.15
_LONGEST_WALK = 6
# Flows in kW for which to weigh the routes: a small one bundles streets on few trunks, a large one goes direct.
_TYPICAL_FLOWS_KW = (30, 300, 3000, 30_000)


@dataclass(frozen=True)
class Candidate:
    """A network, what it costs less what it earns, and the weights and sites that led to it."""

    cost: float
    pipe_built: Flags
    site_of_node: Indices
    weights: Floats
    allowed: Flags

    def suppliers(self, graph: Graph) -> Indices:
        """Return the site that supplies each built arc."""
        return self.site_of_node[graph.tail[self.pipe_built]]

    def layout(self, graph: Graph) -> Layout:
        """Return the pipes, and the sites that supply any."""
        return Layout(self.pipe_built, np.isin(np.arange(len(self.allowed)), self.suppliers(graph)))


class _Arrays(NamedTuple):
    """The graph and its prices in a form that compiled code can read."""

    first_out: Indices
    arcs_out: Indices
    tail: Indices
    head: Indices
    edge: Indices
    site_node: Indices
    draw_kw: Floats
    kept_share: Floats
    edge_price: Floats
    capacity_price: Floats
    site_price: Floats
    feed_price: Floats


def search(
    graph: Graph,
    prices: NetworkPrices,
    *,
    trials: int,
    seed: int,
    clock: Clock,
    start: Candidate | None = None,
) -> Candidate:
    """Return the best network among `trials` changes. The graph needs a site and an edge."""
    arcs_out = np.argsort(graph.tail, kind="stable")
    capacity_price = np.maximum(prices.capacity, 0)
    arrays = _Arrays(
        first_out=np.searchsorted(graph.tail[arcs_out], np.arange(graph.node_count + 1)),
        arcs_out=arcs_out,
        tail=graph.tail,
        head=graph.head,
        edge=graph.edge,
        site_node=graph.site_node,
        draw_kw=graph.draw_kw,
        kept_share=1 - graph.loss_share,
        edge_price=np.ascontiguousarray(prices.edge),
        capacity_price=capacity_price,
        site_price=prices.site,
        feed_price=np.ascontiguousarray(prices.feed),
    )
    starts = _starts(graph, prices, capacity_price) + ([(start.weights, start.allowed)] if start else [])
    best = min((_best_forest(arrays, *choice) for choice in starts), key=lambda candidate: candidate.cost)
    random = np.random.default_rng(seed)
    for _ in range(trials):
        if clock.is_up():
            break
        trial = _best_forest(arrays, *_change(graph, best.weights, best.allowed, best.pipe_built, random))
        # A site that changes nothing yet may be of use after the next change.
        if trial.cost < best.cost - 1e-9 * abs(best.cost) or (
            trial.cost <= best.cost and trial.weights is best.weights
        ):
            best = trial
    return best


def _best_forest(arrays: _Arrays, weights: Floats, allowed: Flags) -> Candidate:
    via, site_of = np.full((2, len(arrays.first_out) - 1), -1, dtype=np.intp)
    order = _shortest_paths(arrays, weights, allowed, via, site_of)
    built = np.zeros(len(arrays.tail), dtype=bool)
    cost = _prune(arrays, order, via, site_of, _price_arcs(arrays, order, via, site_of), built)
    return Candidate(cost, built, site_of, weights, allowed)


def _starts(graph: Graph, prices: NetworkPrices, capacity_price: Floats) -> list[tuple[Floats, Flags]]:
    """Return a few weightings, each with all sites and with each site alone."""
    site_count = len(graph.site_node)
    own_cost = (prices.edge + np.outer(prices.feed, graph.draw_kw)).min(axis=0)
    least = 1e-3 * np.abs(own_cost).mean() + 1e-9
    site_sets = [np.ones(site_count, dtype=bool), *np.eye(site_count, dtype=bool)]
    weightings = [np.maximum(own_cost, 0) + flow_kw * capacity_price + least for flow_kw in _TYPICAL_FLOWS_KW]
    return [(weights, allowed) for weights in weightings for allowed in site_sets]


def _change(
    graph: Graph, weights: Floats, allowed: Flags, built: Flags, random: np.random.Generator
) -> tuple[Floats, Flags]:
    """Open or close a site or two, or make a short walk along the streets lighter or heavier."""
    if random.random() < _SITE_MOVE_SHARE:
        allowed = allowed.copy()
        allowed[random.integers(len(allowed), size=random.integers(1, 3))] ^= True
        return weights, allowed
    # Mostly walk out from the network, since far from it a weight rarely matters.
    near = np.flatnonzero(built)
    arc = near[random.integers(len(near))] if len(near) and random.random() < 0.8 else random.integers(len(built))
    weights, factor = weights.copy(), np.exp(random.normal(0, 1.5))
    for turn in random.random(random.integers(1, _LONGEST_WALK + 1)):
        onward = graph.arcs_out_of[graph.head[arc]]
        arc = onward[int(turn * len(onward))]
        weights[graph.edge[arc]] *= factor
    return weights, allowed


# The kernels below stay with plain loops: numba takes several times as long to compile array expressions,
# and a user waits for that on the first run.


@njit(cache=True)
def _shortest_paths(g: _Arrays, weights: Floats, allowed: Flags, via: Indices, site_of: Indices) -> Indices:
    """Return the nodes in the order reached. Fill in the arc that reaches each and the site that it comes from."""
    distance = np.full(len(via), np.inf)
    order = np.empty(len(via), np.intp)
    queue = [(0.0, g.site_node[0])]
    queue.pop()
    for site in range(len(allowed)):
        if allowed[site] and site_of[g.site_node[site]] < 0:
            distance[g.site_node[site]], site_of[g.site_node[site]] = 0.0, site
            heapq.heappush(queue, (0.0, g.site_node[site]))
    reached = 0
    while queue:
        so_far, node = heapq.heappop(queue)
        if so_far > distance[node]:
            continue
        order[reached] = node
        reached += 1
        for slot in range(g.first_out[node], g.first_out[node + 1]):
            arc = g.arcs_out[slot]
            head, further = g.head[arc], so_far + weights[g.edge[arc]]
            if further < distance[head]:
                distance[head], via[head], site_of[head] = further, arc, site_of[node]
                heapq.heappush(queue, (further, head))
    return order[:reached]


@njit(cache=True)
def _price_arcs(g: _Arrays, order: Indices, via: Indices, site_of: Indices) -> Floats:
    """Return what each arc costs less what it earns, if the forest brings the heat to its tail."""
    price = np.full(len(via), 0.0)
    arc_cost = np.full(len(g.tail), np.inf)
    for node in order:
        if via[node] < 0:
            price[node] = g.feed_price[site_of[node]]
        for slot in range(g.first_out[node], g.first_out[node + 1]):
            arc = g.arcs_out[slot]
            edge = g.edge[arc]
            price_inside = (price[node] + g.capacity_price[edge]) / g.kept_share[edge]
            arc_cost[arc] = g.edge_price[site_of[node], edge] + price_inside * g.draw_kw[edge]
            if via[g.head[arc]] == arc:
                price[g.head[arc]] = price_inside
    return arc_cost


@njit(cache=True)
def _prune(g: _Arrays, order: Indices, via: Indices, site_of: Indices, arc_cost: Floats, built: Flags) -> float:
    """Mark in `built` the part of the forest that pays, and return its cost."""
    edge_count = len(g.draw_kw)
    behind = np.full(len(via), 0.0)
    # An edge outside the forest can still be served from either end, as a leaf.
    for forth in range(edge_count):
        back = forth + edge_count
        if via[g.head[forth]] != forth and via[g.head[back]] != back:
            arc = forth if arc_cost[forth] <= arc_cost[back] else back
            behind[g.tail[arc]] += min(arc_cost[arc], 0.0)
    for position in range(len(order) - 1, -1, -1):
        arc = via[order[position]]
        if arc >= 0:
            behind[g.tail[arc]] += min(arc_cost[arc] + behind[order[position]], 0.0)

    cost = 0.0
    warm = np.full(len(via), False)
    for node in order:
        arc = via[node]
        if arc < 0 and behind[node] < 0 and behind[node] + g.site_price[site_of[node]] < 0:
            warm[node] = True
            cost += g.site_price[site_of[node]]
        elif arc >= 0 and warm[g.tail[arc]] and arc_cost[arc] + behind[node] < 0:
            warm[node] = built[arc] = True
            cost += arc_cost[arc]
    for forth in range(edge_count):
        back = forth + edge_count
        arc = back if not warm[g.tail[forth]] or (warm[g.tail[back]] and arc_cost[back] < arc_cost[forth]) else forth
        if warm[g.tail[arc]] and arc_cost[arc] < 0 and not built[forth] and not built[back]:
            built[arc] = True
            cost += arc_cost[arc]
    return cost
