import datetime

import pandas as pd
import pytest

from gisdata.formats import notation
from gisdata.formats.tables import Table, tidy_name
from gisdata.own.address_columns import ADDRESS_COLUMNS, address_columns
from gisdata.own.addresses import read_addresses
from gisdata.schemas import project as schemas
from pipeline.buildings.addresses import written_address
from pipeline.buildings.addresses.names import street_key
from pipeline.buildings.addresses.parsing import parse_addresses


def parsed(line):
    return parse_addresses(pd.DataFrame([[None, line, None, None]], columns=schemas.ADDRESS))[0]


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("Hauptstraße 12a", "hauptstr 12a"),
        (" HAUPTSTR.12 A ", "hauptstr 12a"),
        ("Haupt-Strasse 012a, 64711 Erbach", "hauptstr 12a"),
        ("Hauptstraße 12 64711 Erbach", "hauptstr 12"),
        ("Hauptstraße, 12", "hauptstr 12"),
        ("Rathaus, Hauptstraße Nr. 12, 2. OG links", "hauptstr 12"),
        ("Mühlweg 2\N{EN DASH}6", "muehlweg 2-6"),
        ("Muehlweg 1;3", "muehlweg 1 3"),
        ("Mühlweg 1, 3 u. 5 + 7 & 9 und 11", "muehlweg 1 3 5 7 9 11"),
        ("Mühlweg 7a, b und c", "muehlweg 7a 7b 7c"),
        ("Mühlweg 9 (Hinterhaus), 11", "muehlweg 9 11"),
        ("Mühlweg 9 Hinterhaus und 11", "muehlweg 9 11"),
        ("Mühlweg 9, Whg. 3", "muehlweg 9"),
        ("Mühlweg 12/1", "muehlweg 12/1"),
        ("Mühlweg 1 und Ringweg 2 / Am Bach 3\nAm Bach 5", "muehlweg 1; ringweg 2; ambach 3 5"),
        ("Mühlgasse 5/Top 2+3", "muehlgasse 5"),
        ("Mühlgasse 5, Stiege 2, Tür 7", "muehlgasse 5#2"),
        ("Kerkstraat 2 t/m 8 en 12", "kerkstr 2~8 12"),
        ("Kerkstraat 2-3 hoog", "kerkstr 2#3"),
        ("2e Jan Steenstraat 5", "2ejansteenstr 5"),
        ("Straße des 17. Juni 5", "strdes17juni 5"),
        ("B 14 5", "b14 5"),
        ("C4, 12", "c4 12"),
        ("12 Main Street, Springfield", "mainst 12"),
        ("Flat 2, Rose Court, 10 High Street", "highst 10"),
        ("Flats 1-6, 10 to 14 High Street", "highst 10~14"),
        ("1 and 3 High Street; 2 Mill Lane", "highst 1 3; millln 2"),
        ("4, rue de l'Église", "ruedeleglise 4"),
        ("2 à 8 bd Victor Hugo", "bdvictorhugo 2~8"),
        ("Appt 3, 12 bis rue du 8 Mai 1945", "ruedu8mai1945 12bis"),
        ("1250 route de Lyon, 01000 Bourg", "rtedelyon 1250"),
        ("Mühlweg 1, 84494 Testdorf; Mühlweg 2, 84494 Testdorf", "muehlweg 1 2"),
        ("Mühlweg 1 Vorderhaus, 3 Hinterhaus", "muehlweg 1 3"),
        ("Mühlweg 7a-c Testdorf", "muehlweg 7a~7c"),
        ("Mühlweg von 2 bis einschl. 8", "muehlweg 2~8"),
        ("Mühlweg 5, 3 Wohnungen", "muehlweg 5"),
        ("Mühlweg 1 u. Zum Alten Haus 2", "muehlweg 1; zumaltenhaus 2"),
        ("Mühlgasse 3/II/7", "muehlgasse 3"),
        ("Bahnhofstrasse 12, 8001 Zürich 1", "bahnhofstr 12"),
        ("11 Stotz, Schellenberg", "stotz 11"),
        ("12 rue des 3 Frères Bât B Esc 2", "ruedes3freres 12"),
        ("Mühlweg 7 abc", "muehlweg 7a~7c"),
        ("Rathaus", ""),
    ],
)
def test_line_is_split_into_streets_and_numbers(line, parts):
    assert "; ".join(" ".join([street_key(street), *items]) for street, items in parsed(line).parts) == parts


