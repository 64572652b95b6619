import pytest
from shapely import Point, box

from gisdata.schemas import LAND_USE, OUTLINES, POINTS
from pipeline.demand import estimate_demand
from pipeline.raster import demand_cells
from tests.pipeline.tables import table
from workflows.validation import default_config


def estimate(*outlines, land_use=None, points=()):
    land = [(box(-500, -500, 500, 500), {"land_use": land_use})] if land_use else []
    tables = table(OUTLINES, *outlines), table(LAND_USE, *land), table(POINTS, *points)
    return estimate_demand(*tables, default_config().demand)


def test_block_of_flats_follows_the_thesis():
    block = estimate((box(0, 0, 20, 15), {"building": "apartments", "levels": "5"})).iloc[0]

    # 300 m2 * 5 storeys * 0.8, at 140 kWh/m2 and 80 W/m2
    assert block[["floor_area_m2", "heat_demand_kwh", "peak_kw"]].tolist() == pytest.approx([1200, 168_000, 96])


def test_house_follows_the_heat_atlas():
    house = estimate((box(0, 0, 10, 10), {"building": "house", "levels": "2"})).iloc[0]

    assert house["heat_demand_kwh"] == pytest.approx(200 * 132.8, rel=0.001)


@pytest.mark.parametrize("tag", ["garage", "garages", "shed", "carport", "roof"])
def test_garages_and_sheds_are_unheated_at_any_size(tag):
    shed = estimate((box(0, 0, 20, 20), {"building": tag})).iloc[0]

    assert shed[["use", "floor_area_m2", "heat_demand_kwh", "peak_kw"]].tolist() == ["unheated", 0, 0, 0]


@pytest.mark.parametrize(
    ("outline", "land_use", "use"),
    [
        (box(0, 0, 10, 12), None, "house"),
        (box(0, 0, 10, 12), "residential", "house"),
        (box(0, 0, 40, 12), "residential", "apartments"),
        (box(0, 0, 4, 6), "residential", "unheated"),
        (box(0, 0, 40, 5.5), "residential", "unheated"),
        (box(0, 0, 40, 30), "industrial", "industrial"),
        (box(0, 0, 40, 30), "education", "school"),
        (box(0, 0, 40, 30), "farmyard", "unheated"),
        (box(0, 0, 8, 8), "allotments", "unheated"),
        (box(0, 0, 60, 40), None, "commercial"),
    ],
)
def test_untagged_building_is_told_by_land_use_and_shape(outline, land_use, use):
    assert estimate((outline, {"building": "yes"}), land_use=land_use)["use"].tolist() == [use]


def test_point_of_interest_decides_unless_people_live_above_it():
    buildings = estimate(
        box(0, 0, 40, 30),
        box(100, 0, 112, 12),
        box(200, 0, 212, 12),
        land_use="residential",
        points=[
            (Point(5, 5), {"shop": "supermarket"}),
            (Point(105, 5), {"shop": "bakery"}),
            (Point(205, 5), {"amenity": "kindergarten"}),
        ],
    )

    assert buildings["use"].tolist() == ["retail", "house", "school"]


def test_small_building_without_the_address_of_its_neighbours_is_an_outbuilding():
    houses = [(box(x, 0, x + 10, 12), {"house_number": "1"}) for x in (0, 20, 40)]
    small = box(0, 20, 8, 28)

    assert estimate(*houses, small)["use"].iloc[-1] == "unheated"
    assert estimate(*houses, small, points=[(Point(4, 24), {"house_number": "1a"})])["use"].iloc[-1] == "house"


def test_closed_blocks_are_flats_and_taller_than_lone_houses():
    rows = [box(x, y, x + 10, y + 12) for x in range(0, 250, 10) for y in range(0, 250, 30)]

    middle = estimate(*rows).cx[125:126, 125:126].iloc[0]

    assert (middle["use"], middle["storeys"]) == ("apartments", 3.5)


@pytest.mark.parametrize(
    ("tags", "storeys"),
    [
        ({"levels": "3;4"}, 3.5),
        ({"levels": "2,5"}, 2.5),
        ({"levels": "2", "roof_levels": "1"}, 2.5),
        ({"height": "13 m"}, 4),
        ({"height": "33 ft"}, 3),
        ({"levels": "-1"}, 1.75),
        ({"levels": "many"}, 1.75),
        ({"levels": "1985"}, 1.75),
        ({"building": "church", "height": "40"}, 1),
    ],
)
def test_storeys_are_read_as_mappers_write_them(tags, storeys):
    assert estimate((box(0, 0, 10, 10), {"building": "house"} | tags))["storeys"].tolist() == [storeys]


def test_cells_lie_on_multiples_of_their_size_and_hold_density_per_hectare():
    flats = {"building": "apartments", "levels": "5"}
    buildings = estimate(*((box(x, 10, x + 20, 25), flats) for x in (-30, 0, 25)))

    cells, placed = demand_cells(buildings, cell_size_m=50)

    assert placed["cell_id"].tolist() == ["E-50N0", "E0N0", "E0N0"]
    assert cells.total_bounds.tolist() == [-50, 0, 50, 50]
    assert cells["heat_density_mwh_per_ha"].tolist() == pytest.approx([168 * 4, 2 * 168 * 4])
