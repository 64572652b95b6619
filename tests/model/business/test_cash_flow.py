import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from model.business.cases import PAYMENTS, business_cases, cash_flow_table
from model.business.cash_flow import CashFlow
from model.business.returns import internal_rate
from tests.model.business.ventures import (
    ASSETS,
    ENERGY,
    HEAT_PUMP,
    TERMS,
    WITH_HEAT_PUMP,
    flow_of,
    houses,
    random_settings,
    terms_of,
    terms_with_trends,
)


def with_settings(flow, **changes):
    return CashFlow.of(flow.venture, flow.settings.model_copy(update=changes))


def test_cash_flow_is_the_one_on_paper():
    table = cash_flow_table({1: flow_of(TERMS)}).round(6)

    assert table.to_dict("list") == {
        "network_id": [1] * 4,
        "year": [2030, 2031, 2032, 2033],
        "sales_eur": [0, 10_000, 20_000, 20_000],
        "fees_eur": [0, 2000, 2000, 0],
        "subsidy_eur": [10_000, 600, 600, 0],
        "investment_eur": [-50_000, -5000, -5000, -10_000],
        "energy_eur": [0, -3500, -6000, -6000],
        "upkeep_eur": [0, -500, -500, -500],
        "residual_eur": [0, 0, 0, 20_000],
        "net_eur": [-40_000, 3600, 11_100, 23_500],
    }


def test_figures_are_those_on_paper():
    figures = flow_of(TERMS).figures

    # 50,000 - 3,000 / 1.1 - 10,500 / 1.21 - 23,500 / 1.331, of which the grant closes 11,041.32
    assert figures["funding_gap_eur"] == pytest.approx(20_939.14, abs=0.01)
    assert figures["npv_eur"] == pytest.approx(-9897.82, abs=0.01)
    assert figures["subsidy_eur"] == pytest.approx(11_200)
    # The heat is worth 50 / 1.1 + 100 / 1.21 + 100 / 1.331 = 203.23 MWh.
    assert figures["price_eur_per_mwh"] == pytest.approx(200)
    assert figures["break_even_eur_per_mwh"] == pytest.approx(248.70, abs=0.01)
    assert figures["unsubsidised_break_even_eur_per_mwh"] == pytest.approx(303.03, abs=0.01)
    # 3,600 / 0.98193 + 11,100 / 0.98193^2 + 23,500 / 0.98193^3 = 40,000
    assert figures["irr"] == pytest.approx(-0.01807, abs=1e-5)


@pytest.mark.parametrize(
    ("price", "npv_eur", "grant_share", "status"), [(0.28, 0, 0.4239, "granted"), (0.35, 9545.45, 0, "not_needed")]
)
def test_subsidy_closes_no_more_than_the_gap(price, npv_eur, grant_share, status):
    figures = with_settings(flow_of(TERMS), price_eur_per_kwh=price).figures

    # At 280 EUR/MWh the gap is 20,939.14 - 80 * 203.23 = 4,680.69, which is 42.39% of the grant.
    assert figures["npv_eur"] == npv_eur
    assert figures["subsidy_eur"] == pytest.approx(grant_share * 11_200, abs=1)
    assert figures["subsidy_status"] == status


@pytest.mark.parametrize(
    ("flow", "rate"),
    [
        ([-100, 110], 0.1),
        ([0, -100, 0, 121, 0], 0.1),
        ([-100, 0, 64], -0.2),
        ([-100, 110, -100, 110], 0.1),  # changes sign three times, and has one root
        ([-100, 230, -132], None),  # both 10% and 20%
        ([-1000, 3600, -4310, 1716], None),  # 10%, 20% and 30%
        ([100, -110], None),  # a loan
        ([-100, -10], None),
        ([100, 10], None),
        ([0, 0], None),
        ([-100], None),
    ],
)
def test_rate_of_return_is_given_only_if_there_is_exactly_one(flow, rate):
    assert internal_rate(np.array(flow, dtype=float)) == pytest.approx(math.nan if rate is None else rate, nan_ok=True)


def test_residual_value_alone_gives_no_rate_of_return():
    flow = with_settings(flow_of(TERMS), price_eur_per_kwh=0.08)

    assert internal_rate(flow.net_eur) == pytest.approx(-0.37, abs=0.01)
    assert math.isnan(flow.figures["irr"])


