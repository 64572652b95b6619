"""Amounts in their units, years and fuels. With the defaults, gas and oil make 85% heat, and wood 75%."""

import pytest

from gisdata.amounts import annual_amounts, main_heating
from gisdata.defaults import default_settings
from gisdata.errors import InputError
from gisdata.own.building_data import read_building_data
from gisdata.own.column_report import column_lines
from gisdata.own.conversion import converted, require_converted, set_aside_warnings
from gisdata.own.settings import BuildingData


@pytest.fixture
def read(tmp_path):
    def read(header, *rows, **settings):
        """Every row is about the same house, and a line that starts with a semicolon is about none."""
        lines = [f"Adresse;{header}", *(row if row.startswith(";[") else f"Weg 1;{row}" for row in rows)]
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        config = BuildingData(**default_settings()["building_data"], **settings)
        table = read_building_data(tmp_path / "t.csv", config)
        return table, converted(table.readings, config).assign(house=1)

    return read


def heat_kwh(readings):
    return annual_amounts(readings, "house")["heat_demand_kwh"].sum()


@pytest.mark.parametrize(
    ("header", "rows", "kwh"),
    [
        ("Wärmebedarf", ["21000"], 21_000),
        ("Jahreswärmebedarf in MWh/a", ["21,5"], 21_500),
        ("Wärmeverbrauch (GJ)", ["72"], 20_000),
        ("Wärmebedarf", [";[MWh/a]", "21"], 21_000),
        ("heat_demand_kwh", [";[MWh]", "21"], 21_000),
        ("heat_demand_kwh;heat_demand_mwh", ["21000;21", ";4"], 25_000),
        ("Wärmebedarf", ["21 MWh", "4000 kWh/a"], 25_000),
        ("Raumwärme [kWh];Warmwasser [kWh];Kaltwasser [m³]", ["18000;3000;90"], 21_000),
        ("Raumwärme;Warmwasser;Wärmebedarf gesamt", ["18000;3000;21000"], 21_000),
        ("Wohnfläche;Heizung;Endenergieverbrauch [kWh/(m²·a)]", ["100;Gas;200"], 17_000),
        ("Gasverbrauch [m³]", ["4800"], 40_800),
        ("Gasverbruik (m3)", ["1500"], 12_750),
        ("Gasverbrauch m³;Gasverbrauch kWh", ["2000;22000"], 18_700),
        ("Erdgas [kWh];Heizöl [l];Verbrauch gesamt [kWh]", ["10000;1000;20000"], 17_000),
        ("Energieträger;Verbrauch;Einheit", ["Erdgas;48000;kWh", "Heizöl;4800;l", "Erdgas;4700;m³"], 121_550),
        ("Brennstoff;Verbrauch;Einheit", ["Pellets;4;t", "Hackgut;20;Srm", "Scheitholz;2;Ster"], 27_525),
        ("Brennstoff;Verbrauch;Einheit", ["Flüssiggas;1000;Liter"], 5610),
        ("Heizung;fuel_kwh;Einheit", ["Gas;20000;WE 3"], 17_000),
        ("Energieträger;Verbrauch 2021;Verbrauch 2022;Verbrauch 2023", ["Erdgas;24000;20000;19000"], 17_850),
        ("Energieträger;2021/22;2022/23;Verbrauch Mittelwert", ["Gas;24000;;24000"], 20_400),
        ("Gas 2021;Gas 2022;Gas 2023", ["0;10000;30000"], 17_000),
        ("Gas 2021;Gas 2022", ["20000;8000", ";12000"], 17_000),  # the meter was exchanged
        ("Gasverbrauch 2023;Gasverbrauch 2023 witterungsbereinigt", ["18000;20000"], 17_000),
        ("Wärmebedarf 2020;Wärmebedarf 2099;Wärmebedarf saniert", ["21000;9000;8000"], 21_000),
        ("Heizung;Verbrauch;Jahr", ["Öl;20000;2021", "Wärmepumpe;5000;2023"], 16_000),
        ("Heizung;Verbrauch;Jahr", ["Gas;18000;2021", "Gas;22000;2022", "Holz;4000;"], 20_000),
        ("Heizung;Energieträger;Verbrauch", ["Zentralheizung;Öl;20000", "Wärmepumpe;Strom;1000"], 20_000),
        ("Heizung;Verbrauch;Wärmebedarf", ["Gas;20000;15000"], 15_000),
        ("Gasverbrauch;Wärmeverbrauch", ["20000;0"], 17_000),
        ("Erdgas [m³];Gasverbrauch [kWh]", ["1900;20000", "1000;"], 25_500),
        ("Heizung;Verbrauch [kWh];Heizöl [l]", ["Gas;20000;0", "Öl;9000;1000"], 25_500),
        ("Wärmebedarf;Wärmeverbrauch", ["26000;20000", "5000;"], 25_000),
        ("Wärmeverbrauch kWh;lon;lat", ["20.000;9.01;49.47", "5000,-;;"], 25_000),
        ("Heizung;Verbrauch", ["Öl;2.000 Liter Heizöl", "Gas;10\u2019000 kWh"], 25_500),
        ("Wärme [kWh]", ["850.125", "149.875", "1000.5"], 2000.5),
        ("WaermebedarfMWh", ["21"], 21_000),
        ("Wärmeverbrauch in Tsd. kWh", ["21"], 21_000),
        ("Heizung;Verbrauch 2022;Einheit 2022;Verbrauch 2023;Einheit 2023", ["Öl;2000;l;20;MWh"], 17_000),
        ("Sparte;Verbrauch;Einheit", ["Gas;2000;m³ i.N.", "Strom;4000;kWh", "Wasser;90;m³", "Wärme;3;MWh"], 20_000),
        ("Energieträger;Verbrauch", ["Wärmepumpenstrom;6000", "Allgemeinstrom;900", "Kochgas;600"], 18_000),
        ("Zeitraum;Wärme", ["01.01.2022 - 31.12.2022;19000", "31.12.2022 - 31.12.2023;21000"], 20_000),
        ("Abrechnung von;bis;Wärme", ["2022-07-01;2022-12-31;9000", "2023-01-01;2023-06-30;11000"], 20_000),
    ],
)
def test_amount_is_read_in_its_unit_year_and_fuel(read, header, rows, kwh):
    assert heat_kwh(read(header, *rows)[1]) == pytest.approx(kwh)


