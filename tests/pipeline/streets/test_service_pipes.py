import numpy as np
import pytest
from shapely import LineString, box

from gisdata.schemas.project import DEMAND
from pipeline.streets.barriers import NO_BARRIERS, Barriers
from pipeline.streets.graph import nearest_edges
from pipeline.streets.service_pipes import prefer_shared_streets
from tests.pipeline.streets.test_barriers import graph
from tests.pipeline.tables import table

MAIN = ([(-200, 0), (0, 0), (200, 0), (400, 0)], {"name": "Hauptstraße"})
LANE = ([(0, 0), (0, 29), (190, 29)], {"name": "Lane"})
EDGES = graph(MAIN, LANE, ([(200, 0), (200, -90)], {"name": "Side"}), method="centreline", barriers=NO_BARRIERS)


def house(x, y=10, **columns):
    """At y = 10 it stands 10 m from the main street and 9 m from the lane."""
    return box(x, y, x + 10, y + 10), {"heat_demand_kwh": 20_000} | columns


def streets_of(*houses, barriers=NO_BARRIERS):
    buildings = table(DEMAND, *houses)
    nearest = nearest_edges(buildings, EDGES, barriers, max_distance_m=100)
    links = prefer_shared_streets(nearest, buildings, EDGES, barriers, max_distance_m=100)
    return links["edge_id"].map(EDGES["name"]).tolist()


@pytest.mark.parametrize("address", [None, "Lane 1"])
def test_houses_between_two_streets_take_the_one_that_has_other_demand(address):
    between = [house(x, address=address) for x in (60, 90, 120)]

    assert streets_of(*between, house(100, -20)) == ["Hauptstraße"] * 4


def test_house_takes_the_street_that_links_other_demand():
    assert streets_of(house(100), house(-100, -20), house(300, -20))[0] == "Hauptstraße"


@pytest.mark.parametrize(("address", "street"), [("Haupt-Str. 5", "Hauptstraße"), ("5 Lane", "Lane"), (None, "Lane")])
def test_address_decides_between_streets_that_both_have_demand(address, street):
    assert streets_of(house(100, address=address), house(100, -20), house(100, 40))[0] == street


def test_street_with_three_times_the_demand_wins():
    assert streets_of(house(100), house(100, 40), *(house(x, -20) for x in (60, 90, 120)))[0] == "Hauptstraße"


def test_neighbours_without_other_demand_share_one_street_in_any_order():
    houses = [house(60, 10), house(90, 8), house(120, 8.5)]

    assert streets_of(*houses) == streets_of(*reversed(houses)) == ["Hauptstraße"] * 3


def test_house_keeps_the_lane_if_the_main_street_is_farther_or_out_of_its_reach():
    other = house(150, -20)
    canal = Barriers(np.array([LineString([(20, 5), (180, 5)])]))
    in_front = (box(90, 2, 120, 8), {"heat_demand_kwh": 20_000})

    assert streets_of(house(100, 14), other)[0] == "Lane"
    assert streets_of(house(100), other, barriers=canal)[0] == "Lane"
    assert streets_of(house(100), other, in_front)[0] == "Lane"
    assert streets_of(house(100, connection="existing"), other)[0] == "Lane"
