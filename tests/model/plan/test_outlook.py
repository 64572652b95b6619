"""A street of 100 m costs 10,000 + 0.04 kWh on a network, and 0.10 kWh on site.

So it pays from 166,667 kWh, at 15% more cost from 212,963 kWh, and at 15% less from 128,788 kWh.
"""

from dataclasses import replace

import numpy as np
import pytest

from gisdata.errors import InfeasibleError
from model.plan.solve import solve_plan
from model.settings import Finance, SolverSettings
from model.solving.clock import Clock
from model.supply.technologies import annuity_factor
from tests.model.plan.problems import plant, system, town, with_buildings
from tests.model.plan.test_properties import random_town
from tests.seeds import seeds

STAR = [(0, 1, 100, 400_000), (0, 2, 100, 190_000), (0, 3, 100, 150_000), (0, 4, 100, 100_000)]


def planned(problem, clock=None):
    return solve_plan(problem, SolverSettings(gap=0), clock, with_outlook=True)


def outlook_by(table, key):
    return table.set_index(key)["outlook"].to_dict()


def test_streets_are_firm_marginal_or_possible_by_the_cost_at_which_they_pay():
    tables = planned(town(STAR)).outlook.tables

    assert outlook_by(tables.streets, "edge_id") == {10: "firm", 11: "marginal", 12: "possible"}
    assert outlook_by(tables.buildings, "building_id") == {"b0": "firm", "b1": "marginal", "b2": "possible"}
    assert tables.streets.set_index("edge_id")["in_network"].to_dict() == {10: True, 11: True, 12: False}
    network = tables.totals.iloc[0]
    assert (len(tables.totals), network["outlook"]) == (1, "firm")
    assert network[["heat_kwh", "firm_heat_kwh", "possible_heat_kwh"]].tolist() == [590_000, 400_000, 150_000]
    assert network[["annual_cost_eur", "saving_eur"]].tolist() == pytest.approx([43_600, 15_400])
    assert network[["co2_t", "on_site_co2_t"]].tolist() == pytest.approx([118, 118])


def test_each_separate_network_has_an_outlook_and_the_possible_ones_come_last():
    streets = [(0, 1, 100, 140_000), (2, 3, 100, 160_000), (4, 5, 100, 190_000), (6, 7, 200, 900_000), (8, 9, 100, 1e5)]

    totals = planned(town(streets, sites=dict.fromkeys((0, 2, 4, 6, 8), 0))).outlook.tables.totals

    assert totals["network_id"].tolist() == [1, 2, 3, 4]
    assert totals["outlook"].tolist() == ["firm", "marginal", "possible", "possible"]
    assert totals["saving_eur"].tolist() == pytest.approx([34_000, 1400, -400, -1600])


def test_town_without_a_network_is_told_the_one_that_comes_nearest():
    """The first breaks even at 71% of its cost, the second at 48%, and a street behind the first would lower that."""
    streets = [(0, 1, 100, 100_000), (2, 3, 100, 60_000), (1, 4, 100, 85_000)]

    outlook = planned(town(streets, sites={0: 0, 2: 0})).outlook

    assert outlook_by(outlook.tables.streets, "edge_id") == {10: "none"}
    assert outlook.tables.totals[["annual_cost_eur", "saving_eur"]].iloc[0].tolist() == pytest.approx([14_000, -4000])
    assert outlook.tipping_points == {}


def test_possible_network_burns_no_more_wood_than_the_area_has():
    """Wood at 0.02 makes 50,000 kWh, and gas at 0.04 the other 80,000. With the pipe that is 14,200 against 13,000."""
    problem = town([(0, 1, 100, 130_000)], plants={"gas": plant(), "wood": plant("wood")})

    tables = planned(replace(problem, biomass_kwh=50_000)).outlook.tables

    assert tables.energy.set_index("technology")["fuel_kwh"]["wood"] == pytest.approx(50_000)
    assert tables.totals[["outlook", "saving_eur"]].to_numpy().tolist() == [["possible", pytest.approx(-1200)]]


def test_town_that_allows_no_network_has_no_outlook_but_its_buildings_options():
    outlook = planned(town(STAR, enabled=False, on_site={"gas": system(), "wood": system("wood")})).outlook

    assert outlook.tables.totals.empty
    assert outlook.tables.options.query("building_id == 'b3'")["annual_cost_eur"].tolist() == [10_000, 15_000]


def test_required_network_that_loses_money_is_firm_and_has_no_tipping_point():
    outlook = planned(town([(0, 1, 100, 100_000)], rules={"required": True})).outlook

    assert outlook.tables.totals[["outlook", "saving_eur"]].to_numpy().tolist() == [["firm", pytest.approx(-4000)]]
    assert outlook.tipping_points == {}


def test_two_sites_of_one_network_each_have_their_supply_area():
    """Each site can feed one street, whose ends meet."""
    streets = [(0, 1, 100, 190_000), (2, 1, 100, 400_000)]

    outlook = planned(town(streets, sites={0: 0, 2: 0}, max_kw=[95, 200])).outlook

    assert len(outlook.tables.totals) == 1
    areas = outlook.tables.supply_areas
    assert areas[["network_id", "node_id", "outlook"]].to_numpy().tolist() == [[1, 2, "firm"], [1, 0, "marginal"]]
    assert areas["saving_eur"].tolist() == pytest.approx([14_000, 1400])
    assert outlook.tables.streets.set_index("edge_id")["node_id"].to_dict() == {10: 0, 11: 2}


