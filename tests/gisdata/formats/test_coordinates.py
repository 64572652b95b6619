"""Eastings with and without a zone, and layers that lie in the wrong place."""

import re

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from pyproj import CRS, Transformer

from gisdata.errors import InputError
from gisdata.formats.coordinates import Origin
from gisdata.formats.tables import Table
from gisdata.formats.vector_files import to_wgs84
from tests.layers import areas_m2, houses, read

PLACE = (11.9, 49.0)


def at(code):
    return Transformer.from_crs(4326, code, always_xy=True).transform(*PLACE)


def converted(label, *points):
    warnings = []
    features = gpd.GeoDataFrame(geometry=shapely.points(points))
    found = to_wgs84(features, label, Table(pd.DataFrame(), "meters.csv"), warnings.append)
    return found.get_coordinates().to_numpy(), warnings


@pytest.mark.parametrize(
    ("true", "label"),
    [
        (4647, 25832),
        (4647, 25833),
        (5650, 25832),
        (5650, 4647),
        (25832, 4647),
        (4647, "EPSG:25832+7837"),
        (4647, "+proj=utm +zone=32 +ellps=GRS80 +towgs84=0,0,0"),
        (31468, 31467),
        (31467, 31468),
    ],
)
def test_easting_that_leaves_no_doubt_about_its_zone_is_mended(true, label):
    found, warnings = converted(label, at(true))

    assert found[0] == pytest.approx(PLACE, abs=1e-6)
    assert f"eastings such as {at(true)[0]:.0f}" in warnings[0]


def test_each_row_of_a_table_has_its_own_zone():
    found, _ = converted(25832, at(25832), at(4647), at(5650))

    assert found.ravel() == pytest.approx(PLACE * 3, abs=1e-6)


@pytest.mark.parametrize(("label", "point"), [(4647, at(4647)), (31468, at(31468)), (25833, (1_100_000, 7_900_000))])
def test_right_easting_is_left_alone(label, point):
    assert converted(label, point)[1] == []


@pytest.mark.parametrize(
    ("label", "point", "message"),
    [
        (25832, at(31468), "assign EPSG:31468"),
        (31467, at(4647), "assign EPSG:4647"),
        (4326, at(4647), "assign EPSG:4647"),
        (31467, at(25832), "assign the right coordinate system"),
        (25832, at(25832)[::-1], "axis order"),
        (25832, at(4647)[::-1], "axis order"),
        (31468, at(31468)[::-1], "axis order"),
        (4326, (35.7, 139.7), "axis order"),
    ],
)
def test_coordinates_with_several_readings_are_refused_with_the_likely_one(label, point, message):
    with pytest.raises(InputError, match=f"(?s)do not fit.*{message}"):
        converted(label, point)


@pytest.mark.parametrize(
    ("point", "label", "advice"),
    [
        (PLACE[::-1], 4326, r"lies at 49\.0 E, 11\.9 N.* set buildings\.swap_axes to true"),
        (at(25832), 25833, r"lies at 17\.9 E, 49\.0 N.* set buildings\.crs to EPSG:25832"),
        (at(3035), 3857, r"set buildings\.crs to EPSG:3035"),
        ((2.3, 48.8), 4326, r"buildings\.crs to the right.*buildings\.swap_axes"),
    ],
)
def test_wrong_place_is_explained(point, label, advice):
    assert re.search(advice, Origin("a.shp", *point, CRS(label), "buildings").advice(PLACE * 2))


def test_shapefile_with_prefixed_eastings_keeps_its_place_and_size(tmp_path):
    houses().to_crs(4647).set_crs(25832, allow_override=True).to_file(tmp_path / "a.shp")

    own = read(tmp_path / "a.shp")

    assert own.features.total_bounds[:2].round(2).tolist() == [11.01, 48.02]
    assert areas_m2(own) == [120, 120]
    assert "zone 32" in own.warnings[0]


@pytest.mark.parametrize("crs", [4326, 25832])
def test_user_can_say_that_the_axes_are_swapped(tmp_path, crs):
    houses().to_crs(crs).affine_transform([0, 1, 1, 0, 0, 0]).to_file(tmp_path / "a.geojson")

    assert areas_m2(read(tmp_path / "a.geojson", swap_axes=True)) == [120, 120]


def test_zone_33_written_as_a_single_3_is_offered_a_system_that_reads_it(tmp_path):
    houses(1).translate(2_700_000).set_crs(25833, allow_override=True).to_file(tmp_path / "a.shp")

    with pytest.raises(InputError, match="stands for zone 33") as raised:
        read(tmp_path / "a.shp")
    own = read(tmp_path / "a.shp", crs=str(raised.value).split("'")[-2])

    assert own.features.to_crs(25833).total_bounds[0] == pytest.approx(350_000, abs=0.01)


def test_point_at_zero_is_set_aside(tmp_path):
    points = gpd.GeoDataFrame({"id": ["found", "lost"]}, geometry=[houses(1).centroid[0], shapely.Point(0, 0)])
    points.set_crs(25832).to_file(tmp_path / "a.shp")

    own = read(tmp_path / "a.shp")

    assert own.features["building_id"].tolist() == ["found"]
    assert "left out: feature 2 (lost)" in own.warnings[0]
