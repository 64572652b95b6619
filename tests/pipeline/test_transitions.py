import pandas as pd
import pytest

from pipeline.transitions import heater_end_years
from workflows.solve.pathway_statute import shortfalls


def test_young_heater_is_as_old_as_its_building_and_the_others_wear_out_evenly():
    columns = {"building_id": list("abcdefghij"), "year_built": [2015, 2025, *[1960] * 4, *[None] * 4]}
    buildings = pd.DataFrame(columns).assign(heat_demand_kwh=1.0)

    years = heater_end_years(buildings, 2026, 2042, 16)

    assert years[:2].tolist() == [2031, 2041]
    assert sorted(years[2:]) == [2027, 2029, 2031, 2033, 2035, 2037, 2039, 2041]
    assert heater_end_years(buildings[::-1], 2026, 2042, 16).sort_index().tolist() == years.tolist()
    assert sorted(heater_end_years(buildings, 2026, 2030, 16)[2:]) == [2027, 2027, 2028, 2028, 2029, 2029, 2030, 2030]


@pytest.mark.parametrize(
    ("year", "gas_kwh", "section"), [(2030, 35, ""), (2030, 36, "§ 30"), (2040, 21, "§ 29"), (2045, 1, "§ 31")]
)
def test_network_that_burns_more_than_the_act_allows_is_warned_of(year, gas_kwh, section):
    milestones = pd.DataFrame({"year": [2026, year], "co2_t": [100, 10]})
    heat_kwh = {"gas": gas_kwh, "electricity": 20, "ambient_heat": 80 - gas_kwh, "unknown": 500}
    network_heat = pd.DataFrame(heat_kwh.items(), columns=["carrier", "heat_kwh"]).assign(year=year)

    warnings = shortfalls(milestones, network_heat, ["ambient_heat"])

    assert [section in text for text in warnings] == [True] * bool(section)
