"""Put prices on the regional limits, which splits the plan into parts that are quick to solve.

At given prices each building has a cheapest on-site system, each site has a tariff, and a building that connects
earns the on-site cost that it avoids. That is DHMIN with a revenue for each customer. Its search yields networks to
start from, and its bound, less the value of the limits, is a Lagrangian bound on the plan.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from model.network.fast_path.rounds import Exploration, explore
from model.network.graph import Customers, Graph, Layout, NetworkPrices
from model.plan.fast_path.heat_prices import price_heat
from model.plan.fast_path.pricing import Prices, best_mix, price_region
from model.plan.problem import PlanProblem
from model.plan.rates import Goal, Rates
from model.settings import SolverSettings
from model.solving.arrays import Floats
from model.solving.clock import Clock

_MOST_ROUNDS = 40
_CONVERGED = 2e-5
# The share of the gap that the search aims for. The rest is left for what pricing the limits gives away.
_AIM = 0.8


@dataclass(frozen=True)
class Relaxation:
    """Networks that are good near the limits' best prices, and a proved bound on the goal."""

    layouts: list[Layout]
    bound: float
    least_with_edge: Floats
    """A bound on the plans that have a pipe on each edge."""


@dataclass(frozen=True)
class _Response:
    """The town's best reply to one set of prices. It may break the limits."""

    number: int
    prices: Prices
    network: Exploration | None
    loads_kw: Floats
    objective: float
    accounts: Floats
    """Its costs are incomplete: `objective` has them."""
    bound: float


def relax(problem: PlanProblem, rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock) -> Relaxation:
    """Find the limits' prices by cutting planes, then search and bound at length at those prices."""
    pricing = clock.first(0.4)
    respond = partial(_respond, problem, rates, goal, settings.seed)
    responses, mix = [respond(price_region(problem, goal, np.zeros(len(goal.limits))), None, None, pricing)], np.ones(1)

    def value(response: _Response) -> float:
        return response.objective + float(response.prices.surcharge @ response.accounts) + response.prices.constant

    while len(responses) < _MOST_ROUNDS and not pricing.is_up():
        objectives, accounts = [r.objective for r in responses], np.array([r.accounts for r in responses])
        mix, prices, attainable = best_mix(problem, goal, objectives, accounts)
        if attainable - max(map(value, responses[-3:])) <= _CONVERGED * abs(attainable):
            break
        clock.report(f"pricing the limits, round {len(responses)}")
        responses.append(respond(prices, responses[-1], None, pricing))

    best = max(responses[-3:], key=value)
    final = respond(best.prices, best, _AIM * settings.gap * abs(value(best)), clock)
    mixed = [response for response, share in zip(responses, mix, strict=False) if share > 0]
    trees = [response.network.best for response in (final, *mixed) if response.network]
    return Relaxation(
        layouts=[tree.layout(problem.graph) for tree in trees if tree.cost < np.inf],
        bound=max(response.bound for response in (final, *responses)),
        least_with_edge=final.bound + (final.network.penalties if final.network else np.full(len(rates.pipe), np.inf)),
    )


def _respond(
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    seed: int,
    region: Prices,
    previous: _Response | None,
    allowed_gap: float | None,
    clock: Clock,
) -> _Response:
    graph = problem.graph
    number = previous.number + 1 if previous else 0
    weights = goal.weights + region.surcharge
    on_site = np.einsum("bo,boa->ba", rates.on_site.cheapest(weights), rates.on_site.accounts)
    accounts = on_site.sum(axis=0)
    priced = float(accounts @ weights)
    bound = priced + region.constant
    network, loads_kw = None, np.zeros((len(graph.site_node), 3))

    if len(graph.site_node) and graph.edge_count:
        connecting = rates.connection - problem.connection_share[:, None] * on_site
        heat = price_heat(problem, rates, weights, previous.loads_kw if previous else loads_kw)
        without_heat = NetworkPrices(
            edge=rates.pipe @ weights + problem.along_edges(connecting @ weights * problem.joins_its_pipe),
            capacity=rates.pipe_capacity @ weights,
            site=rates.site @ weights - heat.rent,
            feed=np.zeros(len(heat.rent)),
            customer=connecting[problem.customers] @ weights,
        )
        whole = graph.serving(np.ones(len(problem.customers), dtype=bool))
        prices = _with_heat(graph, without_heat, heat.tariff, whole.design_kw.sum() / (whole.mean_kw.sum() or 1))
        network = explore(
            graph,
            prices,
            allowed_gap=None if allowed_gap is None else lambda _: allowed_gap,
            seed=seed * _MOST_ROUNDS + number,
            clock=clock,
            start=previous.network if previous else None,
            floor=_with_heat(graph, without_heat, heat.tariff, graph.design_per_mean),
        )
        bound += network.bound

        if (tree := network.best).cost < np.inf:
            layout, served = tree.layout(graph), graph.serving(tree.served)
            built = layout.edges
            loads = np.c_[served.draw_kw, served.mean_kw, served.loss_kw]
            np.add.at(loads_kw, tree.suppliers(graph)[built], loads[built])
            # The tariff was set for another load, so what it charged gives way to the plants' true cost.
            plants = price_heat(problem, rates, weights, loads_kw).totals
            charged = (prices.edge - without_heat.edge) @ built + (
                prices.customer - without_heat.customer
            ) @ tree.served
            charged += prices.feed @ loads_kw[:, 0] - np.minimum(heat.rent, rates.site @ weights) @ layout.site_open
            priced += float(tree.cost - charged + plants @ weights)
            counted = problem.joins_its_pipe.copy()
            counted[problem.customers] = tree.served
            accounts = accounts + connecting[counted].sum(axis=0) + plants

    return _Response(number, region, network, loads_kw, priced - float(region.surcharge @ accounts), accounts, bound)


def _with_heat(graph: Graph, prices: NetworkPrices, tariff: Floats, design_per_mean: float) -> NetworkPrices:
    """Add the sites' tariffs to the prices, which know only one price per edge or customer and one per kW of each site.

    So all energy is charged as at the dearest site, and a cheaper site gives its discount on the design flow, at
    this ratio. With the town's mean ratio that is a good estimate. With the smallest it is never too much, since
    a site's design flow is at least that times the energy that it delivers.
    """
    per_design_kw, per_delivered_kw, per_lost_kw = tariff.T
    discount = (per_delivered_kw.max() - per_delivered_kw) / (design_per_mean or 1)
    # Every kW gets the largest discount on its edge and pays the rest back at its site, so no feed is negative.
    lost_price = (per_lost_kw + discount).min()

    def charge(loads: Graph | Customers) -> Floats:
        return np.asarray(
            per_delivered_kw.max() * loads.mean_kw + lost_price * loads.loss_kw - discount.max() * loads.draw_kw
        )

    return NetworkPrices(
        edge=prices.edge + charge(graph),
        capacity=prices.capacity + (lost_price - discount.max()) * graph.loss_share,
        site=prices.site,
        feed=per_design_kw + discount.max() - discount,
        customer=prices.customer + charge(graph.customers),
    )
