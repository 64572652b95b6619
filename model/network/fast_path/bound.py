"""A proved lower bound on a network's cost less its earnings.

Every edge that earns at the least price is a *terminal* and is credited with that. It then needs a path from
the root, or else loses its prize. A path costs the terminal its own detours, and shares of the fixed costs on
the way. Whatever the shares are, the formula of `Bound` holds for every network: it is the Lagrangian of the
formulation with a commodity per load. Dual ascent finds good shares in under a second, and the volume algorithm,
a subgradient method, goes on improving them. docs/plan-bound.md derives it.
"""

import numpy as np
from scipy.sparse import csr_array

from model.network.fast_path.customers import split_into_terminals
from model.network.fast_path.duals import Routing, Shares, raise_cuts, raise_paths, step_shares
from model.network.fast_path.vertices import distances_from_root, edge_vertices, make_vertices, owners
from model.network.graph import Graph, NetworkPrices
from model.solving.arrays import Floats
from model.solving.clock import Clock

_ASCENT_PASSES = 3
_FADE = 0.04
_FIRST_PACE, _LEAST_PACE, _MOST_PACE = 0.1, 0.002, 2.0
_MISSES_BEFORE_SLOWING = 12
_STEP_OVERHEAD = 5000


class Bound:
    """A bound that can be improved step by step. Limits on pipes and sites play no part in it.

    detour_price[slot] = max(least_price[neighbour] + markup[v] - least_price[v], 0)
    shared_cost[slot] = own_cost[v] + certain_kw[v] * detour_price[slot], or 0 if v is a terminal
    network bound = sum(credit[e]) + sum(min(prize[k], cheapest path of k))
                  - sum(max(0, sum(paid[k, slot] over k) - shared_cost[slot]))
    """

    _shares: Shares

    def __init__(self, graph: Graph, prices: NetworkPrices, usual_detour: Floats | None = None) -> None:
        """With customers, the bound is tightest where a kW costs an edge its least price plus `usual_detour`."""
        self._graph = graph
        self._vertices = g = make_vertices(graph, prices)
        self._own_cost = own = g.fixed + g.draw_kw * g.least_price
        is_terminal = (np.diff(g.first) > 0) & (g.required | (own < 0))
        edges = edge_vertices(graph)
        prize = np.where(is_terminal, np.where(g.required, np.inf, -own), 0)
        detour = np.zeros(graph.edge_count) if usual_detour is None else usual_detour
        terminals = split_into_terminals(graph, prices, g.least_price[edges], prize[edges], detour)
        vertex = edges.start + terminals.edge
        order = np.argsort(g.least_price[vertex], kind="stable")
        owner = owners(g)
        detour_price = np.maximum(g.least_price[g.neighbour] + g.markup[owner] - g.least_price[owner], 0)
        certain_kw = np.zeros(len(own))
        certain_kw[edges] = graph.draw_kw
        self._routing = Routing(
            terminals=vertex[order],
            prize=terminals.prize[order],
            draw_kw=terminals.draw_kw[order],
            shared_cost=np.where(is_terminal[owner], 0, own[owner] + certain_kw[owner] * detour_price),
            detour_price=detour_price,
            owner=owner,
        )
        self._credit = float(own[is_terminal].sum()) + _gain_from_negative_prices(graph, prices)
        self._unpaid = self._routing.shared_cost.copy()
        self._built = np.zeros(len(owner))
        self._steps = self._misses = 0
        self._pace = _FIRST_PACE
        self.value = self._credit + (self._ascend() if len(vertex) else 0)

    def improve(self, *, target: float, work: float, clock: Clock) -> None:
        """Take subgradient steps towards `target`, the cost of a known network, for about this much work."""
        while work > 0 and len(self._routing.terminals) and self.value < target and not clock.is_up():
            step = self._pace * (target - self.value) / self._steepness() if self._steps else 0.0
            fade = max(_FADE, 1 / (self._steps + 1))
            costs, self._shares, moved, spent = step_shares(
                self._vertices, self._routing, self._shares, self._built, step, fade
            )
            unpaid = self._routing.shared_cost - np.bincount(self._shares.slot, moved, len(self._built))
            self._built += fade * ((unpaid < 0) - self._built)
            self._steps += 1
            work -= spent + _STEP_OVERHEAD
            self._keep_if_better(self._credit + costs + float(np.minimum(unpaid, 0).sum()), moved, unpaid)

    def penalties(self) -> Floats:
        """Return, for each edge, how far above the bound any network that has it must lie."""
        on_the_way = distances_from_root(self._vertices, np.maximum(self._unpaid, 0))
        penalty = np.where(np.isfinite(on_the_way), on_the_way, np.maximum(self._own_cost, 0))
        reachable = self._graph.max_feed_kw[self._graph.from_node] > 0
        return np.where(reachable, penalty[edge_vertices(self._graph)], np.inf)

    def _ascend(self) -> float:
        payer, slot, amount = raise_cuts(self._vertices, self._routing)
        paid = csr_array((amount, (payer, slot)), shape=(len(self._routing.terminals), len(self._unpaid)))
        self._shares = Shares(paid.indptr.astype(np.intp), paid.indices.astype(np.intp), paid.data, 0 * paid.data)
        self._unpaid = np.maximum(self._unpaid - np.bincount(slot, amount, len(self._unpaid)), 0)
        for _ in range(_ASCENT_PASSES):
            costs, self._shares = raise_paths(self._vertices, self._routing, self._shares, self._unpaid)
        return float(costs)

    def _steepness(self) -> float:
        slope = self._shares.use - self._built[self._shares.slot]
        return float(np.square(slope[(slope > 0) | (self._shares.paid > 0)]).sum()) + 1e-9

    def _keep_if_better(self, value: float, moved: Floats, unpaid: Floats) -> None:
        """Go faster after a step that raises the bound, and slower after several that do not."""
        self._misses += 1
        if value > self.value:
            self.value, self._unpaid = value, unpaid
            self._shares = self._shares._replace(paid=moved)
            self._misses = 0
            self._pace = min(1.1 * self._pace, _MOST_PACE)
        elif self._misses >= _MISSES_BEFORE_SLOWING:
            self._misses = 0
            self._pace = max(0.66 * self._pace, _LEAST_PACE)


def _gain_from_negative_prices(graph: Graph, prices: NetworkPrices) -> float:
    """The vertices count prices below zero as zero, so all that those could gain is granted at once."""
    gain = np.minimum(prices.site, 0).sum() + np.minimum(prices.feed, 0) @ graph.max_feed_kw[graph.site_node]
    if (prices.capacity < 0).any():
        gain += np.minimum(prices.capacity, 0)[graph.edge] @ graph.max_flow_kw
    return float(gain)