@pytest.mark.parametrize(
    ("line", "postcode", "town"),
    [
        ("84494 Testdorf, Mühlweg 2", "84494", "testdorf"),
        ("Mühlweg 2, D-84494 Testdorf", "84494", "testdorf"),
        ("9494 Schaan, Mühlweg 2", "9494", "schaan"),
        ("Mühlweg 2, 9000 St. Gallen", "9000", "st gallen"),
        ("Molenweg 2, 1234 AB Ede", "1234ab", "ede"),
        ("2 High Street, Town AB1 2CD", "ab12cd", "town"),
        ("2 rue Haute 44000 Nantes", "44000", "nantes"),
    ],
)
def test_postcode_and_town_stand_before_or_behind(line, postcode, town):
    address = parsed(line)

    assert (address.parts[0].numbers, address.postcode, address.town) == (("2",), postcode, town)


@pytest.mark.parametrize(
    ("header", "cells", "line"),
    [
        ("Straße;Hausnummer;Zusatz", ["Mühlweg", 1.0, "a"], "Mühlweg 1a"),
        ("Strasse;Haus-Nr.;HNr-Zusatz", ["Mühlweg", 12, "1/2"], "Mühlweg 12 1/2"),
        ("Str.;Nr.;Zusatz", ["Mühlweg", 1, "2. OG"], "Mühlweg 1 (2. OG)"),
        ("Straße;Hausnummer von;Hausnummer bis", ["Mühlweg", 2, 8], "Mühlweg 2 bis 8"),
        ("Straße;HNr;PLZ;Ort;Ortsteil", ["Mühlweg", 2, 91207, "Lauf", "Neunhof"], "Mühlweg 2, 91207 Lauf, Neunhof"),
        ("Straatnaam;Huisnummer;Huisletter;Toevoeging", ["Molenweg", 1, "A", 3], "Molenweg 1A (3)"),
        ("N°;Indice de répétition;Type de voie;Nom de voie", [12, "bis", "rue", "Haute"], "rue Haute 12 bis"),
        ("Nr;Straße;Haus-Nr.", [1, "Mühlweg", 2], "Mühlweg 2"),
        ("Nr.;Adresse", [7, "Mühlweg 2"], "Mühlweg 2"),
        ("Adresse;Hausnummer", ["Mühlweg 2", 2], "Mühlweg 2"),
        ("Straße / Nr.;Zusatz", ["Mühlweg 2", "b"], "Mühlweg 2b"),
        ("Straße;Nr", ["Mühlweg", datetime.datetime(2025, 3, 1)], "Mühlweg 1-3 (from the date 2025-03-01)"),
        ("Straße;Nr", ["Mühlweg", datetime.date(2014, 12, 1)], "Mühlweg 12-14 (from the date 2014-12-01)"),
        ("Straße;Nr", ["Mühlweg", "03.01.2004"], "Mühlweg 3/1/4 (from the date 03.01.2004)"),
        ("Straße;Nr", ["Mühlweg", "04. Jun"], "Mühlweg 4-6 (from the date 04. Jun)"),
        ("Straße;Nr", ["Mühlweg", "2024-12-01"], "Mühlweg ? (from the date 2024-12-01)"),
    ],
)
def test_columns_are_found_and_joined(header, cells, line):
    table = Table(pd.DataFrame([cells], columns=list(map(tidy_name, header.split(";"))), dtype=object), "data.csv")

    addresses = read_addresses(table, address_columns(table, table.find_columns(ADDRESS_COLUMNS, {}, "columns")))

    assert written_address(addresses).tolist() == [line]


@pytest.mark.parametrize(
    ("streets", "towns", "lines"),
    [
        (["Weg", None, "Gasse"], ["Au", None, "Au"], ["Weg 1, Au", "Weg 2, Au", "Gasse 3, Au"]),
        (["Weg", None, None], ["Au", "Hof", None], ["Weg 1, Au", "2, Hof", "3"]),  # a hamlet without streets
        (["Weg", "Weg", None], [None] * 3, ["Weg 1", "Weg 2", "3"]),
    ],
)
def test_street_that_stands_only_in_its_first_row_holds_for_those_below(streets, towns, lines):
    table = Table(pd.DataFrame({"straße": streets, "hausnummer": [1, 2, 3], "ort": towns}, dtype=object), "data.csv")

    addresses = read_addresses(table, table.find_columns(ADDRESS_COLUMNS, {}, "columns"))

    assert written_address(addresses).tolist() == lines


def test_years_are_read_as_registers_write_them():
    years = {"1965": 1965, "1958 - 1968": 1963, "vor 1919": 1918, "bis 1918": 1918, "nach 2009": 2010, "C19": 1850}
    years |= {"1960s": 1960, "1987-05-03": 1987, "e": 1963, "alt": 0, "65": 0}

    assert notation.year(pd.Series(list(years), dtype="string")).fillna(0).tolist() == list(years.values())