@pytest.mark.parametrize("seed", range(12))
def test_figures_follow_from_the_cash_flow(seed):
    flow = flow_of(terms_of(random_settings(seed)), assets=WITH_HEAT_PUMP, energy=[ENERGY[0] | HEAT_PUMP])
    figures, table = flow.figures, cash_flow_table({1: flow})
    years = table["year"] - table["year"].min()
    price = figures["break_even_eur_per_mwh"] / 1000
    bare = {"base_price_eur_per_kw_year": 0, "base_price_eur_per_year": 0}

    assert table[PAYMENTS[:-1]].sum(axis=1).tolist() == pytest.approx(table["net_eur"].tolist())
    assert (table["net_eur"] / (1 + flow.settings.discount_rate) ** years).sum() == pytest.approx(
        figures["npv_eur"], abs=0.01
    )
    assert math.isnan(figures["irr"]) or abs((table["net_eur"] / (1 + figures["irr"]) ** years).sum()) < 0.01
    assert with_settings(flow, price_eur_per_kwh=price, **bare).figures["npv_eur"] == 0
    assert with_settings(flow, price_eur_per_kwh=price - 0.001, **bare).figures["npv_eur"] < 0


def test_least_take_up_is_where_the_network_starts_to_pay():
    flow = with_settings(flow_of(TERMS), price_eur_per_kwh=0.22)
    least = flow.least_take_up()

    assert 0.5 < least < 1
    assert with_settings(flow, take_up=(least / 2, least)).figures["npv_eur"] == 0
    assert with_settings(flow, take_up=(least / 2 - 0.005, least - 0.01)).figures["npv_eur"] < 0
    assert math.isnan(with_settings(flow, price_eur_per_kwh=0.1).least_take_up())


@pytest.mark.parametrize(("take_up", "plant_eur"), [(0.25, 10_000), (0.5, 10_000), (0.75, 15_000)])
def test_plant_is_built_as_planned_and_grows_only_beyond_that(take_up, plant_eur):
    assert with_settings(flow_of(TERMS), take_up=(take_up,)).investment_eur[0] == pytest.approx(-40_000 - plant_eur)


def test_network_in_two_sections_is_half_of_the_one_on_paper_and_the_same_a_year_later():
    terms = terms_of({"business.section_km": 0.3, "business.subsidies.networks.max_grant_eur": 5600})

    flow = flow_of(terms)

    assert flow.customers.tolist() == [0, 2.5, 7.5, 10]
    assert flow.investment_eur.tolist() == pytest.approx([-25_000, -27_500, -5000, -7500])
    assert flow.energy_eur.tolist() == pytest.approx([0, -1750, -4750, -6000])
    assert flow.upkeep_eur.tolist() == [0, -250, -500, -500]
    # Of the second, half of the pipes, none of the plant, and 3/5 + 4/5 of 2,500 in substations are left.
    assert flow.residual_eur[-1] == pytest.approx(10_000 + 10_000 + 3500)
    assert flow.most_subsidy_eur.tolist() == pytest.approx([5000, 5300, 600, 300])


@pytest.mark.parametrize(("has_trends", "eur"), [(True, [8800, 6400, 6000]), (False, [6000] * 3)])
def test_energy_has_each_years_price_up_to_the_target_year(has_trends, eur):
    """In 2031 a kWh of power costs 2 ct more, and its 500 g cost 100 EUR/t. In 2032 it is 1 ct more."""
    paths = {
        "business.price_trends": has_trends,
        "business.take_up": [0.5],
        "policy.target_year": 2033,
        "policy.co2_price_eur_per_t": 100,
        "carriers.electricity.plant_price_eur_per_kwh": 0.15,
        "carriers.electricity.co2_kg_per_kwh": 0,
        "pathway.co2_price_eur_per_t.2031": 100,
        "pathway.carriers.electricity.plant_price_eur_per_kwh.2031": 0.17,
        "pathway.carriers.electricity.co2_kg_per_kwh.2031": 0.5,
        "pathway.carriers.electricity.co2_kg_per_kwh.2032": 0,
    }

    flow = flow_of(terms_with_trends(paths), assets=WITH_HEAT_PUMP, energy=[ENERGY[0] | HEAT_PUMP])

    assert (-flow.energy_eur[1:]).tolist() == pytest.approx(eur)


def test_usual_take_up_rises_to_the_plans_connection_share():
    business = terms_of({"business.take_up": None, "business.operating_years": 7}).business

    assert business.take_up_by_year(0.6) == pytest.approx([0.3, 0.36, 0.42, 0.48, 0.54, 0.6, 0.6])


