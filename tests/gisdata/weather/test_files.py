import zipfile

import numpy as np
import pandas as pd
import pytest

from gisdata.errors import InputError
from gisdata.weather.bdew import heat_rhythms
from gisdata.weather.files import read_weather
from gisdata.weather.reference_years import nearest_reference_year
from gisdata.weather.time_zones import clock_ahead_of_sun_h, utc_offset_h
from pipeline.demand.climate import REFERENCE, Climate
from pipeline.potentials.sun import sunlight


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

    assert csv.to_numpy() == pytest.approx(epw.to_numpy(), abs=0.06)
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


def station_file(times, column="TT_TU", layout="%Y%m%d%H"):
    """Each value is its hour in UTC, and the 100th is missing."""
    values = np.where(np.arange(len(times)) == 100, -999, times.hour)
    rows = (
        f"        999;{time};    3;{value:6.1f};eor" for time, value in zip(times.strftime(layout), values, strict=True)
    )
    return "\r\n".join([f"STATIONS_ID;MESS_DATUM;QN_9;{column};eor", *rows, "\x1a"])


def test_dwd_station_file_is_in_utc(tmp_path):
    times = pd.date_range("2023", periods=1460, freq="6h")
    (tmp_path / "produkt_tu_stunde.txt").write_text(station_file(times).replace("-999.0", "0"), newline="")

    year = read_weather(tmp_path / "produkt_tu_stunde.txt", utc_offset_h=1).hours["temperature_c"]

    assert (year["2023-07-01 13:00"], year.mean()) == (12, pytest.approx(9, abs=0.01))


@pytest.mark.parametrize(("year", "at_noon"), [(2023, 11), (1999, 12)])
def test_dwd_zip_of_minutes_gives_its_only_whole_year(tmp_path, year, at_noon):
    times = pd.date_range(f"{year - 1}-12-20 02:10", f"{year + 1}-01-05", freq="3h")
    times = times + pd.Timedelta(hours=at_noon - 11)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("Metadaten_Geographie_00999.txt", "Stations_id;Stationshoehe")
        archive.writestr("produkt_zehn_min_tu_00999.txt", station_file(times, "TT_10", "%Y%m%d%H%M"))

    found = read_weather(tmp_path / "a.zip", utc_offset_h=1)

    assert found.hours["temperature_c"][f"{year}-07-01 12:00"] == at_noon
    assert f"Its only whole year, {year}, is used" in found.warnings[0]


@pytest.mark.parametrize(
    ("place", "offset_h", "ahead_of_sun_h"),
    [
        pytest.param((-3.70, 40.42), 1, 1, id="Madrid"),
        pytest.param((-1.55, 47.22), 1, 1, id="Nantes"),
        pytest.param((22.27, 60.45), 2, 0, id="Turku"),
        pytest.param((-6.26, 53.35), 0, 0, id="Dublin"),
        pytest.param((147.33, -42.88), 10, 0, id="Hobart"),
        pytest.param((5.92, 51.02), 1, 0, id="Selfkant"),
        pytest.param((6.14, 46.20), 1, 0, id="Geneva"),
        pytest.param((16.37, 48.21), 1, 0, id="Vienna"),
    ],
)
def test_standard_time_is_that_of_the_zone(place, offset_h, ahead_of_sun_h):
    assert (utc_offset_h(*place), clock_ahead_of_sun_h(*place)) == (offset_h, ahead_of_sun_h)


def test_sun_is_highest_at_one_where_the_clock_is_an_hour_ahead():
    by_hour = sunlight(pd.Series([0.5] * 8760), 40, 30, clock_ahead_h=1)["flat"].to_numpy().reshape(365, 24).sum(axis=0)

    assert np.average(np.arange(24) + 0.5, weights=by_hour) == pytest.approx(13)
