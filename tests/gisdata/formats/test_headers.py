import pytest

from gisdata.errors import InputError
from gisdata.formats.table_files import read_table

KEYS = ("adresse", "straße", "nr", "x")


def read(tmp_path, text, **options):
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    return read_table(tmp_path / "a.csv", *KEYS, **options)


@pytest.mark.parametrize(
    ("text", "written", "rows"),
    [
        (
            "Adresse;Verbrauch;;\n;2021;2022;2023\nA 1;1;2;3",
            "Adresse|Verbrauch 2021|Verbrauch 2022|Verbrauch 2023",
            [3],
        ),
        (";Gas;;\nAdresse;2021;2022;Baujahr\nA 1;1;2;3", "Adresse|Gas 2021|Gas 2022|Baujahr", [3]),
        ("Adresse;Gas;Gas\n;2021;2022\nA 1;1;2", "Adresse|Gas 2021|Gas 2022", [3]),
        ("Adresse;;Gas\nStraße;Nr.;\nA;1;2", "Adresse Straße|Adresse Nr.|Gas", [3]),
        ("Adresse;;Gas\nStraße;Nr.;kWh\nA;1;2", "Adresse Straße|Adresse Nr.|Gas kWh", [3]),
        ("Adresse;Bedarf;\n;Gas;Strom\nA 1;1;2", "Adresse|Bedarf Gas|Bedarf Strom", [3]),
        ("Adresse;Gas;\n;kWh;m³\nA 1;1;2", "Adresse|Gas kWh|Gas m³", [3]),
        ("Adresse;Gas;\n;2021;2022\n;kWh;kWh\nA 1;1;2", "Adresse|Gas 2021|Gas 2022", [4]),
        ('Adresse;"Wärme-\nbedarf\n2021"\nA 1;1', "Adresse|Wärmebedarf 2021", [2]),
        # Titles
        ("Zähler der Stadt\nAdresse;2021;2022\nA 1;1;2", "Adresse|2021|2022", [3]),
        ("Zähler;;Stand Mai\nStraße;Nr.;Gas\nA;1;2", "Straße|Nr.|Gas", [3]),
        ("Adresse\n\nAdresse;Gas\nA 1;1", "Adresse|Gas", [4]),
        ("Straße:;Am Markt\nSTRASSE;Gas\nA 1;1", "STRASSE|Gas", [3]),
        ("Adresse;Rathaus;Stadt;Land\n\nStrasse;Nr.;Gas\nA;1;2", "Strasse|Nr.|Gas", [4]),
        ("Adresse und Gas 2023;;Amt 2\nStraße;2021;2022\nA;1;2", "Straße|2021|2022", [3]),
        # First rows that are data
        ("Adresse;Heizung;\nRathaus;Gas;alt\nA 1;Öl;", "Adresse|Heizung", [2, 3]),
        ("Adresse;Baujahr;\nRathaus;1990;1991\nA 1;2000;", "Adresse|Baujahr", [2, 3]),
        ("Adresse;saniert;\nRathaus;x;x\nA 1;;", "Adresse|saniert", [2, 3]),
        ("Adresse;Gas\n;2000\nA 1;3", "Adresse|Gas", [2, 3]),
        ("Adresse;Gas;Einheit\nRathaus;;kWh\nA 1;3;m³", "Adresse|Gas|Einheit", [2, 3]),
        ("Adresse;Klasse\nm;c\nA 1;E", "Adresse|Klasse", [2, 3]),
        # Repeated headers
        ("Adresse;Gas\n;kWh\nA 1;1\n\nAdresse;Gas\n;kWh\nA 2;2", "Adresse|Gas", [3, 7]),
    ],
)
def test_header_is_told_from_titles_and_data(tmp_path, text, written, rows):
    table = read(tmp_path, text)

    assert "|".join(table.written.values()) == written
    assert table.cells.index.tolist() == rows


@pytest.mark.parametrize(
    "row", [";[kWh/a]", "[-];m³", "Einheit;in MWh", "-;(Liter)", ";kWh/(m²·a)", ";m³ Erdgas", ";l", ";[Ster]", ";%"]
)
def test_row_of_units_is_no_data(tmp_path, row):
    table = read(tmp_path, f"Adresse;Wärmebedarf\n{row}\nMühlweg 1;21000\nMühlweg 2;25000\n")

    assert table.units["wärmebedarf"] == row.split(";")[1]
    assert table.numbers("wärmebedarf").to_dict() == {3: 21_000, 4: 25_000}


@pytest.mark.parametrize(
    ("column", "same", "other"),
    [("heat_kw", "[kW]", "MW"), ("fuel_kwh", "kWh Hs/a", "m³"), ("price_eur_per_kwh", "€/kWh", "ct/kWh")],
)
def test_unit_that_contradicts_the_name_is_refused(tmp_path, column, same, other):
    assert read(tmp_path, f"Adresse;{column}\n;{same}\nA 1;2").numbers(column).tolist() == [2]
    with pytest.raises(InputError, match=f'has the unit "{other}", and its name says another'):
        read(tmp_path, f"Adresse;{column}\n;{other}\nA 1;2").numbers(column)


def test_columns_are_found_whatever_their_accents_and_punctuation(tmp_path):
    table = read(tmp_path, "STRASSE;Haus-Nr.;Hoehe [m];Ort (Eigentümer);Gas [m³]\nA;1;2;B;3")
    usual = {"street": ("straße",), "number": ("hausnr",), "height_m": ("höhe",), "town": ("ort",)}

    assert table.find_columns(usual, {"fuel": "gas"}, "") == {
        "fuel": "gas_[m³]",
        "street": "strasse",
        "number": "haus-nr.",
        "height_m": "hoehe_[m]",
    }
    with pytest.raises(InputError, match="has no column"):
        table.find_columns({}, {"fuel": "Gas [kWh]"}, "")


def test_header_is_found_by_a_predicate_and_unnamed_columns_are_listed(tmp_path):
    table = read(tmp_path, "Liste\nObjekt;;Gas, gemessen;\nA;1;2;;5", is_heading=lambda text: "Gas" in text)

    assert list(table.written.values()) == ["Objekt", "Gas, gemessen"]
    assert table.unnamed == ("B", "E")


def test_quotation_mark_that_would_swallow_rows_is_named(tmp_path):
    with pytest.raises(InputError, match="row 2: a quotation mark is never closed"):
        read(tmp_path, 'Adresse;Name\nA 1;"Krone\nA 2;Post\n')
