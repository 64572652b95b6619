"""Random addresses and amounts, in the forms of six countries: no kWh is lost, doubled or moved to another house."""

import csv
import random
import shutil
from dataclasses import dataclass

import pandas as pd
import pytest
import xlsxwriter

from tests.seeds import seeds
from tests.towns import Town, rectangle
from tests.workflows.results import stage_layer
from workflows import project

# Each street's country, postcode and town, and the ways in which it is spelt. Two villages have a Hauptstraße.
STREETS = [
    ("DE", "84494", "Testdorf", ["Hauptstraße", "Hauptstr.", "HAUPTSTRASSE"]),
    ("DE", "84562", "Oberau", ["Hauptstraße", "Hauptstr."]),
    ("DE", "84494", "Testdorf", ["Straße des 17. Juni", "Str. des 17. Juni"]),
    ("AT", "4020", "Linz", ["Mühlgasse", "Muehlgasse"]),
    ("CH", "8400", "Winterthur", ["Zürcherstrasse", "Zürcherstr."]),
    ("FR", "44000", "Nantes", ["Avenue de l'Église", "av. de l'Eglise"]),
    ("NL", "3511 AB", "Utrecht", ["Molenweg", "molenweg"]),
    ("GB", "LS1 4AP", "Leeds", ["High Street", "High St"]),
]
NUMBERS = [*map(str, range(1, 31)), "7a", "7b", "7c", "24a"]
FLATS = {
    "DE": ["{} (Hinterhaus)", "{} Whg. 2"],
    "AT": ["{}/1/4", "{} Top 2", "{}/Stiege 2/Tür 5"],
    "NL": ["{}-1", "{}-2", "{}-hs"],
    "GB": ["Flat 1, {}", "Flat 2, {}"],
}
AND = {"DE": " u. ", "AT": " und ", "CH": " + ", "FR": " et ", "NL": " en ", "GB": " & "}
TO = {"DE": " bis ", "AT": "-", "CH": "\N{EN DASH}", "FR": " à ", "NL": " t/m ", "GB": " to "}
# The heat in one unit of a fuel.
HEAT_KWH = {("Erdgas", "kWh"): 0.85, ("Erdgas", "m³"): 8.5, ("Heizöl", "l"): 8.5, ("Fernwärme", "MWh"): 1000}


@dataclass
class Bill:
    """The heat of some houses together, and how each of its rows names them. Merged rows share one amount."""

    street: tuple
    houses: list
    numbers: list
    heat_kwh: float
    is_merged: bool = False


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    """Return the project, and each house's id by its street's position and its number."""
    town, folder, ids = Town(), tmp_path_factory.mktemp("village"), {}
    for row, (_, postcode, place, spellings) in enumerate(STREETS):
        for column, number in enumerate(NUMBERS):
            address = {"addr__street": spellings[0], "addr__housenumber": number}
            address |= {"addr__postcode": postcode, "addr__city": place}
            x, y = 20 * column, 800 * row
            on_node = column % 5 == 0
            way = town.way(rectangle(x, y, 9 + column % 4, 10), building="house", **({} if on_node else address))
            if on_node:
                town.node(x + 4, y + 4, **address)
            ids[row, number] = f"way/{way}"
    project.run(folder, {"osm.file": town.write(folder / "town.osm")}, until="weather", quiet=True)
    return folder, ids


def draw_group(rng, country, free, can_merge):
    """Return some of the free house numbers, their rows' texts, and whether those rows are merged."""
    plain = [int(number) for number in free if number.isdigit()]
    first = rng.choice(plain)
    form = rng.choice(["one", "one", "flats", "list", "and", "range", "letters", "merged"])
    if form == "flats" and country in FLATS and first > 10:
        return [str(first)], [flat.format(first) for flat in FLATS[country]], False
    if form == "letters" and {"7a", "7b", "7c"} <= set(free):
        return ["7a", "7b", "7c"], [rng.choice(["7a-c", "7a-7c", "7a, b, c"])], False
    if form == "range" and {first + 2, first + 4} <= set(plain) and first > 4:
        return [str(first + step) for step in (0, 2, 4)], [f"{first}{TO[country]}{first + 4}"], False
    several = sorted(rng.sample(free, min(5, len(free))), key=NUMBERS.index)
    if form == "list":
        return several, [rng.choice([", ", ",", "; "]).join(several)], False
    if form == "and":
        return several[:2], [AND[country].join(several[:2])], False
    if form == "merged" and can_merge:
        return several, several, True
    return several[-1:], [several[-1][:-1] + rng.choice([str.lower, str.upper])(several[-1][-1])], False


