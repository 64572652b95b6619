import pytest
from shapely import Polygon, box

from gisdata.schemas.project import OWN_OUTLINES
from pipeline.buildings.repeated_outlines import join_copies
from tests.pipeline.tables import table

HOUSE = box(0, 0, 12, 10)
# The same ring, from another corner and the other way round.
COPIES = (HOUSE, Polygon([(0, 10), (0, 0), (12, 0), (12, 10)]), HOUSE.reverse())


def joined(*columns, shapes=COPIES):
    rows = [(shape, {"source_id": "A"} | values) for shape, values in zip(shapes, columns, strict=False)]
    return join_copies(table(OWN_OUTLINES, *rows), "a.shp")


@pytest.mark.parametrize(
    ("amounts", "total", "told"),
    [
        ((9000, 9000, 9000), 9000, "count once: floor_area_m2, heat_demand_kwh"),
        ((9000, 10_000, 11_000), 30_000, "added up: heat_demand_kwh"),
        ((9000, 9000, 11_000), 29_000, "added up"),
        ((None, 9000, None), 9000, "one building"),
    ],
)
def test_equal_amounts_count_once_and_others_add_up(amounts, total, told):
    found = joined(*({"heat_demand_kwh": kwh, "floor_area_m2": 300} for kwh in amounts))

    assert found.outlines[["heat_demand_kwh", "floor_area_m2"]].values.tolist() == [[total, 300]]
    assert told in found.warnings[0]


def test_every_address_and_id_is_kept_whatever_the_order():
    rows = [
        {"source_id": "B", "building_id": "B", "house_number": "1", "use": "unheated", "storeys": 5},
        {"source_id": "A", "building_id": "A", "house_number": "1a", "use": "house"},
        {"source_id": "C", "building_id": "C", "house_number": "1b", "year_built": 1960},
    ]
    for order in (rows, rows[::-1]):
        found = joined(*order)

        columns = ["building_id", "house_number", "use", "year_built"]
        assert found.outlines[columns].values.tolist() == [["A", "1", "house", 1960]]
        assert found.points[["osm_id", "house_number"]].values.tolist() == [["B", "1"], ["A", "1a"], ["C", "1b"]]
        assert found.points.within(HOUSE).all()


def test_years_are_averaged():
    found = joined(
        *({"year": year, "fuel_kwh": kwh} for year, kwh in (("2023", 4000), ("2023", 6000), ("2024", 12_000)))
    )

    assert found.outlines["fuel_kwh"].tolist() == [11_000]


def test_heat_of_different_heatings_adds_up_and_the_larger_names_the_heating():
    found = joined({"heat_demand_kwh": 9000, "heating": "heat pump"}, {"heat_demand_kwh": 17_000, "heating": "gas"}, {})

    assert found.outlines[["heating", "heat_demand_kwh"]].values.tolist() == [["gas", 26_000]]
