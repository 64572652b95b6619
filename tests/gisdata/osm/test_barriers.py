import sqlite3
from contextlib import closing

import pytest

from gisdata.osm.barriers import area_barrier, line_barrier
from gisdata.osm.excerpt import write_excerpt
from gisdata.osm.features import read_osm, read_osm_and_boundaries
from tests.towns import Town, rectangle


@pytest.mark.parametrize(
    ("tags", "kind"),
    [
        ("railway=rail", "railway"),
        ("railway=light_rail bridge=no", "railway"),
        ("waterway=river layer=-1", "river"),
        ("waterway=canal", "canal"),
        ("highway=motorway_link", "motorway"),
        ("highway=trunk motorroad=yes", "motorway"),
        ("natural=water water=river", "water"),
        ("waterway=riverbank", "water"),
        ("railway=tram", None),
        ("railway=subway", None),
        ("railway=abandoned", None),
        ("railway=rail embedded=yes", None),
        ("railway=rail bridge=viaduct", None),
        ("highway=motorway tunnel=yes", None),
        ("waterway=river tunnel=culvert", None),
        ("waterway=stream", None),
        ("natural=water amenity=fountain", None),
    ],
)
def test_tags_tell_a_barrier(tags, kind):
    tags = dict(tag.split("=") for tag in tags.split())

    assert (line_barrier(tags) or area_barrier(tags)) == kind


def test_river_that_the_file_holds_in_part_keeps_its_shores(tmp_path):
    town = Town()
    town.way([(0, 0), (900, 0)], railway="rail")
    town.relation([town.way([(0, 50), (900, 50)]), town.way([(0, 70), (900, 70)]), 999], natural="water")
    town.relation([998], natural="water")

    assert read_osm(town.write(tmp_path / "t.osm")).barriers["kind"].tolist() == ["railway", "water", "water"]


def test_excerpt_without_barriers_is_read(tmp_path):
    town = Town()
    town.way(rectangle(0, 0, 10, 10), building="yes")
    path = tmp_path / "osm.gpkg"
    write_excerpt(path, *read_osm_and_boundaries(town.write(tmp_path / "t.osm")))
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DROP TABLE osm_barriers")
        for listing in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"DELETE FROM {listing} WHERE table_name = 'osm_barriers'")

    osm = read_osm(path)

    assert (len(osm.outlines), len(osm.barriers.to_crs(32632))) == (1, 0)
