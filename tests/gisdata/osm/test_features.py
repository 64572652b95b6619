import bz2
import gzip

import osmium
import pytest

from gisdata.errors import InputError
from gisdata.limits import Limits
from gisdata.osm.features import read_osm
from tests.towns import CRS, Town, rectangle


def areas_m2(osm):
    return osm.outlines.to_crs(CRS).area.tolist()


def about(*values):
    return pytest.approx(list(values), rel=0.005)


def as_format(town_file, suffix, folder):
    path = folder / f"town.{suffix}"
    if suffix == "osm.pbf":
        with osmium.SimpleWriter(path) as writer:
            for item in osmium.FileProcessor(town_file):
                writer.add(item)
    else:
        pack = {"osm.gz": gzip.compress, "osm.bz2": bz2.compress}.get(suffix, bytes)
        path.write_bytes(pack(town_file.read_bytes()))
    return path


@pytest.mark.parametrize("suffix", ["osm.pbf", "osm.gz", "osm.bz2"])
def test_every_format_gives_the_same_features_whatever_the_file_is_called(town_file, tmp_path, suffix):
    path = as_format(town_file, suffix, tmp_path).rename(tmp_path / "download")

    packed, plain = read_osm(path), read_osm(town_file)

    assert len(plain.outlines) == 26
    assert packed.outlines.equals(plain.outlines)
    assert packed.street_lines.equals(plain.street_lines)


@pytest.mark.parametrize("suffix", ["osm", "osm.pbf", "osm.gz", "osm.bz2"])
@pytest.mark.parametrize("kept_share", [0.02, 0.5, 0.99])
def test_truncated_file_is_refused(town_file, tmp_path, suffix, kept_share):
    path = as_format(town_file, suffix, tmp_path)
    path.write_bytes(path.read_bytes()[: int(kept_share * path.stat().st_size)])

    with pytest.raises(InputError, match=r"town\.osm.* is cut short"):
        read_osm(path)


def test_courtyard_of_a_multipolygon_is_no_floor(tmp_path):
    town = Town()
    halves = [town.way([(0, 0), (40, 0), (40, 40)]), town.way([(0, 0), (0, 40), (40, 40)])]
    town.relation([*halves, town.way(rectangle(60, 0, 10, 10))], [town.way(rectangle(10, 10, 20, 20))], building="yes")

    osm = read_osm(town.write(tmp_path / "t.osm"))

    assert osm.outlines["building_id"].tolist() == ["relation/1"]
    assert areas_m2(osm) == about(40 * 40 - 20 * 20 + 10 * 10)


def test_bow_tie_keeps_both_halves(tmp_path):
    town = Town()
    town.way([(0, 0), (20, 20), (20, 0), (0, 20), (0, 0)], building="yes")

    assert areas_m2(read_osm(town.write(tmp_path / "t.osm"))) == about(200)


def test_each_unusable_building_is_listed_with_its_reason(tmp_path):
    town = Town()
    town.way([(0, 0), (10, 0), None, (0, 10), (0, 0)], building="yes")
    town.way([(20, 0), (30, 0), (30, 10)], building="yes")
    town.way([(40, 0), (50, 0), (40, 0)], building="yes")
    town.way([None, None], building="yes")
    town.way(rectangle(60, 0, 10, 10), building="no")
    town.relation([12345], building="yes")
    town.relation([town.way([(80, 0), (90, 0), (90, 10)])], building="yes")

    osm = read_osm(town.write(tmp_path / "t.osm"))

    assert osm.outlines.empty
    assert dict(zip(osm.dropped["feature_id"], osm.dropped["reason"], strict=True)) == {
        "way/1": "the file lacks some of its nodes",
        "way/2": "its outline is not closed",
        "way/3": "its outline encloses no area",
        "way/4": "the file lacks some of its nodes",
        "relation/1": "the file lacks part of its outline",
        "relation/2": "its outline is not closed",
    }


def test_street_is_not_drawn_across_a_missing_node(tmp_path):
    town = Town()
    town.way([(0, 0), (100, 0), None, (300, 0), (350, 0)], highway="residential")

    osm = read_osm(town.write(tmp_path / "t.osm"))

    assert osm.street_lines.to_crs(CRS).length.tolist() == about(100, 50)
    assert osm.dropped["kind"].tolist() == ["street"]


@pytest.mark.parametrize(("sign", "ways_first"), [(-1, False), (1, True)], ids=["drawn in an editor", "from Overpass"])
def test_file_need_not_be_a_tidy_extract(tmp_path, sign, ways_first):
    town = Town(sign)
    town.way(rectangle(0, 0, 10, 20), building="yes")

    assert areas_m2(read_osm(town.write(tmp_path / "t.osm", ways_first))) == about(200)


def test_school_grounds_are_a_land_use(tmp_path):
    town = Town()
    town.way(rectangle(0, 0, 100, 100), amenity="school")
    town.way(rectangle(200, 0, 100, 100), landuse="industrial")

    assert read_osm(town.write(tmp_path / "t.osm")).land_use["land_use"].tolist() == ["education", "industrial"]


def test_buildings_far_from_the_wanted_bounds_are_not_read_and_count_for_no_limit(tmp_path):
    town = Town()
    for x in (0, 20, 30_000, 30_020):
        town.way(rectangle(x, 0, 10, 10), building="yes")
    path = town.write(tmp_path / "t.osm")

    near = read_osm(path, Limits(buildings=2), around=(8.99, 49.46, 9.01, 49.48))

    assert near.outlines["building_id"].tolist() == ["way/1", "way/2"]
    with pytest.raises(InputError, match="has 3 buildings or more, and the limit is 2"):
        read_osm(path, Limits(buildings=2))