def draw_bills(rng, ids, can_merge):
    """Leave at least a few houses of each street without a bill."""
    bills = []
    for row, street in enumerate(STREETS):
        free = list(NUMBERS)
        while len(free) > 12:
            numbers, texts, is_merged = draw_group(rng, street[0], free, can_merge)
            free = [number for number in free if number not in numbers]
            heat_kwh = len(numbers) * rng.uniform(12_000, 40_000)
            bills.append(Bill(street, [ids[row, number] for number in numbers], texts, heat_kwh, is_merged))
    rng.shuffle(bills)
    return bills


def address_cells(rng, street, number, in_columns):
    country, postcode, place, spellings = street
    name = rng.choice(spellings)
    if in_columns:
        has_letter = number[:-1].isdigit() and number[-1].isalpha()
        return [name, *((number[:-1], number[-1]) if has_letter else (number, "")), postcode, place]
    line = f"{number} {name}" if country in ("FR", "GB") else f"{name} {number}"
    if country == "GB":
        return [f"{line}, {place} {postcode}"]
    forms = [f"{line}, {postcode} {place}", f"{line} {postcode} {place}", f"{postcode} {place}, {line}"]
    return [rng.choice(forms if "Haupt" in spellings[0] else [*forms, line])]


def draw_table(rng, bills):
    """Return the rows, the positions of the amounts' columns, and the first and last row of each merged amount."""
    in_columns = rng.random() < 0.5
    unit_stands = rng.choice(["in the heading", "in a row", "in a column"])
    years = rng.choice([[""], [" 2021", " 2022", " 2023"]])
    fuel, unit = rng.choice(list(HEAT_KWH))
    keys = ["Straße", "Hausnummer", "Zusatz", "PLZ", "Ort"] if in_columns else ["Adresse"]
    headings = [f"Verbrauch{year}" + (f" [{unit}]" if unit_stands == "in the heading" else "") for year in years]
    rows = [[*keys, "Energieträger", *headings, "Einheit" if unit_stands == "in a column" else "Notiz"]]
    if unit_stands == "in a row":
        rows.append([*[""] * len(keys), "", *[f"[{unit}/a]"] * len(years), ""])
    merged = []
    for bill in bills:
        if unit_stands == "in a column":
            fuel, unit = rng.choice(list(HEAT_KWH))
        mean = bill.heat_kwh / HEAT_KWH[fuel, unit] / (1 if bill.is_merged else len(bill.numbers))
        amounts = [mean] if len(years) == 1 else [mean * share for share in (1.2, 0.95, 0.85)]
        if bill.is_merged:
            merged.append((len(rows), len(rows) + len(bill.numbers) - 1))
        last = unit if unit_stands == "in a column" else ""
        rows += [[*address_cells(rng, bill.street, text, in_columns), fuel, *amounts, last] for text in bill.numbers]
    return rows, range(len(keys) + 1, len(keys) + 1 + len(years)), merged


def save_workbook(path, rows, amount_columns, merged):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for first, last in merged:
            for column in amount_columns:
                sheet.merge_range(first, column, last, column, "")
        covered = {row for first, last in merged for row in range(first + 1, last + 1)}
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if not (number in covered and column in amount_columns):
                    sheet.write(number, column, cell)


def save_csv(path, rows):
    def german(cell):
        return f"{cell:,.6f}".translate(str.maketrans(",.", ".,")) if isinstance(cell, float) else cell

    with path.open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=";").writerows([map(german, row) for row in rows])


@pytest.mark.parametrize("seed", seeds(12, quick=3))
def test_no_kwh_is_lost_doubled_or_moved(village, tmp_path, seed):
    rng = random.Random(seed)
    folder = shutil.copytree(village[0], tmp_path / "village")
    is_workbook = seed % 3 != 0
    bills = draw_bills(rng, village[1], can_merge=is_workbook)
    rows, amount_columns, merged = draw_table(rng, bills)
    path = folder / ("meters.xlsx" if is_workbook else "meters.csv")
    if is_workbook:
        save_workbook(path, rows, amount_columns, merged)
    else:
        save_csv(path, rows)

    project.run(folder, {"building_data.file": path}, until="demand", quiet=True)

    measured_kwh = stage_layer(folder, "demand", "buildings").set_index("building_id")["measured_kwh"]
    wrong = [bill for bill in bills if measured_kwh[bill.houses].sum(skipna=False) != pytest.approx(bill.heat_kwh)]
    assert not wrong
    assert set(measured_kwh.dropna().index) == {house for bill in bills for house in bill.houses}
    sheet = pd.read_excel(folder / "stages/data_check.xlsx", "rows", engine="calamine")
    assert set(sheet["outcome"]) == {"used"}
    assert sheet.groupby("building_id")["heat_demand_kwh"].sum().to_dict() == pytest.approx(dict(measured_kwh.dropna()))
