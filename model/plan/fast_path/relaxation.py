"""Put prices on the regional limits, which splits the plan into parts that are quick to solve.

At given prices each building has a cheapest on-site system, each site has a tariff, and a building that connects
earns the on-site cost that it avoids. That is DHMIN with a revenue for each customer. Its search yields networks to
start from, and its bound, less the value of the limits, is a Lagrangian bound on the plan.
docs/plan-bound.md derives it.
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
class _Subproblem:
    """Solution of the Lagrangian subproblem for one set of multipliers. It may break the limits."""

    number: int
    prices: Prices
    network: Exploration | None
    loads_kw: Floats
    """The design, delivered and lost kW (columns) of each site."""
    objective: float
    accounts: Floats
    """Its costs are incomplete: `objective` has them."""
    bound: float

    def lagrangian(self) -> float:
        """Return the objective with the limits at their prices."""
        return self.objective + float(self.prices.surcharge @ self.accounts) + self.prices.constant


def relax(problem: PlanProblem, rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock) -> Relaxation:
    """Find the limits' prices by cutting planes, then search and bound at length at those prices."""
    pricing = clock.first(0.4)
    solve = partial(solve_subproblem, problem, rates, goal, settings.seed)
    solved = [solve(price_region(problem, goal, np.zeros(len(goal.limits))), None, None, pricing)]
    shares = np.ones(1)
    while len(solved) < _MOST_ROUNDS and not pricing.is_up():
        accounts = np.array([each.accounts for each in solved])
        shares, prices, attainable = best_mix(problem, goal, [each.objective for each in solved], accounts)
        if attainable - max(each.lagrangian() for each in solved[-3:]) <= _CONVERGED * abs(attainable):
            break
        clock.report(f"pricing the limits, round {len(solved)}")
        solved.append(solve(prices, solved[-1], None, pricing))

    best = max(solved[-3:], key=_Subproblem.lagrangian)
    final = solve(best.prices, best, _AIM * settings.gap * abs(best.lagrangian()), clock)
    mixed = [each for each, share in zip(solved, shares, strict=False) if share > 0]
    trees = [each.network.best for each in (final, *mixed) if each.network]
    return Relaxation(
        layouts=[tree.layout(problem.graph) for tree in trees if tree.cost < np.inf],
        bound=max(each.bound for each in (final, *solved)),
        least_with_edge=final.bound + (final.network.penalties if final.network else np.full(len(rates.pipe), np.inf)),
    )


def solve_subproblem(
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    seed: int,
    region: Prices,
    previous: _Subproblem | None,
    allowed_gap: float | None,
    clock: Clock,
) -> _Subproblem:
    """Heat each building in the cheapest way at the region's prices, and search for the networks that then pay.

    connecting[b] = rates.connection[b] - connection_share[b] * cheapest on-site cost[b]
    bound = sum(cheapest on-site cost[b]) + the network model's bound + constant

    `previous` gives the search its start, and the tariff its loads. Without `allowed_gap` the search is quick.
    """
    graph = problem.graph
    number = previous.number + 1 if previous else 0
    weights = goal.weights + region.surcharge
    on_site = np.einsum("bo,boa->ba", rates.on_site.cheapest(weights), rates.on_site.accounts)
    accounts = on_site.sum(axis=0)
    priced = float(accounts @ weights)
    bound = priced + region.constant
    network = None
    loads_kw = np.zeros((len(graph.site_node), 3))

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
        prices = with_heat(graph, without_heat, heat.tariff, whole.design_kw.sum() / (whole.mean_kw.sum() or 1))
        network = explore(
            graph,
            prices,
            allowed_gap=None if allowed_gap is None else lambda _: allowed_gap,
            seed=seed * _MOST_ROUNDS + number,
            clock=clock,
            start=previous.network if previous else None,
            floor=with_heat(graph, without_heat, heat.tariff, graph.design_per_mean),
        )
        bound += network.bound

        if (tree := network.best).cost < np.inf:
            layout = tree.layout(graph)
            served = graph.serving(tree.served)
            loads = np.column_stack([served.draw_kw, served.mean_kw, served.loss_kw])
            np.add.at(loads_kw, tree.suppliers(graph)[layout.edges], loads[layout.edges])
            # The tariff was set for another load, so what it charged gives way to the plants' true cost.
            plants = price_heat(problem, rates, weights, loads_kw).totals
            charged = (prices.edge - without_heat.edge) @ layout.edges
            charged += (prices.customer - without_heat.customer) @ tree.served
            charged += prices.feed @ loads_kw[:, 0] - np.minimum(heat.rent, rates.site @ weights) @ layout.site_open
            priced += float(tree.cost - charged + plants @ weights)
            counted = problem.joins_its_pipe.copy()
            counted[problem.customers] = tree.served
            accounts = accounts + connecting[counted].sum(axis=0) + plants

    return _Subproblem(number, region, network, loads_kw, priced - float(region.surcharge @ accounts), accounts, bound)


def with_heat(graph: Graph, prices: NetworkPrices, tariff: Floats, design_per_mean: float) -> NetworkPrices:
    """Add the sites' tariffs to the prices, which know only one price per edge or customer and one per kW of each site.

    So all energy is charged as at the dearest site, and a cheaper site gives its discount on the design flow, at
    this ratio. With the town's mean ratio that is a good estimate. With the smallest it is never too much, since
    a site's design flow is at least that times the energy that it delivers.

    discount[s] = (max(per_delivered_kw) - per_delivered_kw[s]) / design_per_mean
    heat price of s = (per_design_kw[s] - discount[s]) * feed_kw[s]
                    + max(per_delivered_kw) * delivered_kw[s] + min(per_lost_kw + discount) * lost_kw[s]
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
