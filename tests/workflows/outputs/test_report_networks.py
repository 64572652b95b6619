"""What a fact sheet lists."""

import pandas as pd
import pytest

from workflows.outputs.recommendation import parts_of
from workflows.outputs.report_networks import anchors_of, households_of, plants_of

CUSTOMERS = pd.DataFrame(
    {
        "name": ["Clinic", "School", "Cottage"],
        "use": ["hospital", "school", "house"],
        "demand_basis": ["measured", "estimated", "measured"],
        "heat_demand_kwh": [9e5, 4e5, 2e4],
    }
).assign(address=None, street="Lane", building_id=["a", "b", "c"])


def test_measured_building_is_no_anchor_customer():
    assert [row["name"] for row in anchors_of(CUSTOMERS, "Clinic; School; Cottage")] == ["School"]


def test_anchors_are_the_layers_largest_customers_with_all_their_buildings():
    customers = CUSTOMERS.assign(name=["School", "School", None], demand_basis="estimated")

    anchors = anchors_of(customers, "Lane (c); School")

    assert [(row["name"], row["heat_demand_kwh"]) for row in anchors] == [(None, 2e4), ("School", 13e5)]


@pytest.mark.parametrize(("houses", "shown"), [(8, ["apartments"]), (9, ["house", "apartments"])])
def test_typical_home_of_a_few_is_left_out_if_one_of_them_is_measured(houses, shown):
    households = pd.DataFrame({"use": ["house", "apartments"], "building_count": [houses, 1]})

    assert [row["use"] for row in households_of(households, CUSTOMERS)] == shown


def test_plants_beyond_the_fifth_of_seven_are_summed():
    names = list("abcdefg")
    assets = pd.DataFrame(
        {"kind": "plant", "technology": names, "capacity_kw": 100.0, "existing": [True] + [False] * 6}
    )
    energy = pd.DataFrame({"technology": names, "heat_kwh": [1, 2, 3, 4, 10, 30, 50]})

    *largest, other = plants_of(assets, energy)

    assert [plant["technology"] for plant in largest] == list("gfedc")
    assert other == {"technology": "other_plants", "capacity_kw": 200, "existing_kw": 100, "share": pytest.approx(0.03)}


def test_firm_supply_areas_come_first_and_a_lone_one_is_not_listed():
    rows = [(1, "marginal", 9), (1, "firm", 2), (1, "firm", 1), (2, "firm", 5)]
    areas = [dict(zip(("network_id", "outlook", "saving_eur"), row, strict=True)) for row in rows]

    assert [part["saving_eur"] for part in parts_of(areas, 1)] == [2, 1, 9]
    assert parts_of(areas, 2) == []
