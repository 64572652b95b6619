from datetime import date, time, timedelta

import numpy as np
import pandas as pd
import pytest

from gisdata.errors import InputError
from gisdata.formats import hourly_columns
from gisdata.formats.hourly import is_hourly_heading, read_load_curve
from gisdata.formats.table_files import text_table
from gisdata.formats.tables import Table
from gisdata.formats.timestamps import standard_steps

STARTS = pd.date_range("2023-01-12", periods=48, freq="h")
ENDS = STARTS + pd.Timedelta(hours=1)
DAY = STARTS.strftime("%d.%m.%Y")
FROM = STARTS.strftime("%H:%M")
TO = ENDS.strftime("%H:%M")
UTC = STARTS - pd.Timedelta(hours=1)


def table_of(text):
    return text_table(text, "a.csv", is_heading=is_hourly_heading)


def starts(columns):
    table = table_of(pd.DataFrame(columns).assign(heat_kw=1).to_csv(sep=";", index=False))
    return standard_steps(table, utc_offset_h=1, is_metered=True)["start"].tolist()


@pytest.mark.parametrize(
    "columns",
    [
        {"Datum": DAY, "Zeit": FROM},
        {"Uhrzeit": FROM + " Uhr", "Tag": STARTS.strftime("%a, %d.%m.%Y")},
        {"Date": STARTS.strftime("%m/%d/%Y"), "Time": STARTS.strftime("%I:%M %p")},
        {"Datum": DAY.where(STARTS.hour == 0), "Zeit": STARTS.strftime("%H.%M")},
        {"Datum": DAY, "Zeit": TO.str.replace("00:00", "24:00")},
        {"Datum": ENDS.strftime("%d.%m.%Y"), "Zeit": TO},
        {"Datum": DAY, "Stunde": STARTS.hour + 1},
        {"date": STARTS.normalize().strftime("%Y-%m-%d %H:%M:%S"), "hour": STARTS.hour},
        {"Datum": STARTS.strftime("%Y%m%d"), "Zeit": STARTS.hour * 100},
        {"Datum": 44938 + np.arange(48) // 24, "Zeit": STARTS.hour / 24},
        {"Jahr": STARTS.year, "Monat": STARTS.month, "Tag": STARTS.day, "Stunde": STARTS.hour},
        {"Datum": DAY, "bis": TO, "von": FROM},
        {"Date": STARTS.strftime("%d/%m/%Y"), "Heure": STARTS.strftime("%Hh%M")},
        {"Fecha": STARTS.strftime("%d/%m/%Y"), "Hora": STARTS.hour + 1},
        {"Year": UTC.year, "Month": UTC.month, "Day": UTC.day, "Time": UTC.strftime("%H:%M"), "Time zone": "UTC"},
        {"Zeit": ENDS, "Zeitzone": "UTC+2"},
        {"Datum": DAY, "Zeitraum": FROM + " - " + TO},
        {"Zeitraum": DAY + " " + FROM + "-" + TO},
        {"Datum von": STARTS, "Datum bis": ENDS},
        {"Ende": ENDS},
        {"Stunde": np.arange(1, 49), "Datum": DAY},
        {"Stunde": np.arange(1, 49), "Datum": DAY, "Uhrzeit": FROM},
        {"Date": STARTS.strftime("%d-Jan-%Y"), "Time": FROM},
        {"Zeit (UTC)": UTC},
        {"MESS_DATUM": UTC.strftime("%Y%m%d%H")},
        {"Zeitstempel": DAY + " " + FROM + " MEZ"},
        {"time": ENDS.strftime("%Y-%m-%dT%H:%M+02:00")},
    ],
    ids=" ".join,
)
def test_steps_start_alike_however_their_times_are_written(columns):
    assert starts(columns) == STARTS.tolist()


@pytest.mark.parametrize("midnight", [timedelta(days=1), date(1900, 1, 1)])
def test_cells_of_dates_and_times_with_24_o_clock(midnight):
    clock = [time(hour) if hour else midnight for hour in ENDS.hour]
    cells = pd.DataFrame({"datum": STARTS.date, "zeit": clock}, dtype=object)

    assert standard_steps(Table(cells, ""), utc_offset_h=1)["start"].tolist() == STARTS.tolist()


def test_hours_are_counted_through_days_of_23_and_25_hours():
    standard = pd.date_range("2023-03-25", "2023-10-31", freq="h", inclusive="left")
    days = pd.Series(standard.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").date)

    assert starts({"Datum": days, "Stunde": days.groupby(days).cumcount() + 1}) == standard.tolist()


def test_hours_of_the_year_need_no_date():
    assert starts({"Stunde": [1, 2, 3]}) == pd.date_range("2025", periods=3, freq="h").tolist()


@pytest.mark.parametrize(
    ("text", "column", "factor", "is_energy"),
    [
        ("Zeit;Leistung [MW];Vorlauf [°C];Durchfluss [m³/h]\n1;2;3;4", "leistung_[mw]", 1000, False),
        ("Zeit;Wärmelast;Status\n1;2;W", "wärmelast", 1, False),
        ("Zeit;Netz Nord\n;MWh\n1;2", "netz_nord", 1000, True),
        ("Zeit;kWh\n1;2", "kwh", 1, True),
        ("Zeit;Strom kW;Gas kW;Wärme in kWh/h\n1;2;3;4", "wärme_in_kwh/h", 1, False),
    ],
)
def test_load_is_found_with_its_unit(text, column, factor, is_energy):
    assert hourly_columns.load(table_of(text)) == hourly_columns.Load(column, factor, is_energy)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Zeit;Kessel 1 [kW];Kessel 2 [kW]\n1;2;3", "several columns that may be the load: Kessel 1"),
        ("Zeit;Stromlast [kW]\n1;2", "no column of the load"),
    ],
)
def test_load_is_not_guessed(text, message):
    with pytest.raises(InputError, match=message):
        hourly_columns.load(table_of(text))


def test_year_of_heat_per_step_from_a_meter_that_changes_to_quarter_hours(tmp_path):
    hours = pd.date_range("2023-01-01 01:00", "2023-12-30", freq="h")
    quarters = pd.date_range("2023-12-30 00:15", "2024-01-01", freq="15min")
    ends = hours.append(quarters)
    columns = {"Datum": ends.date, "Zeit": ends.time, "Wärme [MWh]": [2] * len(hours) + [0.5] * len(quarters)}
    pd.DataFrame(columns).assign(Außentemperatur=4).to_csv(tmp_path / "a.csv", index=False)

    curve = read_load_curve(tmp_path / "a.csv", year=None, utc_offset_h=1)

    assert curve.hours.drop_duplicates().to_dict("records") == [{"heat_kw": 2000, "temperature_c": 4}]
    assert (len(curve.hours), curve.warnings) == (8760, [])
