import numpy as np
import pandas as pd
import pytest
from pytest import approx  # noqa: PT013

from model.settings import Carrier, Finance, HeatingCircuits
from model.supply.heat_act import least_renewable_share, most_biomass_share, shares_of
from model.supply.heaters import Load, size_heater
from model.supply.pipework import trench_cost_factor, yearly_losses
from model.supply.technologies import annual_share
from model.supply.temperatures import building_supply_c, network_supply_c
from tests.model.plan.problems import pipes, plant, supply, system

STEPS = pd.DataFrame({"hours": [100, 900], "temperature_c": [0.0, 0.0]})
CURVE = {"cost_curve_eur": 1000, "cost_curve_exponent": 0.5, "smallest_kw": 4, "largest_kw": 100}
# At 0 °C its COP is 4.
PUMP = {"heat_source": "air", "efficiency": 0.8, "supply_temperature_c": 68.2875}


def sized(heater, heat_kw, peak_kw):
    return size_heater(
        heater, Load(np.array([heat_kw], float), np.full((1, 2), 50.0), np.array([peak_kw], float)), STEPS
    )


def outdoors(*temperatures_c):
    return pd.DataFrame({"temperature_c": temperatures_c, "hours": 1})


@pytest.mark.parametrize(("peak_kw", "eur"), [(1, 2000), (25, 5000), (100, 10_000), (400, 40_000)])
def test_heater_costs_its_curve_between_the_smallest_and_the_largest_unit(peak_kw, eur):
    assert sized(system(**CURVE), [0, 0], peak_kw).investment_eur == approx([eur])


def test_heat_pump_leaves_its_rod_a_share_of_the_heat_and_covers_as_much_of_its_own_peak():
    # Of 5,500 kWh, a twentieth lies above 7.25 of the highest 10 kW. The building's own peak is 20 kW.
    pump = system("electricity", **PUMP, cost_eur_per_kw=1000, backup_heat_share=0.05, backup_cost_eur_per_kw=100)

    found = sized(pump, [10, 5], 20)

    assert (found.unit_kw, found.investment_eur) == (approx([14.5]), approx([14_500 + 550]))
    assert (np.array([10, 5]) / found.efficiency[0]) @ STEPS["hours"] == approx(5225 / 4 + 275)


def test_smallest_unit_is_bought_at_its_rating_and_used_in_full():
    pump = system("electricity", **PUMP, **CURVE, output_share=0.8, backup_heat_share=0.3)

    small, large = sized(pump, [2, 1], 3), sized(pump, [20, 20], 100 / 7)

    assert (small.unit_kw, small.rated_kw, small.efficiency[0]) == (approx([3]), approx([4]), approx([4, 4]))
    assert (large.unit_kw, large.rated_kw) == (approx([10]), approx([12.5]))


def test_supply_follows_the_weather_the_age_the_kind_and_the_hot_water():
    circuits = HeatingCircuits(
        supply_c={"old": 70, "new": 30},
        unknown_age_supply_c=60,
        mild_supply_c=40,
        large_building_k=10,
        hot_water_c={"house": 50, "apartments": 65},
    )
    buildings = pd.DataFrame({"age_class": ["old", "new", None], "use": ["house", "house", "apartments"]})

    supply_c = building_supply_c(circuits, buildings, outdoors(-20, 2.5, 20), np.array([0, 0, 0.5]))

    assert supply_c.tolist() == [approx([70, 55, 45]), approx([30, 30, 40]), approx([70, 55, 52.5])]


def test_networks_temperature_slides_and_its_losses_follow():
    figures = {"loss_kw_per_m": 0.02, "loss_share_per_m": 1e-6, "service_pipe_loss_kw_per_m": 0.01}
    sliding, steps = pipes(**figures, mild_supply_temperature_c=60, loss_reference_k=50), outdoors(-10, 15, 25)

    assert network_supply_c(sliding, steps) == approx([80, 60, 60])
    # The water has 65, 55 and 55 °C, and the ground 10.
    assert yearly_losses(sliding, steps) == approx(np.array([0.02, 1e-6, 0.01]) * (175 / 3 - 10) / 50)
    assert yearly_losses(pipes(**figures), steps) == (0.02, 1e-6, 0.01)
    assert network_supply_c(pipes(mild_supply_temperature_c=90), steps) == approx([80, 80, 80])


def test_trench_is_dearer_the_more_is_built_around_it():
    network = pipes(village_cost_factor=0.5, centre_cost_factor=1.5, planning_share=0.2)

    assert trench_cost_factor(np.array([0, 0.15, 0.325, 0.5, 0.9]), network) == approx([0.6, 0.6, 1.2, 1.8, 1.8])


def test_planning_is_paid_off_with_the_investment_and_needs_no_upkeep():
    boiler = plant(planning_share=0.1, upkeep_share=0.02, lifetime_years=10)

    assert annual_share(boiler, Finance(interest_rate=0)) == approx(0.11 + 0.02)


@pytest.mark.parametrize(
    ("heater", "shares"),
    [
        (plant("electricity", **PUMP), (1, 0, 0)),
        (plant("electricity"), (0.6, 0, 0)),
        (plant("wood"), (1, 1, 0)),
        (plant("waste_heat"), (1, 0, 0)),
        (plant("gas"), (0, 0, 1)),
        (plant("biomethane"), (1, 1, 0)),
        (plant("hydrogen"), (1, 0, 0)),
    ],
)
def test_heat_counts_as_the_act_says(heater, shares):
    prices = {"price_eur_per_kwh": 0.2, "plant_price_eur_per_kwh": 0.2}
    own = {
        "biomethane": Carrier(**prices, co2_kg_per_kwh=0.16, biogenic=True),
        "hydrogen": Carrier(**prices, co2_kg_per_kwh=0.04),
    }
    offer = supply(policy={"renewable_power_share": 0.6})

    assert shares_of(offer.model_copy(update={"carriers": offer.carriers | own}), heater) == shares


def test_shares_that_the_act_asks_of_a_network():
    years = (2029, 2030, 2040, 2045)

    assert [least_renewable_share(year, is_new=True) for year in years] == [0.65, 0.65, 0.8, 1]
    assert [least_renewable_share(year, is_new=False) for year in years] == [0, 0.3, 0.8, 1]
    assert [most_biomass_share(year, 50_001) for year in years] == [0.25, 0.25, 0.25, 0.15]
    assert most_biomass_share(2045, 50_000) == 1
