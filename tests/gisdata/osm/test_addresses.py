import pytest
import shapely

from gisdata.limits import Limits
from gisdata.osm.address_tags import numbers_between
from gisdata.osm.addresses import complete_addresses
from gisdata.osm.features import WANTED_TAGS, read_osm
from gisdata.osm.objects import read_objects
from tests.towns import Town, rectangle


def addresses(town, folder):
    """The addresses of each building in the order of drawing: its own, and those of the nodes in it."""
    objects = read_objects(town.write(folder / "t.osm"), WANTED_TAGS, Limits())
    complete_addresses(objects)
    found = []
    for way in objects.ways.values():
        if "building" in way.tags:
            outline = shapely.Polygon(shapely.from_wkb(way.runs[0]).coords)
            held = [way.tags, *(tags for tags, place in objects.nodes.values() if outline.covers(shapely.Point(place)))]
            texts = [f"{t.get('addr:street', '')} {t['addr:housenumber']}" for t in held if "addr:housenumber" in t]
            found.append(", ".join(text.strip() for text in texts))
    return found


def parsed(text):
    """Tags from "street=A|housenumber=1". A key without a colon starts with "addr:"."""
    pairs = (part.split("=") for part in text.split("|"))
    return {key if ":" in key else f"addr:{key}": value for key, value in pairs}


def house(town, x, y=0, width=10, **tags):
    return town.way(rectangle(x, y, width, 10), **{"building": "yes"} | tags)


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("place=Oberndorf|housenumber=1", "Oberndorf 1"),
        ("hamlet=Au|suburb=Nord|housenumber=1", "Au 1"),
        ("suburb=Nord|housenumber=1", "Nord 1"),
        ("street=A|place=Au|housenumber=1", "A 1"),
        ("street=High Street|substreet=Rose Terrace|housenumber=1", "Rose Terrace 1"),
        ("place=Au|conscriptionnumber=123", "Au 123"),
        ("street=A|streetnumber=4", "A 4"),
        ("street=A|city=Au|housenumber=123/4|streetnumber=4|conscriptionnumber=123", "A 123/4, A 4, Au 123"),
        ("street=A|housename=Rose Cottage", "A Rose Cottage"),
        ("street=A|housename=Rose Cottage|housenumber=1", "A 1"),
        ("street=A|housename=Block 2", ""),
        ("street=A|full=A 1, 12345 Au", "A 1, 12345 Au"),
        ("street=A|housenumber=1|full=A 1, 12345 Au", "A 1"),
        ("street=A|housenumber=1|addr2:street=B|addr2:housenumber=2", "A 1, B 2"),
        ("street=A|housenumber=1|street2=B|housenumber2=2", "A 1, B 2"),
        ("street=A|housenumber=1|addr:2:street=B|addr:2:housenumber=2", "A 1, B 2"),
        ("street=A|housenumber=1|housenumber_1=3", "A 1, A 3"),
        ("addr1:street=A|addr1:housenumber=1|addr2:street=B|addr2:housenumber=2", "A 1, B 2"),
        ("street=A;B|housenumber=1;2", "A 1, B 2"),
        ("street=Seeweg|addr:street:fr=Rue du Lac|housenumber=1", "Seeweg 1, Rue du Lac 1"),
        ("street=A|housenumber=1-3|interpolation=all", "A 1;2;3"),
        ("contact:street=A|contact:housenumber=1", "A 1"),
        ("street=A|housenumber=1|contact:street=B|contact:housenumber=2", "A 1"),
    ],
)
def test_tags_give_street_and_number(tmp_path, tags, expected):
    town = Town()
    house(town, 0, **parsed(tags))

    assert addresses(town, tmp_path) == [expected]


def test_each_address_has_the_postcode_and_every_name_of_its_town(tmp_path):
    town = Town()
    house(town, 0, **parsed("street=A|housenumber=1|housenumber2=3|postcode=91207|city=Lauf|suburb=Heuchling"))

    osm = read_osm(town.write(tmp_path / "t.osm"))

    for table in (osm.outlines, osm.points):
        assert table[["postcode", "town"]].to_numpy().tolist() == [["91207", "Lauf;Heuchling"]]


def test_postal_address_that_is_another_building_s_is_left_there(tmp_path):
    town = Town()
    house(town, 0, **parsed("street=A|housenumber=1"))
    house(town, 100, **parsed("contact:street=A|contact:housenumber=1"))

    assert addresses(town, tmp_path) == ["A 1", ""]


def test_entrance_with_only_a_number_has_the_street_of_its_building(tmp_path):
    town = Town()
    town.node(5, 5, addr__housenumber=3)
    house(town, 0, addr__street="A")

    assert addresses(town, tmp_path) == ["A 3"]


@pytest.mark.parametrize(("kind", "name"), [("associatedStreet", "Rue Haute"), ("street", None)])
def test_relation_gives_its_street_to_houses_that_name_none(tmp_path, kind, name):
    town = Town()
    members = [("way", town.way([(0, -5), (99, -5)], highway="residential", name="Rue Haute"), "street")]
    members.append(("way", house(town, 0, addr__housenumber=1, addr__suburb="Nord"), "house"))
    members.append(("node", town.node(25, 5, addr__housenumber="3 bis"), "house"))
    house(town, 20)
    members.append(("way", house(town, 40, addr__housenumber=2, addr__street="Rue Basse"), "house"))
    parts = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*member) for member in members)
    parts += f'<tag k="type" v="{kind}"/>' + (f'<tag k="name" v="{name}"/>' if name else "")
    town.relations.append(f'<relation id="1">{parts}</relation>')

    assert addresses(town, tmp_path) == ["Rue Haute 1", "Rue Haute 3 bis", "Rue Basse 2"]


