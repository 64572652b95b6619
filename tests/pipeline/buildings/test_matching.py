"""Rows of a table find their buildings. Each house is named by its address, or by an id of its own."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from gisdata.schemas import project as schemas
from pipeline.buildings.matching import match_rows


def houses(street, numbers, *, x=0, prefix="", **place):
    return [
        {"building_id": prefix + number, "street": street, "house_number": number, "x": x + 20 * step, **place}
        for step, number in enumerate(numbers.split())
    ]


def match(buildings, rows, points=()):
    def frame(records, columns, shape):
        table = pd.DataFrame(list(records), columns=[*columns, "x"]).astype(dict.fromkeys(columns, "string"))
        return gpd.GeoDataFrame(table, geometry=[None if pd.isna(x) else shape(x) for x in table["x"]], crs=25832)

    columns = ["building_id", *schemas.ADDRESS]
    outlines = frame(buildings, [*columns, "source_id"], lambda x: shapely.box(x, 0, x + 10, 10))
    rows = [{"house_number": row} if isinstance(row, str) else row for row in rows]
    rows = frame(rows, columns, lambda x: shapely.Point(x, 5)).set_axis(range(2, len(rows) + 2))
    rows["row"] = [f"data.csv, row {number}" for number in rows.index]
    points = frame(points, ["osm_id", *schemas.ADDRESS], lambda x: shapely.Point(x, 5))
    matches = match_rows(rows, outlines, points, pd.Series(1.0, outlines.index))
    found = {row: [] for row in rows.index}
    for row, building in zip(matches.links["row"], matches.links["building"], strict=True):
        found[row].append(buildings[building]["building_id"])
    return [" ".join(ids) for ids in found.values()], matches


def assert_found(buildings, expected):
    assert dict(zip(expected, match(buildings, list(expected))[0], strict=True)) == expected


TEN = "1 2 3 4 5 6 7 8 9 10"


@pytest.mark.parametrize(
    ("numbers", "expected"),
    [
        (TEN, {"1, 2, 3, 4, 5": "1 2 3 4 5", "6, Mühlweg 7, Mühlweg 8": "6 7 8"}),
        (TEN, {"3/1/4": "3", "3/2/7": "3", "5 Top 2": "5", "7": "7", "1/2": "1", "4-6/2/7": "4 6", "5/7": "5"}),
        (TEN, {"2/4": "2", "2/6": "2", "5/7": "5 7"}),
        ("1 2 3 4 22", {"22-1": "22", "22-2": "22", "22-3": "22", "22-hs": "22", "22 II": "22", "1-3": "1"}),
        (TEN, {"1-2": "1", "1-3": "1"}),
        ("22 22a", {"22A-2": "22a", "22 a 2": "22a", "22b": ""}),
        ("22-1 22-2 1 2", {"22-1": "22-1", "22": "22-1 22-2", "1": "1", "22 (2)": "22-2"}),
        ("4 6 7 7a 7b 7c 7d 14 15 16 18 20", {"4/6": "4 6", "7a-c": "7a 7b 7c", "16 bis 20": "16 18 20"}),
        ("7 7a 7b 7c 9", {"7-7b": "7 7a 7b", "7 b bis c": "7b 7c", "7a/b": "7a 7b", "7c-9": "7c 9", "7d": ""}),
        (TEN, {"2-6": "2 4 6", "20-30": ""}),
        (TEN, {"1-4": "1 2 3 4", "6-998": "6 8 10"}),
        (TEN, {"1-5": "1 2 3 4 5", "6-10": "6 7 8 9 10"}),
        (TEN, {"1-5": "1 3 5", "6-10": "6 8 10", "7": "7"}),
        (TEN, {"1-5": "1 3 5", "2-4": "2 4", "6-10": "6 8 10", "7, 9": "7 9"}),
        (TEN, {"1-10 (gerade)": "2 4 6 8 10", "1 - Mühlweg 5": "1 3 5"}),
        ("1 3a 3b 5 16 18 20", {"1-5": "1 3a 3b 5", "20-16": "16 18 20"}),
        ("1 12 12/1 14", {"12/1": "12/1", "12": "12", "12/2": "", "12-1": "12/1"}),
        ("3/1 3/2 5", {"3/2/7": "3/2", "3 Stiege 1 Top 2": "3/1", "3": "3/1 3/2", "5/2/1": "5"}),
        ("1 3 12 12.1 12½", {"12.1": "12.1", "12.2": "", "12 1/2": "12½", "12 1/3": ""}),
        ("1 3", {"1.3": "1 3"}),
        ("12 12bis 12ter", {"12 bis": "12bis", "12 B": "12bis", "12 et 12 ter": "12 12ter"}),
        ("1-5 2 7;9 11/13", {"1-5": "1-5", "3": "1-5", "2": "2", "7, 9": "7;9", "13": "11/13"}),
        ("1-4 2", {"2": "2", "3": "1-4"}),
    ],
)
def test_numbers_are_read_by_what_the_street_has_and_other_rows_say(numbers, expected):
    assert_found(houses("Mühlweg", numbers), {f"Mühlweg {number}": ids for number, ids in expected.items()})


def test_german_sub_number_is_another_house_and_a_dutch_letter_is_a_flat():
    assert_found(houses("Mühlweg", "12 20", postcode="70173"), {"Mühlweg 12/1": "", "Mühlweg 12/20": "12 20"})
    expected = {"Molenweg 1-3": "1", "Molenweg 3A": "3", "1234 AB 3": "3", "Molenweg 1 t/m 3": "1 3"}
    assert_found(houses("Molenweg", "1 3", postcode="1234 AB"), expected)


def test_streets_are_found_however_they_are_spelt():
    streets = {
        "Mühlgasse": ["Mühlg. 5", "MUEHLGASSE 5", "Muhlgasse 5", "84494 Testdorf Mühlgasse 5"],
        "Johann-Sebastian-Bach-Straße": ["Joh.-Seb.-Bach-Str. 5", "J.S. Bach Strasse 5"],
        "Gerbergasse": ["Gerberg. 5"],
        "Straße des 17. Juni": ["Str. des 17.Juni 5"],
        "Rue du 8 Mai 1945": ["5 rue du 8 mai 1945, 44000 Nantes", "5, r. du 8-Mai-1945"],
        "Avenue du Général Leclerc": ["5 AV GAL LECLERC"],
        "St John's Road": ["Flat 2, 5 Saint Johns Rd, AB1 2CD"],
        "An der B 14": ["An der B14 5"],
        "C4": ["C 4, 5"],
        "Oberndorf": ["Oberndorf 5", "Oberndorf Nr. 5", "84494 Oberndorf 5"],
    }
    buildings = [house for street in streets for house in houses(street, "5", prefix=street)]
    expected = {line: f"{street}5" for street, lines in streets.items() for line in lines}

    assert_found(buildings, expected | {"Alte Mühlgasse 5": "", "Lindenweg 5, Oberndorf": "", "Mühlgasse": ""})


def test_list_over_two_streets_is_shared_among_the_numbers_that_exist():
    buildings = houses("Hauptstraße", "1 3") + houses("Ringweg", "2", x=100)

    found, matches = match(buildings, ["Hauptstr. 1, 3, 5; Ringweg 2", "Waldweg 1"])

    assert (found, matches.links["share"].tolist()) == (["1 3 2", ""], pytest.approx([1 / 3] * 3))
    assert matches.remarks.to_dict() == {2: "no building has the number Hauptstr 5"}
    assert matches.dropped["reason"].to_dict() == {3: 'no building has the address "Waldweg 1"'}
    assert "have no building in 1 of 2 rows, such as row 2" in matches.warnings[0]


def test_postcode_or_town_tells_two_villages_apart():
    buildings = houses("Hauptstraße", "1 2", prefix="a", postcode="84494", town="Testdorf an der Isen")
    buildings += houses("Hauptstraße", "1 7", x=2000, prefix="b", postcode="04562", town="Nebenhausen")
    buildings += houses("Hauptstraße", "2", x=2100, prefix="b")
    expected = {
        "1, 84494 Testdorf": "a1",
        "1, 4562": "b1",
        "2, Nebenhausen": "b2",
        "2 (Testdorf a.d. Isen)": "a2",
        "7, 84494 Testdorf": "",
        "7, 80331 München": "",
        "7, München": "",
        "7, Hinterhaus": "b7",
        "1": "",
    }

    assert_found(buildings, {f"Hauptstraße {rest}": ids for rest, ids in expected.items()})


def test_village_tells_streets_of_one_town_apart_and_an_unknown_one_is_judged_by_its_streets():
    buildings = houses("Dorfstraße", "1", prefix="a", town="Lauf;Heuchling")
    buildings += houses("Dorfstraße", "1 7", x=2000, prefix="b", town="Lauf;Neunhof")
    for street in "ABC":
        buildings += houses(f"{street}weg", "1", x=4000, prefix=street, town="Lauf")
    expected = {"Dorfstr. 1, Lauf-Neunhof": "b1", "Dorfstr. 1, Heuchling": "a1", "Dorfstr. 7, Lauf OT Heuchling": ""}
    expected |= {f"{street}weg 1, Kotzenhof": f"{street}1" for street in "ABC"}

    assert_found(buildings, expected | {f"{street}weg 1, Hersbruck": "" for street in "AXY"})


def test_rows_of_two_towns_do_not_add_up_on_a_house_that_names_none():
    expected = {"Hauptstr. 1, 84494 Testdorf": "1", "Hauptstr. 2, 84494 Testdorf": "2", "Hauptstr. 1, 80331 Fern": ""}

    assert_found(houses("Hauptstraße", "1 2"), expected)


def test_point_gives_its_building_a_second_address():
    points = [{"street": "Am Bach", "house_number": "2 a", "x": 25}]

    assert match(houses("Mühlweg", "1 3"), ["Am Bach 2A"], points)[0] == ["3"]


def test_running_number_is_no_id():
    buildings = [house | {"building_id": str(10 - step)} for step, house in enumerate(houses("Mühlweg", TEN))]
    lines = ["Mühlweg 1", "Mühlweg 2", "Waldweg 1", None]

    found, matches = match(buildings, [{"building_id": str(n + 1), "house_number": at} for n, at in enumerate(lines)])

    assert (found, set(matches.links["matched_by"])) == (["10", "9", "", ""], {"address"})
    assert matches.warnings[0].startswith("id and address name different buildings in 2 of 4 rows")


def test_id_address_and_coordinates_are_weighed_against_each_other():
    buildings = [*houses("Mühlweg", "1 3 5", prefix="h"), {"building_id": "gym", "x": 60}]
    buildings += houses("Mühlweg", "9", x=500, prefix="h")
    rows = [
        ("h1", "Mühlweg 1", None, "h1", False),
        ("h1", "Mühlweg 3", None, "h3", True),
        ("h1", "Mühlweg 3", 5, "h1", True),
        ("gym", "Mühlweg 5", None, "gym", False),
        ("h1", "Mühlweg 1, 3, 5", None, "h1 h3 h5", False),
        ("h1", "Mülweg 1", None, "h1", True),
        (None, "Mühlweg 1", 505, "h1", True),
        (None, "Waldweg 1", 505, "h9", False),
    ]

    found, matches = match(buildings, [{"building_id": id_, "house_number": at, "x": x} for id_, at, x, _, _ in rows])

    assert found == [row[3] for row in rows]
    assert matches.remarks.index.tolist() == [number for number, row in enumerate(rows, start=2) if row[4]]


@pytest.mark.parametrize("seed", range(3))
def test_no_text_breaks_the_matching_and_each_row_is_shared_out_whole_or_dropped(seed):
    pieces = [*"130a-/,;.   ()#~_½+@{٣²", "Mühlweg", "12", "bis", "ter", "Top", "Stiege", "84494", "9494", "u.", "ab"]
    random = np.random.default_rng(seed)
    lines = ["Mühlweg " + "".join(random.choice(pieces, random.integers(1, 9))) for _ in range(300)]
    buildings = [{"building_id": "x", "house_number": line, "x": 0} for line in lines[:100]]

    _, matches = match(buildings + houses("Mühlweg", TEN), lines)

    shares = matches.links.groupby("row")["share"].sum()
    assert shares.to_numpy() == pytest.approx(1)
    assert sorted([*shares.index, *matches.dropped.index]) == list(range(2, 302))
