"""Which columns of a table hold the address."""

import pytest

from gisdata.errors import InputError
from gisdata.formats.table_files import text_table
from gisdata.own.address_columns import ADDRESS_COLUMNS, address_columns
from gisdata.own.addresses import read_addresses
from gisdata.own.building_data import read_building_data
from tests.layers import CONVERSION


@pytest.mark.parametrize(
    ("header", "row", "address"),
    [
        ("Straße;Hausnummer;PLZ;Objektadresse", "Ring;3;10115;Mühlweg 1", "Mühlweg 1"),
        ("Anschrift;Lieferadresse", "Ring 3;Mühlweg 1", "Mühlweg 1"),
        ("Straße;Nr.;Straße (Lieferstelle);Lieferstelle Hausnr.", "Ring;3;Mühlweg;1", "Mühlweg 1"),
        ("Objektstraße;Hausnummer;PLZ", "Mühlweg;1;84494", "Mühlweg 1 84494"),
        ("Verbrauchsstelle;Kunde", "Mühlweg 1;Huber", "Mühlweg 1"),
        ("Verbrauchsstelle;Adresse", "4711;Mühlweg 1", "Mühlweg 1"),
        ("Straße;von;bis", "Mühlweg;1;9", "Mühlweg 1 bis 9"),
        ("Straße;Hausnummer;bis", "Mühlweg;1;2023", "Mühlweg 1"),
        ("Adresse 1;Adresse 2;Adresse 3", "Mühlweg 1;;Ring 3", "Mühlweg 1, Ring 3"),
    ],
)
def test_address_is_that_of_the_site_and_whole(header, row, address):
    table = text_table(f"{header}\n{row}", "t.csv", *header.split(";"))

    names = address_columns(table, table.find_columns(ADDRESS_COLUMNS, {}, "columns"))

    assert " ".join(read_addresses(table, names).iloc[0].dropna()) == address


def test_only_column_of_addresses_is_found_under_any_heading(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("Stand 2024\nKunde;Wo;Gas [kWh]\nHuber;Weg 1, 3;9000")
    assert read_building_data(path, CONVERSION).rows["house_number"].tolist() == ["Weg 1, 3"]

    path.write_text("Kunde;Wo;Gas [kWh]\nRing 5;Weg 1;9000")
    with pytest.raises(InputError, match=r"building_data\.columns\.address=NAME"):
        read_building_data(path, CONVERSION)