@pytest.mark.parametrize(
    ("first", "last", "rule", "expected"),
    [
        ("1", "7", "odd", "1 3 5 7"),
        ("8", "4", "even", "8 6 4"),
        ("1", "3", "all", "1 2 3"),
        ("1", "9", "4", "1 5 9"),
        ("7", "7c", "alphabetic", "7 7a 7b 7c"),
        ("7a", "8c", "alphabetic", ""),
        ("1", "8", "odd", ""),
        ("2", "8", "odd", ""),
        ("1", "9999", "odd", ""),
        ("1", "9", "0", ""),
    ],
)
def test_numbers_of_an_interpolation(first, last, rule, expected):
    assert numbers_between(first, last, rule) == expected.split()


@pytest.mark.parametrize(
    ("houses_x", "line_y", "expected"),
    [
        pytest.param([0, 12, 24, 60], 5, ["A 1", "A 3", "A 5", "A 7"], id="counted off, however they are spaced"),
        pytest.param([0, 12, 24, 60], -6, ["A 1", "A 3", "A 5", "A 7"], id="line in front of them"),
        pytest.param([0, 40, 60], 5, ["A 1", "A 5", "A 7"], id="one is not mapped"),
        pytest.param([0, 30, 60], 5, ["A 1", "", "A 7"], id="between two numbers"),
        pytest.param([0, 15, 30, 45, 60], 5, ["A 1", "", "", "", "A 7"], id="one too many"),
        pytest.param([0, 20, 40, 60], -30, ["", "", "", ""], id="line far away"),
    ],
)
def test_interpolated_number_goes_to_a_house_only_if_that_is_clear(tmp_path, houses_x, line_y, expected):
    town = Town()
    town.node(5, line_y, addr__housenumber=1, addr__street="A")
    town.node(65, line_y, addr__housenumber=7)
    for x in houses_x:
        house(town, x)
    town.way([(5, line_y), (65, line_y)], addr__interpolation="odd")

    assert addresses(town, tmp_path) == expected


@pytest.mark.parametrize(
    ("tags", "expected"), [({"building": "garage"}, ""), (parsed("street=A|housenumber=9"), "A 9")]
)
def test_interpolated_number_goes_to_no_garage_and_to_no_house_with_another(tmp_path, tags, expected):
    town = Town()
    for x, number in ((5, 1), (45, 5)):
        town.node(x, 5, addr__housenumber=number)
    town.way([(5, 5), (45, 5)], addr__interpolation="odd", addr__street="A")
    for x in (0, 20, 40):
        house(town, x, **(tags if x == 20 else {}))

    assert addresses(town, tmp_path) == ["A 1", expected, "A 5"]


def test_terrace_in_one_outline_has_all_numbers_of_its_line(tmp_path):
    town = Town()
    for x, number in ((2, 2), (28, 6)):
        town.node(x, 5, addr__housenumber=number, addr__street="A")
    town.way([(2, 5), (28, 5)], addr__interpolation="even")
    house(town, 0, width=30)

    assert addresses(town, tmp_path) == ["A 2, A 6, A 4"]


@pytest.mark.parametrize("as_relation", [False, True])
@pytest.mark.parametrize(
    ("own", "expected"), [("2", ["A 1", "A 1", "", "", "A 2", ""]), ("1", ["", "", "", "", "A 1", ""])]
)
def test_site_gives_its_address_to_its_houses_unless_one_has_it(tmp_path, as_relation, own, expected):
    town = Town()
    tags = parsed("street=A|housenumber=1") | {"amenity": "school"}
    fence = town.way(rectangle(-5, -5, 150, 20), **({} if as_relation else tags))
    if as_relation:
        town.relation([fence], **tags)
    house(town, 0, width=30)
    house(town, 40)
    house(town, 60, width=4)
    house(town, 80, building="garages")
    house(town, 100, addr__street="A", addr__housenumber=own)
    house(town, 143)

    assert addresses(town, tmp_path) == expected


@pytest.mark.parametrize("number", ["1-3", "9"])
def test_site_gives_no_range_to_several_houses_and_no_neighbour_s_address(tmp_path, number):
    town = Town()
    town.way(rectangle(-5, -5, 40, 20), landuse="residential", addr__street="A", addr__housenumber=number)
    house(town, 0)
    house(town, 20)
    house(town, 50, addr__street="A", addr__housenumber=9)

    assert addresses(town, tmp_path) == ["", "", "A 9"]


def test_part_of_a_building_gives_it_its_address(tmp_path):
    town = Town()
    house(town, 0, width=30)
    town.way(rectangle(0, 0, 10, 10), building__part="yes", **parsed("street=A|housenumber=1"))

    assert addresses(town, tmp_path) == ["A 1"]
