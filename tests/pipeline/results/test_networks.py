import geopandas as gpd
import pandas as pd
import pytest
import shapely

from gisdata.errors import HeatplanError
from gisdata.schemas import TEXT
from gisdata.schemas import networks as schemas
from gisdata.schemas.networks import NetworkTables
from gisdata.schemas.project import PLACES
from pipeline.results.networks import describe_networks, require_networks_add_up, with_outlook
from tests.pipeline.results.members import joined, street

# Each edge's ends, name, network, outlook and site. A house takes 7,000 kWh, and there are four to 100 m.
EDGES = {
    1: ((0, 0), (200, 0), "West St", 1, "firm", 10),
    2: ((200, 0), (300, 0), "East St", 1, "marginal", 11),
    3: ((300, 0), (600, 0), "Far Lane", 1, "possible", None),
    4: ((0, -2000), (100, -2000), "Mill Lane", 2, "possible", None),
}
SUMMARY = {"network_length_m": 300, "network_heat_kwh": 84_000, "network_loss_kwh": 16_000}
SUMMARY |= {"network_eur": 50, "network_co2_t": 2}


def filled(schema, **columns):
    blanks = {name: 0 for name, kind in schema.columns.items() if kind in ("int64", "bool")}
    return schema.fill(pd.DataFrame(blanks | columns))


@pytest.fixture(scope="module")
def town():
    members = joined(*(street(edge_id, *edge[:3]) for edge_id, edge in EDGES.items()))
    network_id, outlook, node_id = zip(*(edge[3:] for edge in EDGES.values()), strict=True)
    in_network = [True, True, False, True]
    edges = filled(
        schemas.NETWORK_STREETS,
        edge_id=list(EDGES),
        network_id=network_id,
        outlook=outlook,
        node_id=node_id,
        in_network=in_network,
    )
    customers = members.buildings.merge(edges, on="edge_id").assign(share=0.7)
    customers.loc[[1, 2, 5], "heat_kwh"] = [7001, 7001, 9000]
    totals = {"length_m": [300, 100], "new_length_m": [300, 100], "heat_kwh": [84_000, 28_000], "loss_kwh": 16_000}
    tables = NetworkTables(
        filled(
            schemas.NETWORK_TOTALS,
            network_id=[1, 2],
            outlook=["firm", "possible"],
            annual_cost_eur=50,
            co2_t=2,
            **totals,
        ),
        edges,
        customers,
        filled(
            schemas.NETWORK_ASSETS,
            network_id=[1, 1, 1, 2],
            kind=["pipes", "plant", "tank", "plant"],
            node_id=[None, 10, 11, 12],
            investment_eur=[100, 20, 3, 7],
        ),
        filled(schemas.NETWORK_ENERGY, network_id=1, node_id=[10, 11], technology=["a", "b"], heat_kwh=[1, 2]),
        filled(schemas.SUPPLY_AREAS, network_id=1, node_id=[11, 10], heat_kwh=[28_000, 56_000]),
        options=pd.DataFrame(),
    )
    buildings = members.buildings.assign(address=None, connection=None).astype({"address": TEXT})
    buildings.loc[[1, 2], "name"] = "School; old"
    buildings.loc[5, "address"] = "West St 11"
    layers = {
        "streets": with_outlook(members.streets.assign(required=False), edges, "edge_id"),
        "buildings": with_outlook(buildings, customers, "building_id"),
        "places": PLACES.fill(gpd.GeoDataFrame(geometry=[])),
        "sites": pd.DataFrame({"node_id": [10, 11], "name": ["Field", "Dairy"], "site_kind": ["plot", "own"]}),
    }
    return tables, describe_networks(tables, layers, "Town", 0.15)


def test_network_has_the_figures_worked_out_by_hand(town):
    first = town[1].networks.iloc[0]

    assert first[["name", "verdict", "main_site", "main_technology"]].tolist() == ["West St", "firm", "Dairy", "b"]
    assert first[["building_count", "site_count", "investment_eur"]].tolist() == [12, 2, 123]
    assert first[["customers", "line_density_kwh_per_m", "loss_share"]].tolist() == pytest.approx([8.4, 280, 0.16])


def test_largest_customers_go_by_name_address_or_street_and_without_their_heat(town):
    largest = town[1].networks["largest_customers"][0]

    assert largest == "School, old; West St 11; East St (2/0); East St (2/1); East St (2/2)"


def test_areas_under_review_are_the_extension_and_the_possible_network(town):
    networks, _, review = town[1]

    assert review.fillna({"extends": ""})[list(schemas.REVIEW_AREAS.columns)].to_numpy().tolist() == [
        ["Far Lane", 1, "West St", 300, pytest.approx(84_000), 12],
        ["Mill Lane", 2, "", 100, 28_000, 4],
    ]
    assert review.geometry[0].intersection(networks.geometry[0]).area < 0.01
    assert review.geometry[1].equals(networks.geometry[1])


def test_supply_areas_keep_their_order_and_share_out_the_network(town):
    networks, parts, _ = town[1]

    assert parts[["name", "site"]].to_numpy().tolist() == [["East St", "Dairy"], ["West St 2", "Field"]]
    assert parts.contains(shapely.Point(270, 15)).tolist() == [True, False]
    assert parts.area.sum() == pytest.approx(networks.area[0])


@pytest.mark.parametrize("figure", [*SUMMARY, "pipes_eur", "plants_eur"])
def test_networks_that_do_not_add_up_to_the_plan_stop_the_run(town, figure):
    def check(figures):
        require_networks_add_up(town[1].networks, town[0].assets, figures, figures["pipes_eur"], figures["plants_eur"])

    right = SUMMARY | {"pipes_eur": 100, "plants_eur": 23}
    check(right)
    with pytest.raises(HeatplanError, match="the networks'"):
        check(right | {figure: right[figure] + 1})
