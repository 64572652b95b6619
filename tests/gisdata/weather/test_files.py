import numpy as np
import pytest

from gisdata.errors import InputError
from gisdata.weather.bdew import heat_rhythms
from gisdata.weather.files import read_weather
from gisdata.weather.reference_years import nearest_reference_year
from pipeline.demand.climate import REFERENCE, Climate


def read_temperature(path):
    return read_weather(path).hours["temperature_c"]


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


def test_rhythms_work_in_a_climate_colder_than_their_tables():
    rhythm = heat_rhythms(["EFH"], nearest_reference_year(8.40, 49.05).temperature_c - 30)["EFH"]

    assert rhythm.mean() == pytest.approx(1)
    assert rhythm.min() > 0


def test_reference_climate_is_potsdams_year_and_a_kilometre_up_is_colder_by_the_lapse_rate():
    potsdam, above = (nearest_reference_year(13.07, 52.38, altitude_m) for altitude_m in (81, 1081))

    assert Climate.of(potsdam.temperature_c).ratios_to(REFERENCE) == pytest.approx((1, 1, 1), rel=0.003)
    assert (above.temperature_c - potsdam.temperature_c).to_numpy() == pytest.approx(-6.5)


def test_offline_year_for_the_po_valley_is_near_that_of_pvgis_and_helsinki_is_far_colder(data):
    pvgis = read_temperature(data / "weather/tmy_45.000_8.000_2005_2023.csv")

    po_valley, helsinki = (nearest_reference_year(*place).temperature_c for place in ((8, 45), (24.94, 60.17)))

    assert po_valley.mean() == pytest.approx(pvgis.mean(), abs=2)
    assert helsinki.mean() < po_valley.mean() - 4
