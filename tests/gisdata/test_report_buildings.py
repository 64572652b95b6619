"""What a click on a building shows."""

import base64
import gzip
import json

import geopandas as gpd
import pandas as pd
import pytest
import shapely

from gisdata.report.buildings import choices, packed
from gisdata.report.drawing import Pen, Sheet
from gisdata.schemas.networks import BUILDING_OPTIONS
from gisdata.schemas.project import PLAN_BUILDINGS
from gisdata.styles.catalogue import by_name

HOUSE = {"building_id": "a", "address": "Mill Lane 1", "use": "house", "heat_demand_kwh": 20_040.0, "edge_id": 7}
HOUSE |= {"supply": "air_heat_pump", "on_site_supply": "air_heat_pump", "outlook": "none"}
ON_NETWORK = {"supply": "network", "network_id": 1, "outlook": "firm", "network_share": 0.7}
COULD_JOIN = {"network_id": 1, "outlook": "possible", "network_share": 0.7}
# 150 EUR/MWh
NETWORKS = pd.DataFrame({"network_id": [1], "annual_cost_eur": [150_000.0], "heat_kwh": [1e6], "outlook": "firm"})


def clicked(changes, heaters, *, piped_edges=(), has_co2_cap=False):
    """Return what the page holds of one house. `heaters` have their yearly cost and CO2."""
    buildings = PLAN_BUILDINGS.fill(gpd.GeoDataFrame([HOUSE | changes], geometry=[None])).assign(connection_eur=900)
    rows = [("a", name, *amounts) for name, amounts in heaters.items()]
    options = BUILDING_OPTIONS.fill(
        pd.DataFrame(rows, columns=["building_id", "technology", "annual_cost_eur", "co2_t"])
    )
    found = choices(
        buildings, options, NETWORKS, piped_edges=piped_edges, wood_heaters=["pellet_boiler"], has_co2_cap=has_co2_cap
    )
    tables = json.loads(gzip.decompress(base64.b64decode(packed(found, buildings.index))))
    return [{name: value for name, (value,) in tables[table].items() if value} for table in ("facts", "costs")]


def test_building_has_its_heaters_and_its_network_to_three_digits():
    facts, costs = clicked(ON_NETWORK, {"air_heat_pump": (4_126.0, 1), "direct_electric": (987.4, 1)})

    assert costs == {"air_heat_pump": 4130, "direct_electric": 987, "network": 3010}
    assert (facts["address"], facts["heat_kwh"]) == ("Mill Lane 1", 20_000)


def test_network_costs_a_building_its_own_connection_and_a_share_of_the_rest():
    """The connections cost 3,000 of the 15,000 for 100 MWh, which leaves 120 EUR/MWh. The third could only join."""
    rows = [
        {"building_id": "a", "heat_demand_kwh": 10_000, "network_share": 1},
        {"building_id": "b", "heat_demand_kwh": 180_000, "network_share": 0.5},
        {"building_id": "c", "heat_demand_kwh": 5000, "network_share": 0},
    ]
    buildings = gpd.GeoDataFrame([HOUSE | ON_NETWORK | row for row in rows], geometry=[None] * 3)
    buildings = PLAN_BUILDINGS.fill(buildings).assign(connection_eur=[1000, 4000, 1000])
    options = BUILDING_OPTIONS.fill(pd.DataFrame({"building_id": ["a"], "technology": "boiler", "annual_cost_eur": 1}))

    found = choices(buildings, options, NETWORKS, piped_edges=[], wood_heaters=[], has_co2_cap=False)

    assert list(found.costs_eur["network"]) == [2200, 25_600, 1600]


def test_measured_building_leaves_nothing_but_the_plans_choice():
    facts, costs = clicked(ON_NETWORK | {"demand_basis": "measured"}, {"air_heat_pump": (4000, 1)})

    assert (facts, costs) == ({"supply": "network", "heater_note": "measured"}, {})


@pytest.mark.parametrize(
    ("other", "has_co2_cap", "note"),
    [
        ({"pellet_boiler": (3500, 0.5)}, False, "wood_limit"),
        ({"pellet_boiler": (3999, 0.5)}, False, None),
        ({"pellet_boiler": (4500, 0.5)}, False, None),
        ({"gas_boiler": (3500, 5)}, True, "co2_cap"),
        ({"gas_boiler": (3500, 5)}, False, None),
    ],
)
def test_note_names_the_limit_that_rules_out_a_cheaper_heater(other, has_co2_cap, note):
    facts, _ = clicked({}, {"air_heat_pump": (4000, 1)} | other, has_co2_cap=has_co2_cap)

    assert facts.get("heater_note") == note


@pytest.mark.parametrize(
    ("changes", "heater_eur", "note"),
    [
        (ON_NETWORK, 4000, None),
        (ON_NETWORK, 2500, "below_mean"),
        (ON_NETWORK | {"network_status": "existing"}, 2500, "connected"),
        (COULD_JOIN, 4000, "under_review"),
        (COULD_JOIN, 2500, "if_cheaper"),
        ({"connection": "forbidden"}, 4000, "forbidden"),
        ({}, 4000, "passed_by"),
        ({"edge_id": 8}, 4000, None),
    ],
)
def test_note_says_why_a_building_is_on_a_network_or_not(changes, heater_eur, note):
    facts, _ = clicked(changes, {"air_heat_pump": (heater_eur, 1)}, piped_edges=[7])

    assert facts.get("network_note") == note


def test_each_building_is_one_line_of_its_path_in_the_order_of_the_data():
    courtyard = shapely.box(20, 0, 30, 10).difference(shapely.box(22, 2, 28, 8))
    shapes = [shapely.box(0, 0, 10, 10), None, courtyard, shapely.box(40, 0, 50, 10)]
    supply = ["air_heat_pump", "network", "network", "air_heat_pump"]
    sheet = Sheet("buildings", gpd.GeoDataFrame({"supply": supply}, geometry=shapes), by_name("", "supply", supply))

    drawn = Pen((0, 0, 50, 10)).drawn(sheet)

    lines = [line for each in drawn["classes"] for line in each["path"].split("\n")]
    assert [line.count("M") for line in lines] == [2, 1, 1]
    assert list(drawn["order"]) == [2, 0, 3]
