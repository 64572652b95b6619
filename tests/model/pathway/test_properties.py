import itertools

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog

from model.pathway.staging import PipeOrder
from tests.model.pathway.problems import TECHNOLOGIES, options, solved, years

YEARS, HOURS = np.array([2025, 2030, 2035, 2040]), np.array([500, 4000])


@pytest.mark.parametrize("seed", range(6))
def test_network_costs_what_a_plain_linear_program_says(seed):
    random = np.random.default_rng(seed)
    invest, lifetime, price = (
        random.integers(50, 900, 3),
        random.integers(5, 20, 3),
        random.integers(2, 12, (3, 4)) / 100,
    )
    demand_kwh, rate = random.integers(50, 200, 2) * HOURS, 0.05
    result = solved(
        {"discount_rate": rate},
        years=years(*YEARS),
        steps=["step,hours", *(f"s{s},{hours}" for s, hours in enumerate(HOURS))],
        demand=["sector,step,heat_kwh", *(f"town,s{s},{kwh}" for s, kwh in enumerate(demand_kwh))],
        technologies=[TECHNOLOGIES, *(f"t{u},,f{u},1,{lifetime[u]},{invest[u]}" for u in range(3))],
        options=options("t0", "t1", "t2"),
        sources=["source,year,price_eur_per_kwh", *(f"f{u},{YEARS[y]},{price[u, y]}" for u, y in np.ndindex(3, 4))],
    )

    weight = np.array([sum(1.05 ** -(y - 2025.0) for y in range(year, min(year + 5, 2041))) for year in YEARS])
    annuity = invest * rate / (1 - (1 + rate) ** -lifetime.astype(float))
    built, made = np.arange(12).reshape(3, 4), 12 + np.arange(24).reshape(3, 4, 2)
    cost, capacity, balance = np.zeros(36), np.zeros((3, 4, 2, 36)), np.zeros((4, 2, 36))
    for u, y in np.ndindex(3, 4):
        alive = built[u, (YEARS[y] >= YEARS) & (YEARS[y] - YEARS < lifetime[u])]
        cost[alive] += weight[y] * annuity[u]
        for s in range(2):
            cost[made[u, y, s]], balance[y, s, made[u, y, s]] = weight[y] * price[u, y], 1
            capacity[u, y, s, made[u, y, s]], capacity[u, y, s, alive] = 1, -HOURS[s]
    best = linprog(cost, capacity.reshape(24, 36), np.zeros(24), balance.reshape(8, 36), np.tile(demand_kwh, 4))
    assert result.proof.objective_eur == pytest.approx(best.fun)


def ordered(ends, length_m, kwh, sites=(0,), existing=False):
    pipes = pd.DataFrame(ends, columns=["from_node", "to_node"]).assign(length_m=length_m, existing=existing)
    return PipeOrder(pipes, np.array(sites), np.array(kwh, dtype=float), 0)


def random_tree(seed, count):
    random = np.random.default_rng(seed)
    ends = [(random.integers(node), node) for node in range(1, count + 1)]
    return ordered(ends, random.integers(10, 250, count), random.integers(0, 100, count))


def test_bare_trunk_is_laid_first_if_much_lies_behind_it():
    pipes = ordered([(0, 1), (0, 2), (2, 3)], 100, [10, 0, 30])

    assert pipes.schedule(100, 3).tolist() == [2, 0, 1]
    assert pipes.schedule(100, 2) is None
    assert pipes.least_pace_m(2) == 200


def test_existing_pipe_takes_none_of_a_years_length():
    pipes = ordered([(0, 1), (1, 2)], [5000, 100], [1, 1], existing=[True, False])

    assert pipes.schedule(100, 1).tolist() == [0, 0]


def test_pipe_that_two_plants_feed_waits_for_both_and_they_share_its_heat():
    pipes = ordered([(0, 2), (1, 2), (2, 3)], 100, [0, 0, 40], sites=(0, 1))

    assert pipes.schedule(100, 3)[2] == 2
    assert pipes.site_shares(np.array([0, 0, 40.0]), np.array([30.0, 10]))[2] == pytest.approx([0.75, 0.25])


def test_ring_is_opened_where_the_plant_feeds_it():
    pipes = ordered([(0, 1), (1, 2), (2, 3), (3, 1)], 100, [1, 1, 1, 1])

    assert pipes.schedule(100, 4).tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize("seed", range(8))
def test_no_order_of_a_tree_delivers_its_heat_sooner(seed):
    pipes = random_tree(seed, 6)

    def waiting(order):
        return pipes.delivered_kwh[list(order)] @ pipes.new_m[list(order)].cumsum()

    def is_connected(order):
        return all(order.index(feeder) < order.index(pipe) for pipe in order for feeder in pipes.needs[pipe])

    assert waiting(pipes.order) == min(map(waiting, filter(is_connected, itertools.permutations(range(6)))))


@pytest.mark.parametrize("seed", range(8))
def test_every_year_keeps_its_length_and_no_pipe_comes_before_its_feeder(seed):
    pipes = random_tree(seed, 80)
    pace_m = pipes.least_pace_m(9)

    year = pipes.schedule(pace_m, 9)

    assert np.bincount(year, pipes.new_m).max() <= pace_m
    assert (year >= np.append(0, year)[pipes.pipes["from_node"]]).all()