@pytest.mark.parametrize(
    ("header", "row", "settings", "kwh"),
    [
        ("Heizung;Menge [m³]", "Gas;2000", {"columns": {"fuel_kwh": "Menge [m³]"}}, 17_000),
        ("Heizung;Menge [m³]", "Gas;2000", {"columns": {"heat_demand_kwh": "Menge [m³]"}}, 17_000),
        ("Q (MWh)", "21", {"columns": {"heat_demand_kwh": "Q (MWh)"}}, 21_000),
        ("Gas lt. Netz [m³]", "2000", {"columns": {"fuel_kwh": "Gas lt. Netz [m³]"}}, 17_000),
        ("W_BEDARF", "21000", {"columns": {"heat_demand_kwh": "W_BEDARF"}}, 21_000),
        ("Q 2021;Q 2022;Wärmebedarf", "20000;22000;9000", {"columns": {"heat_demand_kwh": "Q"}}, 21_000),
        ("Q 2021;Q 2022", "20000;22000", {"columns": {"heat_demand_kwh": "Q 2022"}}, 22_000),
        ("Heizung;Verbrauch", "7530;2000", {"heatings": {"oil": [7530]}, "unit": "l"}, 17_000),
    ],
)
def test_settings_name_columns_words_and_the_unit(read, header, row, settings, kwh):
    assert heat_kwh(read(header, row, **settings)[1]) == pytest.approx(kwh)


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("Wärmebedarf", "ca. 12000", 'row 2: Wärmebedarf "ca. 12000" is set aside, as it is not a number'),
        ("Wärmebedarf", "21,5", "it has no unit and is too small for kWh"),
        ("heat_demand_kwh", "999999", "it stands for a value that is not known"),
        ("Heizung;Verbrauch", "Sonne;9000", 'its heating "Sonne" does not tell'),
        ("Heizung;Verbrauch [m³]", "Fernwärme;900", 'no heating value is known for "Fernwärme" in m3'),
        ("Wärmebedarf [kWh/m²a]", "150", "the row has no floor area"),
    ],
)
def test_what_cannot_be_converted_is_set_aside_by_name(read, header, row, warning):
    readings = read(header, row)[1]

    assert heat_kwh(readings) == 0
    assert warning in set_aside_warnings(readings, "row")[0]


def test_year_in_a_chimney_sweeps_list_is_not_the_buildings(read):
    table, _ = read("Feuerstättenart;Brennstoff;Baujahr", "Kessel;Erdgas;2019")

    assert table.rows["year_built"].isna().all()
    assert "Baujahr is not read, as it seems to be the heater's" in table.warnings[0]


def test_named_column_and_unknown_unit_are_refused(read):
    with pytest.raises(InputError, match=r"row 2: fuel_kwh is given.*The same holds for Wind"):
        require_converted(read("heating;fuel_kwh", "Sonne;5", "Wind;6")[1], "row", "building_data")
    with pytest.raises(InputError, match='row 3: Einheit is "Sack", which is no unit'):
        read("Heizung;Verbrauch;Einheit", "Gas;900;m³", "Pellets;200;Sack")
    with pytest.raises(InputError, match=r'"Kessel \[kW\]" is in kW, and heat_demand_kwh takes kWh'):
        read("Kessel [kW]", "20", columns={"heat_demand_kwh": "Kessel [kW]"})


def test_every_column_and_unknown_word_is_accounted_for(read):
    table, _ = read("Heizung;Gasverbrauch 2023 [m³];Gaskosten;Bezug Kessel 2 [kWh];Kunde;Leer", "Torf;900;1000;8000;X;")

    assert column_lines(table.columns, "t.csv") == [
        "t.csv: read Adresse as address; Heizung as heating; Gasverbrauch 2023 [m³] as fuel (gas) of 2023 in m3",
        "t.csv: not read: Gaskosten, Bezug Kessel 2 [kWh], Kunde",
    ]
    assert "no single known kind: Torf" in table.warnings[0]
    assert "these columns are not read: Bezug Kessel 2 [kWh]." in table.warnings[1]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("header", "rows", "heating"),
    [
        ("Heizung;fuel_kwh", ["Erdgas;30000", "Scheitholz;2000"], "Erdgas"),
        ("Heizung;fuel_kwh", ["Erdgas;9000", "Erdgas;8000", "Scheitholz;15000"], "Erdgas"),
        ("Heizung;fuel_kwh;Jahr", ["Öl;30000;2021", "Wärmepumpe;5000;2023"], "Wärmepumpe"),
        ("Heizung;peak_kw", ["Öl;20", "Holz;6"], "Öl"),
    ],
)
def test_main_heating_does_not_depend_on_the_order_of_rows(read, header, rows, heating, step):
    assert main_heating(read(header, *rows[::step])[1], "house").tolist() == [heating]
