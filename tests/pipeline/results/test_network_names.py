import geopandas as gpd
import pandas as pd
import pytest
import shapely

from gisdata.schemas import TEXT
from gisdata.schemas.project import PLACES
from pipeline.results.network_names import Namer, largest_first, place_of_each, street_of_each
from tests.pipeline.results.members import joined, street
from tests.pipeline.tables import table

KINDS = {"Forst": "suburb", "Hörn": "neighbourhood", "Aachen": "city"}
POINTS = table(
    PLACES, *((shapely.Point(1000 * n, 0), {"name": name, "place": KINDS[name]}) for n, name in enumerate(KINDS))
)


def road(name, place, length_m=100):
    return street(1, (0, 0), (length_m, 0), name, place=place)


def names(*networks, others=()):
    namer = Namer(joined(*networks, *others).buildings, POINTS, "Town")
    return [namer.name(members) for members in networks]


def test_network_that_serves_a_quarter_has_its_name_and_a_small_one_adds_its_street():
    assert names(road("High St", "Forst", 300), road("Mill Lane", "Forst")) == ["Forst", "Forst / Mill Lane"]


def test_network_across_two_quarters_has_both_names_the_larger_first():
    assert names(joined(road("A St", "Forst"), road("B St", "Hörn", 200))) == ["Hörn / Forst"]


def test_town_gives_its_name_only_to_a_network_that_serves_much_of_it():
    centre = joined(road("Market", "Aachen", 125), road("Bridge St", "Aachen"))

    assert names(centre) == ["Aachen"]
    assert names(centre, others=[road("Ring", "Aachen", 500)]) == ["Market / Bridge St"]


def test_names_are_unique_on_one_street_and_where_nothing_has_a_name():
    alike, nameless = road("Long\nLane", None), road(None, None)

    assert names(alike, alike, nameless, nameless) == ["Long Lane", "Long Lane 2", "Town 1", "Town 2"]


def test_network_without_customers_goes_by_its_longest_street():
    pipes = joined(
        street(1, (0, 0), (50, 0), "Short", houses=False), street(2, (50, 0), (500, 0), "Long", houses=False)
    )

    assert names(pipes) == ["Long"]


def test_equal_streets_go_by_the_alphabet_in_any_order():
    one, other = road("Ash St", None), road("Beech St", None)

    assert names(joined(one, other)) == names(joined(other, one)) == ["Ash St / Beech St"]


def test_building_lies_in_the_nearest_place_that_reaches_it():
    buildings = gpd.GeoDataFrame(geometry=shapely.points([(-1100, 0), (100, 0), (1100, 0), (1000, 600)]))

    assert place_of_each(buildings, POINTS).fillna("").tolist() == ["", "Forst", "Hörn", "Aachen"]
    assert place_of_each(buildings, POINTS[:0]).isna().all()
    assert largest_first(POINTS)["name"].tolist() == ["Aachen", "Forst", "Hörn"]


@pytest.mark.parametrize(
    ("address", "name"),
    [
        ("Am Hang 12a", "Am Hang"),
        ("Am Hang 3 b", "Am Hang"),
        ("Straße des 17. Juni 4-6", "Straße des 17. Juni"),
        ("7", ""),
    ],
)
def test_address_names_a_street_that_has_no_name(address, name):
    buildings = pd.DataFrame({"edge_id": [1, 2], "address": pd.array([address] * 2, dtype=TEXT)})
    streets = pd.DataFrame({"edge_id": [1, 2], "name": pd.array([None, "Ring"], dtype=TEXT)})

    assert street_of_each(buildings, streets).fillna("").tolist() == [name, "Ring"]