def test_network_with_a_firm_core_is_firm_though_most_of_its_heat_is_not():
    streets = [(0, 1, 100, 400_000), (2, 1, 300, 570_000)]

    totals = planned(town(streets, sites={0: 0, 2: 0}, max_kw=[200, 285])).outlook.tables.totals

    assert totals[["outlook", "heat_kwh", "firm_heat_kwh"]].to_numpy().tolist() == [["firm", 970_000, 400_000]]


def test_network_that_one_customer_nearly_fills_is_firm_if_it_pays_at_the_higher_cost():
    """The large customer leaves room for one small one. Both small ones alone would not pay for the site."""
    buildings = [(0, 2_000_000), (0, 100_000), (0, 100_000)]
    problem = town([(0, 1, 100, 0)], buildings=buildings, max_kw=1050, site_eur=80_000)

    totals = planned(problem).outlook.tables.totals

    assert totals[["outlook", "heat_kwh", "firm_heat_kwh"]].to_numpy().tolist() == [["firm", 2_100_000, 2_100_000]]


def test_supply_area_follows_the_heat_and_not_the_nearer_site():
    """The small site's street ends at node 1, from which the large site's heat goes on to a third street."""
    streets = [(0, 1, 100, 400_000), (2, 3, 100, 400_000), (3, 1, 100, 400_000), (1, 4, 100, 900_000)]

    areas = planned(town(streets, sites={0: 0, 2: 0}, max_kw=[200, 850])).outlook.tables.supply_areas

    assert areas.set_index("node_id")["heat_kwh"].to_dict() == {0: 400_000, 2: 1_700_000}


def test_supply_area_pays_for_the_heat_that_passes_its_small_site():
    """The second street's site makes a fraction of its heat. Each street saves 0.06 * 400,000 - 10,000 all the same."""
    streets = [(0, 1, 100, 400_000), (1, 2, 100, 400_000)]

    areas = planned(town(streets, sites={0: 0, 1: 0}, max_kw=[350, 50])).outlook.tables.supply_areas

    assert areas["saving_eur"].tolist() == pytest.approx([14_000, 14_000])


def test_tipping_points_are_the_changes_that_take_the_saving():
    """The saving is 15,400: own fuel of 59,000, less the plant's fuel of 23,600 and pipes of 20,000."""
    tipping_points = planned(town(STAR)).outlook.tipping_points

    assert tipping_points == pytest.approx(
        {
            "household_fuel_price": -15_400 / 59_000,
            "connection_share": -15_400 / 35_400,
            "renovation": -15_400 / 35_400,
            "plant_fuel_price": 15_400 / 23_600,
            "pipe_cost": 15_400 / 20_000,
        }
    )
    assert np.all(np.diff(np.abs(list(tipping_points.values()))) >= -1e-9)


def test_interest_and_the_cost_of_heaters_have_tipping_points():
    """At 10% for a year, the saving is 0.06 * 160,000 + 1.1 * (2,000 - 10,000) = 800. At 20% it is 0."""
    problem = town([(0, 1, 100, 160_000)], on_site={"boiler": system(cost_eur_per_building=2000)})
    problem = replace(problem, supply=problem.supply.model_copy(update={"finance": Finance(interest_rate=0.1)}))

    tipping_points = planned(problem).outlook.tipping_points

    assert tipping_points["interest_rate"] == pytest.approx(1, abs=1e-5)
    assert tipping_points["heater_cost"] == pytest.approx(-800 / 2200)


def test_renovation_leaves_hot_water_and_take_up_leaves_those_who_must_connect():
    problem = with_buildings(town([(0, 1, 100, 400_000)]), hot_water_kwh=200_000, connection="required")

    tipping_points = planned(problem).outlook.tipping_points

    assert tipping_points["renovation"] is None
    assert "connection_share" not in tipping_points


def test_interrupted_plan_says_that_its_outlook_is_not_complete():
    assert planned(town(STAR)).outlook.is_complete
    assert not planned(town(STAR), Clock(60, interrupted=lambda: True)).outlook.is_complete


@pytest.mark.parametrize("seed", seeds(8, quick=3))
def test_networks_add_up_to_the_plan_and_their_books_to_their_cost(seed):
    try:
        result = planned(random_town(seed, edge_count=6))
    except InfeasibleError:
        result = planned(random_town(seed, edge_count=6, co2_cap_t=None))
    tables = result.outlook.tables
    totals = tables.totals.set_index("network_id")
    in_plan = totals[totals["outlook"].isin(["firm", "marginal"])]
    annuities = [annuity_factor(0, years) for years in tables.assets["lifetime_years"]]
    asset_eur = tables.assets["investment_eur"] * annuities + tables.assets["upkeep_eur"]
    energy = tables.energy.groupby("network_id").sum(numeric_only=True)
    running_eur = energy["energy_eur"] + energy["running_eur"] + energy["co2_eur"] - energy["power_sales_eur"]

    booked_eur = asset_eur.groupby(tables.assets["network_id"]).sum() + running_eur
    assert booked_eur.tolist() == pytest.approx(totals["annual_cost_eur"].tolist())
    assert energy["co2_t"].tolist() == pytest.approx(totals["co2_t"].tolist())
    assert energy["heat_kwh"].tolist() == pytest.approx((totals["heat_kwh"] + totals["loss_kwh"]).tolist())
    assert in_plan["length_m"].sum() == pytest.approx(result.pipes["length_m"].sum())
    for name in ("annual_cost_eur", "saving_eur", "heat_kwh"):
        assert result.outlook.tables.supply_areas[name].sum() == pytest.approx(in_plan[name].sum())
    assert in_plan["annual_cost_eur"].sum() == pytest.approx(result.by_supply["network_eur"])
    assert not tables.buildings["building_id"].duplicated().any()
    assert not tables.streets["edge_id"].duplicated().any()
