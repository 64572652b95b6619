import numpy as np
import pytest
from pytest import approx  # noqa: PT013
from scipy.optimize import linprog
from scipy.sparse import csc_array

from model.dispatch.formulation import formulate
from model.dispatch.settings import Periods
from model.solving.arrays import independent_parts
from tests.model.dispatch.problems import Town


def pairwise_shifting(demand, price, delay, efficiency, up, down):
    """A variable for each pair of steps: what is taken from the second, to be made up for in the first."""
    steps = np.arange(len(demand))
    added, taken = np.nonzero(np.abs(steps[:, None] - steps) <= delay)
    ups, downs = (steps[:, None] == added) / efficiency, 1.0 * (steps[:, None] == taken)
    limits = np.concatenate([np.repeat([up, down, max(up, down)], len(steps)), demand])
    return (
        price @ demand + linprog(price @ (ups - downs), np.vstack([ups, downs, ups + downs, downs - ups]), limits).fun
    )


@pytest.mark.parametrize("seed", range(12))
def test_shifting_allows_what_a_variable_for_each_pair_of_steps_does(seed):
    random = np.random.default_rng(seed)
    demand, price, (up, down) = 5 * random.random(14), random.random(14), 1 + 3 * random.random(2)
    delay, efficiency = random.integers(1, 6), random.choice([1, 0.8])
    town = (
        Town(demand)
        .plant(price_eur=price)
        .shift(delay_hours=delay, efficiency=efficiency, max_up_kw=up, max_down_kw=down)
    )

    assert town.cost() == approx(pairwise_shifting(demand, price, delay, efficiency, up, down))


@pytest.mark.parametrize("seed", range(6))
def test_cost_grows_with_the_system_from_a_house_to_a_country(seed):
    random = np.random.default_rng(seed)
    demand, sun = random.random((2, 24))

    def cost(size):
        town = Town(size * demand).plant(cost_eur_per_kw=3, ramp_per_hour=0.3).sun(sun, cost_eur_per_kw=6)
        return town.store(cost_eur_per_kwh=0.5, cost_eur_per_kw=0.2, charge_efficiency=0.9).cost() / size

    assert cost(1e8) == approx(cost(1), rel=1e-7)


def seasons(loss=0.0):
    """Ten sunny days and ten dark ones, so that only a storage that lasts across days helps."""
    sun = np.concatenate([np.tile([0, 1, 1, 0], 10), np.zeros(40)])
    town = Town(np.tile([1, 2, 2, 1], 20)).plant(price_eur=5).sun(sun, cost_eur_per_kw=10)
    return town.store(cost_eur_per_kwh=0.5, loss_share_per_hour=loss)


@pytest.mark.parametrize("loss", [0, 0.005])
def test_storage_carries_summer_into_winter_across_typical_periods(loss):
    whole, typical = seasons(loss).solve(), seasons(loss).solve(Periods(typical_periods=2, period_steps=4))

    level = typical.operation.series["town", "power", "level", "battery"]
    assert len(typical.problem.system.steps) == 8
    assert level.max() == approx(typical.operation.storage["capacity_kwh"][0], rel=0.02)
    assert level.max() >= 60
    assert typical.cost_eur == approx(whole.cost_eur, rel=0.01 if loss else 1e-7)
    assert whole.cost_eur - 1e-6 <= typical.in_every_step.cost_eur <= typical.cost_eur + 1e-6


@pytest.mark.parametrize("steps", [240, 250])
def test_typical_periods_keep_the_peak_and_the_energy(steps):
    demand = 1 + np.random.default_rng(0).random(steps) + 3 * (np.arange(steps) == 100)

    result = Town(demand).plant(cost_eur_per_kw=9).solve(Periods(typical_periods=3))

    assert list(result.operation.processes.iloc[0][["capacity_kw", "throughput_kwh"]]) == approx(
        [demand.max(), demand.sum()], rel=1e-6
    )
    assert len(result.operation.series) == steps
    assert result.in_every_step.operation.unmet.empty


def test_check_of_typical_periods_shows_the_hours_that_they_missed():
    sun = np.tile([1, 1], 10) * 1.0
    sun[13] = 0.5

    result = Town(np.ones(20)).sun(sun, cost_eur_per_kw=1).solve(Periods(typical_periods=1, period_steps=2))

    assert list(result.in_every_step.operation.unmet["step"]) == [14]


def test_model_grows_in_step_with_the_horizon():
    def size(steps):
        model = formulate(
            Town(np.ones(steps))
            .plant(ramp_per_hour=0.1)
            .store(charge_efficiency=0.9)
            .shift(max_up_kw=1, max_down_kw=1)
            .problem()
        ).model.pyomo
        return np.array([model.nconstraints(), model.nvariables()])

    assert list(size(30) - size(20)) == list(size(20) - size(10))


def test_parts_of_a_program_share_no_entry_and_leave_nothing_out():
    matrix = np.array([[0, 0, 0, 0], [1, 0, 1, 0], [0, 1, 0, 0], [0, 0, 2, 0]])

    parts = independent_parts(csc_array(matrix), least_columns=1)

    assert [(list(rows), list(columns)) for rows, columns in parts] == [([0, 1, 3], [0, 2]), ([2], [1]), ([], [3])]
