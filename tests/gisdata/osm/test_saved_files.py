import gzip
import json

import osmium
import pytest
import shapely

from gisdata.errors import InputError
from gisdata.limits import Limits
from gisdata.osm.features import WANTED_TAGS, read_osm
from gisdata.osm.objects import read_objects

HOUSE = '<tag k="building" v="house"/>'
STREET = '<tag k="name" v="Mühlweg"/><tag k="highway" v="residential"/>'
MULTIPOLYGON = f'<tag k="type" v="multipolygon"/>{HOUSE}'
TIMEOUT = 'runtime error: Query timed out in "print" at line 5 after 26 seconds.'


def corners(house):
    """The id, longitude and latitude of each corner of a square, and of the first again."""
    steps = [(0, 0), (1, 0), (1, 1), (0, 1)]
    ring = [(10 * house + n, round(8 + house / 1000 + x / 1e4, 7), 49 + y / 1e4) for n, (x, y) in enumerate(steps)]
    return [*ring, ring[0]]


def nodes(house, attributes=""):
    return "".join(f'<node id="{key}" {attributes} lon="{x}" lat="{y}"/>' for key, x, y in corners(house)[:4])


def refs(house, form='<nd ref="{}"/>'):
    return "".join(form.format(*corner) for corner in corners(house))


def way(house, attributes="", tags=HOUSE, parts=None):
    return f'<way id="{house}" {attributes}>{refs(house) if parts is None else parts}{tags}</way>'


def relation(house, attributes="", geometry=""):
    member = f'<member type="way" ref="{house}" role="outer"' + (f">{geometry}</member>" if geometry else "/>")
    return f'<relation id="{house}" {attributes}>{member}{MULTIPOLYGON}</relation>'


def xml(*items):
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6" upload="never">{"".join(items)}</osm>'


def geometry(house):
    return [{"lon": x, "lat": y} for _, x, y in corners(house)]


def reply(*elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more})


def saved(folder, content):
    path = folder / "Fürth.osm"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def objects_of(path):
    return read_objects(path, WANTED_TAGS, Limits())


FIRST = nodes(1) + way(1)
WITH_PLACE = '<nd ref="{}" lon="{}" lat="{}"/>'
ONLY_PLACE = '<nd lon="{1}" lat="{2}"/>'
CENTRE = '<center lat="49" lon="8"/>'
JSON_WAY = {"type": "way", "id": 1, "tags": {"building": "house"}}
JSON_NODES = [{"type": "node", "id": key, "lon": x, "lat": y} for key, x, y in corners(1)]
JSON_RELATION = {
    "type": "relation",
    "id": 1,
    "tags": {"type": "multipolygon", "building": "house"},
    "members": [{"type": "way", "ref": 1, "role": "outer", "geometry": geometry(1)}],
}
ONLY_THE_FIRST_HOUSE = {
    "deleted way": xml(FIRST, nodes(2), way(2, "action='delete'")),
    "deleted node": xml(FIRST, f'<node id="9" action="delete" lon="8" lat="49">{HOUSE}</node>'),
    "deleted relation": xml(FIRST, nodes(2), way(2, tags=""), relation(2, 'action="delete"')),
    "invisible way": xml(FIRST, nodes(2), way(2, 'visible="false"')),
    "drawn": xml(nodes(1), way(1, "action='modify'")).replace(' id="', ' id="-').replace('ref="', 'ref="-'),
    "out geom": xml(way(1, parts='<bounds minlat="1" minlon="1" maxlat="2" maxlon="2"/>' + refs(1, WITH_PLACE))),
    "out tags geom": xml(way(1, parts=refs(1, ONLY_PLACE))),
    "relation with geom": xml(relation(1, geometry=refs(1, ONLY_PLACE))),
    "body, then skel": xml(way(1), way(1, tags=""), nodes(1), nodes(1)),
    "tags, then skel": xml(way(1, parts=""), way(1, tags=""), nodes(1)),
    "centre and nodes": xml(way(1, parts=CENTRE + refs(1)), nodes(1)),
    "area and count": xml('<area id="7"><tag k="a" v="b"/></area><count id="0"/>', FIRST),
    "harmless remark": xml("<remark>runtime remark: Timeout is 180 and maxsize is 536870912.</remark>", FIRST),
    "moved node": xml('<node id="10" version="1" lon="7" lat="48"/>', nodes(1, 'version="2"'), way(1)),
    "pulled down": xml(FIRST, nodes(2), way(2, 'version="1"'), way(2, 'version="2"', tags="")),
    "JSON": reply(JSON_WAY | {"nodes": [key for key, _, _ in corners(1)]}, *JSON_NODES),
    "JSON with geom": reply(JSON_WAY | {"geometry": geometry(1)}),
    "JSON relation": reply(JSON_RELATION),
    "OPL": "w1 v1 Tbuilding=house N" + ",".join("n{}x{}y{}".format(*corner) for corner in corners(1)) + "\n",
}


