import numpy as np
import pandas as pd
import pytest

from gisdata.errors import InputError
from gisdata.formats.hourly import read_load_curve
from gisdata.formats.table_files import text_table
from gisdata.formats.timestamps import standard_steps
from gisdata.weather.files import read_weather

HOURS = pd.date_range("2023-01-01", periods=8760, freq="h")
VALUES = np.random.default_rng(0).normal(9, 8, 8760).round(1)
STANDARD = HOURS.tz_localize("Etc/GMT-1")
# The year's first, one in summer, and those on which the clocks of Berlin and Hobart change.
SUNDAYS = HOURS[HOURS.day_of_year.isin([1, 85, 92, 183, 274, 302])]
BERLIN = SUNDAYS.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin")


def write(folder, times, values=VALUES, encoding="utf-8", head="", **options):
    text = pd.DataFrame({"time": times, "temperature_c": values}).to_csv(index=False, **options)
    (folder / "weather.csv").write_bytes((head + text).encode(encoding))
    return folder / "weather.csv"


def read(path, **options):
    return read_weather(path, utc_offset_h=1, **options).hours["temperature_c"]


def starts(times):
    table = text_table(pd.DataFrame({"time": times, "heat_kw": 1}).to_csv(index=False), "a.csv", "time")
    return standard_steps(table, utc_offset_h=1)["start"].tolist()


@pytest.mark.parametrize(
    "times",
    [
        pytest.param(SUNDAYS.strftime("%Y-%m-%dT%H:%M"), id="ISO"),
        pytest.param(SUNDAYS.strftime("%d.%m.%y %H:%M"), id="German"),
        pytest.param(SUNDAYS.strftime("%d/%m/%Y %H:%M:%S"), id="British"),
        pytest.param(SUNDAYS.strftime("%m/%d/%Y %I:%M %p"), id="American"),
        pytest.param(SUNDAYS.strftime("%Y%m%d%H"), id="DWD"),
        pytest.param((SUNDAYS - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1), id="spreadsheet serial"),
        pytest.param(BERLIN.tz_localize(None), id="summer time"),
        pytest.param(BERLIN, id="summer time with offsets"),
        pytest.param(SUNDAYS.tz_localize("Etc/GMT-10").tz_convert("Australia/Hobart").tz_localize(None), id="southern"),
        pytest.param(BERLIN.tz_convert("UTC").strftime("%Y-%m-%dT%H:%MZ"), id="UTC"),
    ],
)
def test_times_read_alike_however_they_are_written(times):
    assert starts(times) == SUNDAYS.tolist()


def test_summer_time_is_removed_although_the_double_hour_stands_once():
    clock = BERLIN.tz_localize(None)

    assert starts(clock.drop_duplicates()) == SUNDAYS[~clock.duplicated()].tolist()


def test_gap_on_another_sunday_is_no_summer_time():
    times = SUNDAYS.drop(pd.Timestamp("2023-04-02 02:00"))

    assert starts(times) == times.tolist()


@pytest.mark.parametrize(
    ("head", "row", "legend"),
    [
        ("Latitude (decimal degrees):\t40.4\n\n\ntime,T2m\n", "{:%Y%m%d:%H}10,{}\n", "\nT2m: 2-m air temperature\n"),
        (
            "latitude,longitude,elevation,utc_offset_seconds,timezone\n48,11,500,0,GMT\n\ntime,temperature_2m (°C)\n",
            "{:%Y-%m-%dT%H:%M},{}\n",
            "",
        ),
    ],
    ids=["PVGIS", "Open-Meteo"],
)
def test_series_of_a_service_is_converted_from_utc(tmp_path, head, row, legend):
    rows = map(row.format, HOURS - pd.Timedelta(hours=1), VALUES)
    (tmp_path / "a.csv").write_text(head + "".join(rows) + legend, encoding="utf-8")

    assert read(tmp_path / "a.csv").to_dict() == dict(zip(HOURS, VALUES, strict=True))


def test_german_spreadsheet_with_a_title_and_the_newest_hour_first(tmp_path):
    times = STANDARD.tz_convert("Europe/Berlin").strftime("%d.%m.%Y %H:%M")

    path = write(tmp_path, times[::-1], VALUES[::-1], "utf-16", "Außentemperatur;\n\n", sep=";", decimal=",")

    assert read(path).tolist() == VALUES.tolist()


def test_workbook_with_real_dates(tmp_path):
    pd.DataFrame({"Time": HOURS, "Temperature_C": VALUES}).to_excel(tmp_path / "w.xlsx", index=False)

    assert read(tmp_path / "w.xlsx").tolist() == VALUES.tolist()


def test_leap_day_is_left_out_and_the_year_keeps_its_dates(tmp_path):
    found = read(write(tmp_path, pd.date_range("2024", periods=8784, freq="h"), np.insert(VALUES, 59 * 24, [60] * 24)))

    assert (found.tolist(), str(found.index[59 * 24])) == (VALUES.tolist(), "2024-03-01 00:00:00")


def test_quarter_hours_are_averaged_and_a_heating_year_is_put_in_calendar_order(tmp_path):
    quarters = pd.date_range("2022-10-01", periods=4 * 8760, freq="15min")
    values = np.repeat(np.roll(VALUES, 92 * 24), 4) + np.tile([-1, 1, -2, 2], 8760)

    assert read(write(tmp_path, quarters, values)).to_numpy() == pytest.approx(VALUES)


def test_short_gap_and_a_weather_services_marker_are_interpolated_with_a_warning(tmp_path):
    values = np.where(np.arange(8760) == 5, -999, VALUES)

    year = read_weather(write(tmp_path, HOURS.delete(100), np.delete(values, 100)))

    filled = year.hours["temperature_c"].iloc[[5, 100]].tolist()
    assert filled == pytest.approx([VALUES[[4, 6]].mean(), VALUES[[99, 101]].mean()])
    assert "lacks 2 of the year's hours" in year.warnings[0]


def test_one_of_several_years_has_to_be_chosen(tmp_path):
    path = write(tmp_path, pd.date_range("2022", periods=2 * 8760, freq="h"), np.append(VALUES + 1, VALUES))

    with pytest.raises(InputError, match=r"--set weather\.year=2023"):
        read(path)
    assert read(path, year=2023).tolist() == VALUES.tolist()


@pytest.mark.parametrize(
    ("times", "values", "message"),
    [
        (HOURS[:480], VALUES[:480], "no values for 8,280 hours from 2023-01-21 00:00"),
        (HOURS[:400], VALUES[:400] + 273.15, "row 2: temperature_c is .* not a number from -70 to 70"),
        (HOURS[:400].strftime("%Y-%m-%d"), VALUES[:400], 'row 3: time "2023-01-01" stands twice'),
        ([*HOURS[:399].astype(str), "Summe"], VALUES[:400], 'row 401: time is "Summe"'),
        (HOURS[:24], VALUES[:24], "has 24 rows"),
    ],
)
def test_what_is_no_year_is_named(tmp_path, times, values, message):
    with pytest.raises(InputError, match=message):
        read(write(tmp_path, times, values))


def test_meter_count_is_refused_as_a_load(tmp_path):
    pd.DataFrame({"time": HOURS, "heat_kw": np.arange(8760)}).to_csv(tmp_path / "a.csv", index=False)

    with pytest.raises(InputError, match="never falls"):
        read_load_curve(tmp_path / "a.csv", year=None, utc_offset_h=1)
