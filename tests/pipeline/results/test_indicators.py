import pandas as pd
import pytest

from pipeline.results import indicators

KINDS = pd.DataFrame(
    [
        ("heat_pump", 2030, "electricity", True, True, 1),
        ("wood_boiler", 2030, "wood_chips", False, True, 1),
        ("gas_boiler", 2030, "gas", False, True, 0),
        ("radiator", 2030, "electricity", False, False, 0.8),
    ],
    columns=["technology", "year", "carrier", "is_heat_pump", "is_plant", "renewable"],
).set_index(["technology", "year"])


def milestone(made, taken_kwh, pumps_t=0.0):
    """`made` lists technology, heat, fuel and CO2. Each technology of `taken_kwh` heats one building."""
    capacity = pd.DataFrame(made, columns=["technology", "heat_kwh", "fuel_kwh", "co2_t"]).assign(year=2030)
    supply = pd.DataFrame(taken_kwh.items(), columns=["technology", "heat_kwh"]).assign(year=2030, share=1.0)
    rates = indicators.technology_rates(capacity, KINDS, supply, pd.Series({2030: pumps_t}))
    energy = indicators.energy_of_buildings(supply, rates).assign(assumed=False)
    pipes = pd.DataFrame({"length_m": [100], "build_year": [2030]})
    return indicators.milestones(energy, pipes, pd.Series({2030: 0.0})).iloc[0]


def test_whole_heat_of_a_heat_pump_is_renewable_and_other_power_by_its_share():
    plants = [("heat_pump", 47, 21, 2), ("wood_boiler", 3, 3, 0), ("gas_boiler", 50, 50, 12)]

    figures = milestone([*plants, ("radiator", 10, 10, 1)], {"network": 90, "radiator": 10}, pumps_t=0.5)

    # Without the heat pump's 21 kWh of power it would be 29%.
    assert figures["network_renewable_share"] == pytest.approx(0.5)
    assert figures["renewable_share"] == pytest.approx(0.9 * 0.5 + 0.1 * 0.8)
    assert figures["co2_t"] == pytest.approx(15.5)


def test_town_bears_the_losses_of_pipes_that_reach_no_customer_yet():
    figures = milestone([("gas_boiler", 5, 5, 2), ("radiator", 10, 10, 1)], {"radiator": 10})

    assert figures["co2_t"] == pytest.approx(3)
    assert figures["network_heat_kwh"] == 0
