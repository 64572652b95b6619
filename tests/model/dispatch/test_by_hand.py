import numpy as np
import pytest
from pytest import approx  # noqa: PT013

from gisdata.errors import InfeasibleError, InputError
from model.dispatch.solve import solve_dispatch
from model.solving.clock import Clock
from tests.model.dispatch.problems import Town


def sizes(result):
    return dict(result.operation.processes[["process", "capacity_kw"]].to_numpy())


def test_base_load_goes_to_the_plant_that_is_dear_to_build_and_cheap_to_run():
    town = Town([10, 10, 10, 30]).plant("base", 1, cost_eur_per_kw=5).plant("peak", 3, cost_eur_per_kw=1)

    result = town.solve()

    assert sizes(result) == approx({"base": 10, "peak": 20})
    assert result.proof.objective_eur == approx(50 + 40 + 20 + 60)


def test_horizon_is_scaled_to_a_year_and_only_new_capacity_bears_an_annuity():
    figures = {"cost_eur_per_kw": 1000, "interest_rate": 0.1, "lifetime_years": 2, "upkeep_eur_per_kw": 7}

    cost = Town([10, 10], weight=None, step_hours=2).plant(price_eur=0.1, existing_kw=4, **figures).cost()

    assert cost == approx(6 * 1000 * 0.121 / 0.21 + 10 * 7 + 10 * 8760 * 0.1)


def test_co2_limit_moves_just_enough_to_the_clean_plant():
    town = Town([10, 10], limits={"CO2": 12}).plant("coal", 1, co2_kg=2).plant("wood", 4)

    assert town.cost() == approx(6 * 1 + 14 * 4)


def test_link_loses_a_share_and_both_its_directions_are_paid_for():
    town = Town([8]).plant(site="far").link("far", efficiency=0.8, cost_eur_per_kw=3)

    result = town.solve()

    assert list(result.operation.links["capacity_kw"]) == approx([10, 10])
    assert result.proof.objective_eur == approx(10 + 2 * 3 * 10)


def test_storage_has_a_power_and_a_content_of_its_own():
    town = Town([0, 0, 4]).plant(price_eur=[1, 1, 100])
    town.store(charge_efficiency=0.5, discharge_efficiency=0.8, cost_eur_per_kw=1, cost_eur_per_kwh=2, start_share=0)

    result = town.solve()

    assert list(result.operation.storage.iloc[0][["capacity_kw", "capacity_kwh"]]) == approx([5, 5])
    assert list(result.operation.series["town", "power", "level", "battery"]) == approx([2.5, 5, 0])
    assert result.proof.objective_eur == approx(10 + 5 + 10)


def test_storage_loses_a_share_each_hour_and_ends_no_emptier_than_it_began():
    town = Town([1, 0, 0]).plant(price_eur=[100, 1, 100]).store(loss_share_per_hour=0.5)

    assert town.cost() == approx(4)


def test_intermittent_plant_cannot_be_turned_down_where_surplus_is_forbidden():
    def pv_kw(dumps):
        return sizes(Town([2, 10], dumps_surplus=dumps).plant().sun([1, 1], cost_eur_per_kw=0.5).solve())["pv"]

    assert (pv_kw(True), pv_kw(False)) == approx((10, 2))


def test_ramp_limit_makes_a_plant_start_early():
    town = Town([0, 0, 10]).plant(existing_kw=10, max_kw=10, ramp_per_hour=0.4)

    assert town.cost() == approx(2 + 6 + 10)


def test_part_load_takes_more_fuel_and_has_a_floor():
    town = Town([2, 10, 7]).plant(existing_kw=10, max_kw=10, min_load_share=0.4)
    town.flows[0]["min_load_ratio"] = 1.5

    assert list(town.solve().operation.series["town", "fuel of engine", "used", "engine"]) == approx([-6, -10, -8])


def test_area_limits_what_is_built():
    problem = Town([10]).plant().sun([1], area_m2_per_kw=5).problem()

    result = solve_dispatch(problem.changed(sites=problem.system.sites.assign(area_m2=20)))

    assert sizes(result)["pv"] == approx(4)


def test_heater_that_follows_the_demand_cannot_be_kept_for_the_peak():
    def cost(follows):
        return Town([5, 10]).plant("central", 1, max_kw=5).plant("homes", 3, follows_demand=follows).cost()

    assert (cost(False), cost(True)) == approx((10 + 5 * 3, 7.5 + 7.5 * 3))


def test_demand_is_shifted_only_within_its_delay():
    def cost(delay):
        return Town([0, 0, 4]).plant(price_eur=[1, 3, 10]).shift(delay_hours=delay, max_up_kw=3, max_down_kw=3).cost()

    assert (cost(1), cost(2)) == approx((3 * 3 + 10, 3 * 1 + 10))


def test_infeasible_system_names_the_site_the_commodity_and_the_first_hour():
    with pytest.raises(InfeasibleError, match="site town, power falls short, first in hour 3 by 2 kW, and in 2 of 4"):
        Town([1, 5, 7, 9]).plant(max_kw=5).solve()


def test_storage_is_spent_before_an_hour_is_said_to_fall_short():
    with pytest.raises(InfeasibleError, match="first in hour 3 by 1 kW"):
        Town([0, 7, 7]).plant(max_kw=5).store(max_kwh=3, start_share=0).solve()


def test_limit_that_cannot_be_kept_is_named_with_what_it_would_take():
    with pytest.raises(InfeasibleError, match=r"CO2 of all sites is 5 t, and would have to be 8 t"):
        Town([4000], limits={"CO2": 5000}).plant(co2_kg=2).solve()


def test_surplus_that_nothing_can_take_is_named():
    with pytest.raises(InfeasibleError, match="power has a surplus that nothing can take, first in hour 2 by 3 kW"):
        Town([5, 2], dumps_surplus=False).sun([1, 1], existing_kw=5).solve()


def test_unmet_demand_is_listed_where_it_has_a_price():
    result = Town([1, 7], unmet_eur_per_kwh=10).plant(max_kw=5).solve()

    assert result.operation.unmet[["step", "unmet_kw"]].to_numpy() == approx(np.array([[2, 2]]))
    assert (result.cost_eur, result.proof.objective_eur) == approx((6, 26))


def test_endless_profit_is_bad_input():
    with pytest.raises(InputError, match="falls without end"):
        Town([1]).plant(price_eur=-1).solve()


def test_time_limit_that_leaves_no_result_says_so():
    town = Town(np.random.default_rng(0).random(200)).plant(cost_eur_per_kw=9).store(cost_eur_per_kwh=1)

    with pytest.raises(InfeasibleError, match="Raise --time-limit"):
        solve_dispatch(town.problem(), clock=Clock(0))
