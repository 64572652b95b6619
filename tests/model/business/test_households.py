from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from model.business.households import household_cases
from model.business.subsidies import household_grant_eur
from tests.model.business.ventures import houses, terms_of

TERMS = terms_of(
    {
        "finance.interest_rate": 0,
        "policy.co2_price_eur_per_t": 100,
        "carriers.gas.price_eur_per_kwh": 0.061,
        "on_site.air_heat_pump.lifetime_years": 20,
        "business.vat_rate": 0.2,
        "business.operating_years": 30,
        "business.connection_fee_eur": 10_000,
        "business.base_price_eur_per_kw_year": 20,
    }
)
HEAT_PUMP = {"technology": "air_heat_pump", "investment_eur": 30_000, "annual_cost_eur": 3000, "co2_t": 0.2}
BOILER = {"technology": "green_gas_boiler", "investment_eur": 10_000, "annual_cost_eur": 2900, "co2_t": 1}


def cases(terms=TERMS, heat_kwh=(10_000,), options=(HEAT_PUMP, BOILER), stock=None, **columns):
    homes = houses(len(heat_kwh), 1.0, heat_kwh=heat_kwh, floor_area_m2=120.0, **columns)
    homes["building_id"] = homes.index.astype(str)
    rows = pd.DataFrame(
        [{"grant_eur": 0, "building_id": name} | option for name in homes["building_id"] for option in options]
    )
    stock = pd.DataFrame(stock or {"existing_gas": 0.6, "existing_oil": 0.2}, index=homes.index)
    return household_cases(terms, homes, rows, stock)


def test_three_costs_of_a_house_have_vat_and_grants():
    (case,) = cases().to_dict("records")

    # 1.2 * (2,000 + 200), and 70% of a fee of 12,000 over 30 years
    assert case["network_eur"] == pytest.approx(2640 + 280)
    # 1.2 * 3,000, less 30% of 28,000 over 20 years
    assert (case["heater"], case["heater_eur"]) == ("air_heat_pump", pytest.approx(3600 - 420))
    # 10,000 kWh / 0.85 at 6.1 ct and 2.4 ct for CO2, and 25 EUR/kW
    assert (case["old_heater"], case["old_heater_eur"]) == ("existing_gas", pytest.approx(1.2 * (1000 + 250)))


def test_abroad_no_grant_is_counted_and_another_heater_can_be_best():
    (case,) = cases(replace(TERMS, country="AT")).to_dict("records")

    assert case["network_eur"] == pytest.approx(2640 + 400)
    # No bill has a CO2 price on green gas.
    assert (case["heater"], case["heater_eur"]) == ("green_gas_boiler", pytest.approx(1.2 * 2800))


def test_grant_that_the_plan_has_counted_on_is_not_counted_twice():
    net_of_grant = HEAT_PUMP | {"annual_cost_eur": 2650, "grant_eur": 350}

    assert cases(options=[net_of_grant])["heater_eur"].tolist() == pytest.approx([3600 - 420])


def test_grant_is_capped_by_dwelling():
    rules = TERMS.business.subsidies.households

    grants_eur = household_grant_eur(rules, np.array([20_000, 1e6, 1e6, 1e6]), np.array([1.0, 1, 3, 10]))

    assert grants_eur == pytest.approx(0.3 * np.array([20_000, 28_000, 58_000, 135_000]))


def test_typical_is_the_middle_half_of_each_use():
    uses = ["house"] * 4 + ["apartments", "school"]

    table = cases(heat_kwh=[1000, 90_000, 10_000, 20_000, 50_000, 70_000], use=uses, living_area_m2=430)

    assert table[["use", "building_count", "heat_kwh", "dwellings"]].to_numpy().tolist() == [
        ["house", 4, 15_000, 1],
        ["apartments", 1, 50_000, 6],
    ]


def test_area_without_old_boilers_or_without_homes_has_no_such_figure():
    assert cases(stock={"existing_gas": 0, "existing_heat_pump": 1})["old_heater_eur"].isna().all()
    assert cases(use="school").empty