@pytest.mark.parametrize("form", ONLY_THE_FIRST_HOUSE)
def test_file_gives_the_house_that_stands(tmp_path, form):
    objects = objects_of(saved(tmp_path, ONLY_THE_FIRST_HOUSE[form]))

    tags = [item.tags for item in (*objects.ways.values(), *objects.relations.values())]
    lines = [list(shapely.from_wkb(run).coords) for item in objects.ways.values() for run in item.runs]
    assert (sum("building" in each for each in tags), objects.nodes) == (1, {})
    assert lines == [[pytest.approx((x, y), abs=1e-8) for _, x, y in corners(1)]]


@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "packed"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("form", ["XML", "JSON"])
def test_encoding_and_packing_change_nothing(tmp_path, form, encoding, pack):
    street = JSON_WAY | {"geometry": geometry(1), "tags": {"highway": "residential", "name": "Mühlweg"}}
    text = xml(nodes(1), way(1, tags=STREET), nodes(2), way(2, 'action="delete"')) if form == "XML" else reply(street)

    ways = objects_of(saved(tmp_path, pack(text.encode(encoding)))).ways

    assert [item.tags["name"] for item in ways.values()] == ["Mühlweg"]


def converted(source, kind):
    path = source.with_name("converted")
    with osmium.SimpleWriter(osmium.io.File(path, kind)) as writer:
        for item in osmium.FileProcessor(source).with_locations():
            if item.tags or not item.is_node() or "locations" not in kind:
                writer.add(item)
    return path


@pytest.mark.parametrize("kind", ["pbf,locations_on_ways=true", "osm,locations_on_ways=true", "opl"])
def test_osmium_forms_give_the_same_objects(tmp_path, kind):
    source = saved(tmp_path, xml(nodes(1), nodes(2), way(1), way(2, tags=""), relation(2)))

    assert objects_of(converted(source, kind)) == objects_of(source)


def test_packed_pbf_is_read(tmp_path):
    source = saved(tmp_path, xml(FIRST))
    expected = objects_of(source)

    assert objects_of(saved(tmp_path, gzip.compress(converted(source, "pbf").read_bytes()))) == expected


@pytest.mark.parametrize("kind", ["osh.pbf", "osh", "opl"])
def test_history_file_gives_the_latest_state(tmp_path, kind):
    versions = [way(1, 'version="1"', STREET), way(1, 'version="2"'), way(2, 'version="1"')]
    history = xml(nodes(1), nodes(2), *versions, '<way id="2" version="2" visible="false"/>')

    ways = objects_of(converted(saved(tmp_path, history), kind)).ways

    assert {key: item.tags for key, item in ways.items()} == {1: {"building": "house"}}


def test_way_that_overpass_cut_at_a_rectangle_is_not_drawn_across_the_gap(tmp_path):
    line = geometry(1)
    line[2] = None

    osm = read_osm(saved(tmp_path, reply(JSON_WAY | {"geometry": line, "tags": {"highway": "residential"}})))

    assert (len(osm.street_lines), osm.dropped["kind"].tolist()) == (2, ["street"])


def test_several_downloads_cover_the_rectangle_around_them(tmp_path):
    boxes = [f'<bounds minlon="{x}" minlat="48" maxlon="{x + 1}" maxlat="50"/>' for x in (7, 8)]

    assert objects_of(saved(tmp_path, xml(*boxes, FIRST))).covered == (7, 48, 9, 50)


REFUSED = {
    "timeout": (xml(FIRST, f"<remark> {TIMEOUT} </remark>"), "partial reply.*Query timed out"),
    "memory": (reply(remark="runtime error: Query run out of memory"), "partial reply.*out of memory"),
    "out center": (xml(way(1, parts=CENTRE + refs(1))), "has no outlines"),
    "centres beside streets": (xml(way(1, parts=CENTRE), nodes(2), way(2, tags=STREET)), "has no outlines"),
    "JSON centre": (reply(JSON_WAY | {"center": {"lon": 8, "lat": 49}}), "has no outlines"),
    "out body": (xml(way(1)), "has no outlines"),
    "out tags": (xml(way(1, parts="")), "has no outlines"),
    "out ids": (xml('<way id="1"/>'), "has no outlines"),
    "error page": (
        '<?xml version="1.0"?><!DOCTYPE html><html><head><title>OSM3S</title></head><p><b>Error</b>: too busy</p>',
        'web page.*"Error : too busy"',
    ),
    "change file": (f'<osmChange version="0.6"><create>{FIRST}</create></osmChange>', "only changes"),
    "diff": (xml(f'<action type="create">{way(1)}</action>'), "only changes"),
    "GeoJSON": ('{"type": "FeatureCollection", "features": []}', "is GeoJSON"),
    "zip": (b"PK\x03\x04\x14\x00", "zip archive"),
    "other JSON": ('{"elements": [1]}', "damaged"),
    "cut short": (ONLY_THE_FIRST_HOUSE["deleted way"][:-20], "cut short"),
    "CSV": ("@id\t@lat\n1\t49", 'it starts with "@id'),
}


@pytest.mark.parametrize("form", REFUSED)
def test_file_that_is_not_the_whole_map_is_refused(tmp_path, form):
    content, message = REFUSED[form]

    with pytest.raises(InputError, match=f"Fürth.osm .*{message}"):
        objects_of(saved(tmp_path, content))