def test_existing_and_required_customers_buy_from_the_start_and_only_new_ones_pay_a_fee():
    there, required = houses(4, 1.0, connection="existing", is_connected=True), houses(2, 1.0, connection="required")

    flow = flow_of(TERMS, pd.concat([there, required, houses(16)]))

    assert flow.customers.tolist() == [0, 10, 14, 14]
    assert flow.fees_eur.tolist() == [0, 6 * 400, 4 * 400, 0]
    assert flow.investment_eur[1:3].tolist() == [-6000, -4000]


def test_network_that_exists_wholly_costs_its_running_and_has_no_rate_of_return():
    sunk = [asset | {"investment_eur": 0, "existing": True} for asset in ASSETS]

    figures = flow_of(TERMS, houses(10, 1.0, is_connected=True), sunk).figures

    assert figures["break_even_eur_per_mwh"] == pytest.approx(65)
    assert (figures["subsidy_eur"], figures["least_take_up"]) == (0, 0)
    assert math.isnan(figures["irr"])


def test_network_without_customers_has_no_price_and_a_plan_without_networks_has_empty_tables():
    assert math.isnan(flow_of(TERMS, houses(0)).figures["break_even_eur_per_mwh"])
    assert business_cases({}).empty
    assert cash_flow_table({}).empty


@pytest.mark.parametrize(("carrier", "eur"), [("wood_chips", 6000), ("electricity", 7200), ("gas", 7200)])
def test_operator_pays_the_co2_price_on_power_and_fossil_fuels(carrier, eur):
    flow = flow_of(TERMS, energy=[ENERGY[0] | {"carrier": carrier, "co2_eur": 1200}])

    assert flow.energy_eur[-1] == pytest.approx(-eur)


@pytest.mark.parametrize(
    ("terms", "network", "status"),
    [
        (replace(TERMS, country="LI"), {}, "abroad"),
        (terms_of({"business.subsidies.enabled": False}), {}, "off"),
        (terms_of({"network.supply_temperature_c": 110}), {}, "too_hot"),
        (TERMS, {"buildings": houses(18)}, "too_small"),
        (TERMS, {"buildings": houses(18, use="apartments", living_area_m2=840)}, "granted"),  # 9 times 12 flats
        (TERMS, {"renewable_share": 0.7}, "too_fossil"),
        (TERMS, {"energy": [*ENERGY, ENERGY[0] | {"carrier": "gas", "heat_kwh": 15_000}]}, "too_fossil"),
    ],
)
def test_subsidy_has_conditions(terms, network, status):
    figures = flow_of(terms, **network).figures

    assert figures["subsidy_status"] == status
    assert (figures["subsidy_eur"] > 0) == (status == "granted")


@pytest.mark.parametrize("technology", ["gas_peak_boiler", "electrode_boiler"])
def test_some_plants_get_no_grant(technology):
    assets = [*ASSETS, ASSETS[2] | {"technology": technology}]

    assert flow_of(TERMS, assets=assets).most_subsidy_eur[0] == pytest.approx(10_000)


@pytest.mark.parametrize(
    ("power_kwh", "power_eur_per_kwh", "existing_kw", "aid_eur"),
    [
        (40_000, 0.2, 0, 5580),  # (5.5 - 0.75 * (6.8 - 17 / 3)) ct * 120,000 kWh
        (40_000, 0.1, 0, 3600),  # 90% of the power's cost
        (40_000, 0.2, 300, 1395),  # a quarter of the plant is new
        (50_000, 0.2, 0, 0),  # a COP of 2.4
    ],
)
def test_operating_aid_follows_the_cop(power_kwh, power_eur_per_kwh, existing_kw, aid_eur):
    prices = {"carriers.electricity.plant_price_eur_per_kwh": power_eur_per_kwh}
    terms = terms_of(prices | {"business.subsidies.networks.aid_years": 2, "business.take_up": [0.5]})
    standing = WITH_HEAT_PUMP[2] | {"existing": True, "investment_eur": 0, "capacity_kw": existing_kw}

    flow = flow_of(terms, assets=[*WITH_HEAT_PUMP, standing], energy=[HEAT_PUMP | {"fuel_kwh": power_kwh}])

    assert flow.most_subsidy_eur[2:].tolist() == pytest.approx([aid_eur, 0])
