import pandas as pd
import pytest

from gisdata.formats import notation
from pipeline.buildings.addresses import address_keys


@pytest.mark.parametrize(
    ("address", "keys"),
    [
        ("Hauptstraße 12a", ["hauptstr|12a"]),
        (" HAUPTSTR.12 A ", ["hauptstr|12a"]),
        ("Haupt-Strasse 012a, 64711 Erbach", ["hauptstr|12a"]),
        ("Hauptstraße 12 64711 Erbach", ["hauptstr|12"]),
        ("Mühlweg 2-6", ["muehlweg|2", "muehlweg|4", "muehlweg|6"]),
        ("Muehlweg 1;3", ["muehlweg|1", "muehlweg|3"]),
        ("Mühlweg 12/1", ["muehlweg|12/1"]),
        ("Straße des 17. Juni 5", ["strdes17juni|5"]),
        ("12 Main Street, Springfield", ["mainst|12"]),
        ("4, rue de l'Église", ["ruedeleglise|4"]),
        ("Rathaus", []),
    ],
)
def test_spellings_of_an_address_give_one_key_for_each_door(address, keys):
    assert sorted(address_keys(pd.Series([address, None], dtype="string"))) == keys


def test_years_are_read_as_registers_write_them():
    years = {"1965": 1965, "1958 - 1968": 1963, "vor 1919": 1918, "bis 1918": 1918, "nach 2009": 2010, "C19": 1850}
    years |= {"1960s": 1960, "1987-05-03": 1987, "e": 1963, "alt": 0, "65": 0}

    assert notation.year(pd.Series(list(years), dtype="string")).fillna(0).tolist() == list(years.values())
