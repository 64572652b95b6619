from pathlib import Path

import geopandas as gpd
import pytest
from shapely import box

from workflows.batch.municipalities import municipalities

# Each area's admin_level, and where it starts and ends along a strip.
REGION = {
    "Land": (4, 0, 30),
    "Kreis": (6, 0, 20),
    "Amt": (7, 0, 10),
    "Dorf": (8, 0, 10),
    "Markt": (8, 10, 20.01),
    "Stadt": (6, 20, 30),
    "Stadtbezirk": (9, 20, 25),
}
BREMEN = {"Land Bremen": (4, 40, 60), "Bremen": (6, 40, 55), "Bremerhaven": (6, 55, 60)}
WIEN = {"Wien": (4, 70, 80), "Favoriten": (9, 70, 75)}


def chosen(areas, level=8):
    rows = [
        {"osm_id": f"relation/{number}", "name": name, "admin_level": str(own), "geometry": box(west, 0, east, 1)}
        for number, (name, (own, west, east)) in enumerate(areas.items())
    ]
    whole, warnings = municipalities(gpd.GeoDataFrame(rows), level, Path("region.osm"))
    return list(whole["name"]), warnings


@pytest.mark.parametrize(
    ("areas", "level", "names"),
    [
        (REGION | BREMEN | WIEN, 8, ["Bremen", "Bremerhaven", "Dorf", "Markt", "Stadt", "Wien"]),
        (WIEN, 8, ["Wien"]),
        (REGION | WIEN, 6, ["Kreis", "Stadt", "Wien"]),
        ({"Graz": (6, 0, 9), "Gemeinde Graz": (8, 0, 9)}, 8, ["Gemeinde Graz"]),
        ({"Staat": (4, 0, 9), "Stadt": (6, 0, 9), "Nord": (7, 0, 4)}, 8, ["Stadt"]),
    ],
)
def test_independent_cities_are_planned_once_and_without_their_districts(areas, level, names):
    assert chosen(areas, level) == (names, [])


def test_no_county_is_taken_for_a_city_when_districts_are_asked_for():
    names, warnings = chosen(REGION, 9)

    assert names == ["Stadtbezirk"]
    assert "Dorf, Kreis, Markt" in warnings[0]


def test_area_inside_another_of_its_level_is_planned_with_it():
    names, warnings = chosen({"Altstadt": (8, 1, 2), "Stadt": (8, 0, 9)})

    assert (names, warnings[0].endswith("planned with it: Altstadt.")) == (["Stadt"], True)
