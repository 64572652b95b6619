"""A proved lower bound on a network's cost less its earnings.

Each arc is charged the cheapest price at which a kW can reach it from any site, which no real network
undercuts. What remains is to connect the arcs that earn: a prize-collecting Steiner arborescence. Any
feasible dual solution of its cut formulation bounds it, and dual ascent finds a good one.
"""

import heapq

import numpy as np
from numba import njit
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from model.arrays import Floats, Indices
from model.network.graph import Graph, NetworkPrices

# A terminal whose cut has grown this much beyond the smallest waits for its next turn.
_PATIENCE = 1.25


def lower_bound(graph: Graph, prices: NetworkPrices) -> float:
    """Return a value that no network on this graph falls below."""
    if not len(graph.site_node):
        return 0.0
    arc_cost = _least_arc_costs(graph, prices)
    prize = np.maximum(-arc_cost.reshape(2, -1).min(axis=0), 0)
    # Prices below zero would break the argument above, so their whole gain is granted at once.
    granted = np.minimum(prices.site, 0).sum() + np.minimum(prices.capacity, 0)[graph.edge] @ graph.max_flow_kw

    # Each edge becomes a node of its own: entering it pays the arc and its prize, and leaving it is free.
    middle = graph.node_count + graph.edge
    root = graph.node_count + graph.edge_count
    usable = np.isfinite(arc_cost)
    tail = np.concatenate([graph.tail[usable], middle[usable], np.full(len(graph.site_node), root)])
    head = np.concatenate([middle[usable], graph.head[usable], graph.site_node])
    entry = (arc_cost + prize[graph.edge])[usable]
    cost = np.concatenate([entry, np.zeros(len(entry)), np.maximum(prices.site, 0)])
    order = np.argsort(head, kind="stable")
    first_in = np.searchsorted(head[order], np.arange(root + 2))
    prize_of_node = np.concatenate([np.zeros(graph.node_count), prize, [0]])
    return float(_dual_ascent(first_in, tail[order], cost[order], prize_of_node, root) - prize.sum() + granted)


def _least_arc_costs(graph: Graph, prices: NetworkPrices) -> Floats:
    """Return what each arc costs at least; infinity where no heat can enter it."""
    # A kW that is lost on the way had to be fed in, too.
    step = (np.maximum(prices.capacity, 0) + max(prices.feed.min(), 0) * graph.loss_share)[graph.edge]
    cheapest_first = np.argsort(step)
    pairs = np.column_stack([graph.tail, graph.head])[cheapest_first]
    arcs = cheapest_first[np.unique(pairs, axis=0, return_index=True)[1]]
    links = csr_array((step[arcs], (graph.tail[arcs], graph.head[arcs])), (graph.node_count,) * 2)
    on_the_way = dijkstra(links, indices=graph.site_node)[:, graph.tail]

    reachable = np.isfinite(on_the_way) & (graph.max_flow_kw > 0)
    price = prices.feed[:, None] + np.where(reachable, on_the_way, 0) + step
    cost = prices.edge[:, graph.edge] + price * graph.draw_kw[graph.edge]
    least: Floats = np.where(reachable, cost, np.inf).min(axis=0)
    return least


@njit(cache=True)
def _dual_ascent(first_in: Indices, tail: Indices, cost: Floats, prize: Floats, root: int) -> float:
    """Return what must be paid at least, in arcs or in prizes forgone. `cost` and `prize` are used up.

    The nodes that reach a terminal for free form a cut. Some arc into it must be paid for, or else the
    terminal's prize is lost, so the smallest of those amounts is certain and is taken off them all.
    """
    paid, visit = 0.0, 0
    seen = np.full(len(prize), 0)
    inside = np.empty(len(prize), np.intp)
    cut = np.empty(len(tail), np.intp)
    queue = [(0, terminal) for terminal in range(len(prize)) if prize[terminal] > 0]
    while queue:
        terminal = heapq.heappop(queue)[1]
        visit += 1
        seen[terminal], inside[0] = visit, terminal
        done, found, cut_size = 0, 1, 0
        while prize[terminal] > 0:
            slot = 0
            while (slot < cut_size or done < found) and seen[root] != visit:
                if slot == cut_size:
                    for arc in range(first_in[inside[done]], first_in[inside[done] + 1]):
                        cut[cut_size] = arc
                        cut_size += 1
                    done += 1
                    continue
                arc = cut[slot]
                slot += 1
                if cost[arc] <= 0 and seen[tail[arc]] != visit:
                    seen[tail[arc]], inside[found] = visit, tail[arc]
                    found += 1
            if seen[root] == visit:
                break

            rise, entering = prize[terminal], 0
            for slot in range(cut_size):
                if seen[tail[cut[slot]]] != visit:
                    cut[entering] = cut[slot]
                    rise = min(rise, cost[cut[slot]])
                    entering += 1
            cut_size = entering
            if queue and cut_size > _PATIENCE * queue[0][0]:
                heapq.heappush(queue, (cut_size, terminal))
                break
            paid += rise
            prize[terminal] -= rise
            for slot in range(cut_size):
                cost[cut[slot]] -= rise
    return paid
