import numpy as np
import pytest

from gisdata.errors import InputError
from gisdata.profiles import heat_profiles
from gisdata.weather import nearest_reference_year, read_temperature


def test_place_in_germany_gets_the_year_of_its_own_region():
    year = nearest_reference_year(8.40, 49.05)  # Karlsruhe

    assert (year.station, year.distance_km, len(year.temperature_c)) == ("Mannheim", 0, 8760)


def test_place_abroad_gets_the_nearest_lowland_year_and_its_distance():
    helsinki, karlovy_vary = nearest_reference_year(24.94, 60.17), nearest_reference_year(12.87, 50.23)

    assert 900 < helsinki.distance_km < 1000
    assert "Fichtelberg" not in karlovy_vary.station


def test_dwd_year_starts_as_the_file_does(data):
    assert read_temperature(data / "weather/TRY2015_511676144222_Jahr.dat").iloc[:3].tolist() == [2.0, 2.8, 3.2]


def test_pvgis_year_is_the_same_as_csv_and_as_epw(data):
    csv, epw = (read_temperature(data / f"weather/tmy_45.000_8.000_2005_2023.{kind}") for kind in ("csv", "epw"))

    assert np.sort(csv) == pytest.approx(np.sort(epw), abs=0.06)
    assert csv.groupby(csv.index.hour).mean().idxmax() in (13, 14, 15)


def test_part_of_a_year_is_refused(data, tmp_path):
    lines = (data / "weather/TRY2015_511676144222_Jahr.dat").read_bytes().splitlines()
    (tmp_path / "short.dat").write_bytes(b"\n".join(lines[:-60]))

    with pytest.raises(InputError, match="has 8,700 hours"):
        read_temperature(tmp_path / "short.dat")


def test_unknown_format_is_refused(tmp_path):
    (tmp_path / "notes.txt").write_text("cold in winter")

    with pytest.raises(InputError, match="format is not known"):
        read_temperature(tmp_path / "notes.txt")


def test_profiles_work_in_a_climate_colder_than_their_tables():
    profile = heat_profiles(["EFH"], nearest_reference_year(8.40, 49.05).temperature_c - 30)["EFH"]

    assert profile.sum() == pytest.approx(1)
    assert profile.min() > 0
