"""Loads that a pipe may serve or pass by, as the search and the bound see them.

A customer joins if `cost + draw_kw * price < 0`, where the price of a kW rises along the way from its site. What an
edge's customers cost together is therefore concave in that price. The search fixes them at the price that it expects.
The bound stays below the concave function with at most two terminals for each edge.
"""

from typing import NamedTuple

import numpy as np

from model.network.graph import Graph, NetworkPrices
from model.solving.arrays import Flags, Floats, Indices

# A second terminal costs the bound time, and is worth it if it holds this share of the edge's load.
_NOTABLE_SHARE = 0.01


class Terminals(NamedTuple):
    """Each costs its `draw_kw` times the detour to its edge, but no more than its `prize`."""

    edge: Indices
    prize: Floats
    draw_kw: Floats


def joining(graph: Graph, prices: NetworkPrices, price_at_edge: Floats) -> Flags:
    """Return the customers that pay for themselves if a kW costs this much at each edge."""
    customers = graph.customers
    return prices.customer + customers.draw_kw * price_at_edge[customers.edge] < 0


def with_customers(graph: Graph, prices: NetworkPrices, served: Flags) -> tuple[Floats, Floats]:
    """Return each edge's cost and its draw in kW, with these customers on it."""
    cost = prices.edge + graph.along_edges(prices.customer * served)
    return cost, graph.draw_kw + graph.along_edges(graph.customers.draw_kw * served)


def split_into_terminals(
    graph: Graph, prices: NetworkPrices, least_price: Floats, prize: Floats, usual_detour: Floats
) -> Terminals:
    """Stand in for each edge that has a `prize`, which is what it earns at its least price, or infinite if required.

    A detour of d per kW costs the edge

    loss(d) = draw_kw * d + sum(min(gain[c], draw_kw[c] * d) for its customers c)

    The terminals together never cost more than min(prize, loss(d)). They follow the chords of that function from 0
    to the edge's `usual_detour`, and from there to the detour at which the prize is gone.
    """
    edge, draw_kw = graph.customers.edge, graph.customers.draw_kw
    gain = np.maximum(-prices.customer - draw_kw * least_price[edge], 0)
    last_detour = _break_even_detour(graph, gain, prize)
    with np.errstate(divide="ignore", invalid="ignore"):
        usual_loss = graph.draw_kw * usual_detour + graph.along_edges(np.minimum(gain, draw_kw * usual_detour[edge]))
        is_finite = np.isfinite(last_detour)
        whole_kw = np.where(is_finite, prize / last_detour, graph.draw_kw)
        far_kw = np.where(is_finite, (prize - usual_loss) / (last_detour - usual_detour), graph.draw_kw)
        near_kw = usual_loss / usual_detour - far_kw
    is_split = (usual_detour < 0.99 * last_detour) & (near_kw > _NOTABLE_SHARE * (near_kw + far_kw))
    near_prize = np.where(is_split, near_kw * usual_detour, 0)
    first, second = np.flatnonzero(prize > 0), np.flatnonzero((prize > 0) & is_split)
    return Terminals(
        edge=np.concatenate([first, second]),
        prize=np.concatenate([(prize - near_prize)[first], near_prize[second]]),
        draw_kw=np.concatenate([np.where(is_split, far_kw, whole_kw)[first], near_kw[second]]),
    )


def _break_even_detour(graph: Graph, gain: Floats, prize: Floats) -> Floats:
    """Return the detour at which each edge's loss reaches its prize, or infinity if it never does.

    The loss is the least of a set of lines, one for each number of customers that have left. So it reaches the
    prize when the last of those lines does.
    """
    gaining = np.flatnonzero((gain > 0) & (graph.customers.draw_kw > 0))
    edge, draw_kw, gain = graph.customers.edge[gaining], graph.customers.draw_kw[gaining], gain[gaining]
    order = np.lexsort((gain / draw_kw, edge))
    edge, draw_kw, gain = edge[order], draw_kw[order], gain[order]
    all_kw = graph.draw_kw + np.bincount(edge, draw_kw, graph.edge_count)
    is_last = np.append(edge[1:] != edge[:-1], True)[: len(edge)]
    staying_kw = np.where(is_last, graph.draw_kw[edge], all_kw[edge] - _running_sum(draw_kw, edge))
    left = prize[edge] - _running_sum(gain, edge)
    with np.errstate(divide="ignore", invalid="ignore"):
        detour = np.where(all_kw > 0, prize / all_kw, np.inf)
        np.maximum.at(detour, edge, np.where(left > 0, left / np.maximum(staying_kw, 0), 0))
    return detour


def _running_sum(values: Floats, sorted_group: Indices) -> Floats:
    total = np.cumsum(values)
    before_group = (total - values)[np.searchsorted(sorted_group, sorted_group)]
    return np.asarray(total - before_group)
