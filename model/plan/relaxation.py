"""Put prices on the regional limits, which splits the plan into parts that are quick to solve.

At given prices each patch has a cheapest on-site system, each site has a tariff, and a street earns the
on-site cost that it avoids. That is DHMIN with a revenue per edge. Its search yields networks to start from,
and its bound, less the value of the limits, is a Lagrangian bound on the plan.
"""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

from model.arrays import Floats
from model.clock import Clock
from model.network.bound import lower_bound
from model.network.graph import Layout, NetworkPrices
from model.network.search import Candidate, search
from model.plan.heat_prices import HeatPrices, price_heat
from model.plan.problem import PlanProblem
from model.plan.rates import ACCOUNTS, Goal, Rates, only
from model.solver import Program

_MOST_ROUNDS = 40
_CONVERGED = 2e-5
_TRIALS_PER_ROUND = 600
_FINAL_TRIALS_PER_EDGE = 15
_MOST_FINAL_TRIALS = 60_000
_SAFE_SHARE_OF_GAP = 0.8
# Prices stop where a limit's whole amount in the first response would be worth this many objectives.
_DEAREST = 1000


@dataclass(frozen=True)
class Relaxation:
    """Networks that are good near the limits' best prices, and a proved bound on the goal."""

    layouts: list[Layout]
    bound: float


@dataclass(frozen=True)
class _Response:
    """The town's best reply to one set of prices. It may break the limits."""

    number: int
    limit_prices: Floats
    network: Candidate | None
    loads_kw: Floats
    objective: float
    usage: Floats
    bound: float


def relax(problem: PlanProblem, rates: Rates, goal: Goal, *, gap: float, clock: Clock) -> Relaxation:
    """Find the limits' prices by cutting planes, then search at length at those prices unless `gap` is near."""
    limits = np.array(list(goal.limits.values()))
    responses = [_respond(problem, rates, goal, np.zeros(len(limits)), None, _TRIALS_PER_ROUND, clock)]
    mix = np.ones(1)

    def value(response: _Response) -> float:
        return response.objective + float(response.limit_prices @ (response.usage - limits))

    while len(responses) < _MOST_ROUNDS and not clock.first(0.5).is_up():
        mix, prices, attainable = _best_mix(responses, limits)
        if attainable - max(map(value, responses[-3:])) <= _CONVERGED * abs(attainable):
            break
        clock.report(f"pricing the limits, round {len(responses)}")
        responses.append(_respond(problem, rates, goal, prices, responses[-1], _TRIALS_PER_ROUND, clock))

    clock.report("searching for a good network")
    best = max(responses[-3:], key=value)
    trials = min(_FINAL_TRIALS_PER_EDGE * problem.graph.edge_count, _MOST_FINAL_TRIALS)
    if value(best) - best.bound <= _SAFE_SHARE_OF_GAP * gap * best.bound:
        trials = min(trials, _TRIALS_PER_ROUND)
    final = _respond(problem, rates, goal, best.limit_prices, best, trials, clock)
    mixed = [response for response, share in zip(responses, mix, strict=False) if share > 0]
    layouts = [response.network.layout(problem.graph) for response in (final, *mixed) if response.network]
    return Relaxation(layouts, max(response.bound for response in (final, *responses)))


def _respond(
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    limit_prices: Floats,
    previous: _Response | None,
    trials: int,
    clock: Clock,
) -> _Response:
    graph, number = problem.graph, previous.number + 1 if previous else 0
    picks = np.reshape([only(account) for account in goal.limits], (-1, len(ACCOUNTS)))
    weights = goal.weights + limit_prices @ picks
    on_site = rates.on_site[np.arange(len(rates.on_site)), (rates.on_site @ weights).argmin(axis=1)]
    accounts = on_site.sum(axis=0)
    priced = float(accounts @ weights)
    bound = priced - float(limit_prices @ list(goal.limits.values()))
    network, loads_kw = None, np.zeros((len(graph.site_node), 3))

    if len(graph.site_node):
        avoided = np.column_stack([problem.connected(column) for column in on_site.T])
        heat = price_heat(problem, rates, weights, previous.loads_kw if previous else loads_kw)
        prices = _network_prices(problem, rates, weights, avoided @ weights, heat)
        start = previous.network if previous else None
        network = search(graph, prices, trials=trials, seed=number, clock=clock, start=start)
        bound += lower_bound(graph, prices)

        built = graph.edge[network.pipe_built]
        np.add.at(loads_kw, network.suppliers(graph), np.c_[graph.draw_kw, graph.mean_kw, graph.loss_kw][built])
        # The tariff was set for another load, so what it charged gives way to the plants' true cost.
        plants = price_heat(problem, rates, weights, loads_kw).totals
        charged = (heat.tariff * loads_kw).sum() - heat.rent @ network.layout(graph).site_open
        priced += network.cost - charged + plants @ weights
        accounts = accounts - avoided[built].sum(axis=0) + plants

    usage = picks @ accounts
    return _Response(number, limit_prices, network, loads_kw, priced - float(limit_prices @ usage), usage, bound)


def _network_prices(
    problem: PlanProblem, rates: Rates, weights: Floats, earnings: Floats, heat: HeatPrices
) -> NetworkPrices:
    graph = problem.graph
    per_design_kw, per_delivered_kw, per_lost_kw = heat.tariff.T
    heat_cost = np.outer(per_delivered_kw, graph.mean_kw) + np.outer(per_lost_kw, graph.loss_kw)
    return NetworkPrices(
        edge=rates.pipe @ weights - earnings + heat_cost,
        capacity=rates.pipe_capacity @ weights + per_lost_kw.min() * graph.loss_share,
        site=rates.site @ weights - heat.rent,
        feed=per_design_kw,
    )


def _best_mix(responses: list[_Response], limits: Floats) -> tuple[Floats, Floats, float]:
    """Return the cheapest blend of responses within the limits, the limits' prices in it, and its objective."""
    size = abs(responses[0].objective) + 1
    scale = np.abs(responses[0].usage) + np.abs(limits) + 1
    model = pyo.ConcreteModel()
    model.share = pyo.Var(range(len(responses)), domain=pyo.NonNegativeReals)
    model.excess = pyo.Var(range(len(limits)), domain=pyo.NonNegativeReals)
    blend = list(zip(responses, model.share.values(), strict=True))
    model.whole = pyo.Constraint(expr=sum(model.share.values()) == 1)
    model.within = pyo.Constraint(
        range(len(limits)),
        rule=lambda m, i: (
            sum(r.usage[i] / scale[i] * share for r, share in blend) - m.excess[i] <= limits[i] / scale[i]
        ),
    )
    model.objective = pyo.Objective(
        expr=sum(r.objective / size * share for r, share in blend) + _DEAREST * sum(model.excess.values())
    )
    solution = Program(model).solve_linear()
    assert solution is not None, "the excess makes any blend feasible"
    prices = np.maximum(-solution.dual(model.within), 0) * size / scale
    return solution.value(model.share), prices, solution.objective * size
