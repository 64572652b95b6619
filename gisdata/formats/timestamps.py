"""Read a table's column of times, and bring it to local standard time."""

import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.tables import Table, first_row

_HOUR = pd.Timedelta(hours=1)
_DATES = {
    "ymd": r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
    "packed": r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
    "dmy": r"(?P<day>\d\d?)[-/.] ?(?P<month>\d\d?)[-/.] ?(?P<year>\d{4}|\d\d)(?!\d)",
    "mdy": r"(?P<month>\d\d?)[-/](?P<day>\d\d?)[-/](?P<year>\d{4}|\d\d)(?!\d)",
}
_CLOCK = (
    r"(?:[t\s,:]*(?P<hour>\d\d?)(?:[:.]?(?P<minute>\d\d)(?::?(?P<second>\d\d(?:\.\d+)?))?)?)?\s*(?P<half>[ap]m)?"
    r"\s*(?P<utc>z|utc|gmt)?(?:(?P<sign>[+-])(?P<offset>\d\d):?(?P<offset_minutes>\d\d)?)?"
)
_SPREADSHEET_DAY_ZERO = pd.Timestamp("1899-12-30")


def standard_times(table: Table, column: str, *, utc_offset_h: float) -> "pd.Series[pd.Timestamp]":
    """Return each row's time without summer time. Times in UTC are moved ahead by `utc_offset_h`."""
    text = table.text(column).str.lower()
    if text.str.fullmatch(r"\d{5}([.,]\d+)?").all():
        days = pd.to_timedelta(text.str.replace(",", ".").astype(float), unit="D")
        return _without_summer_time((_SPREADSHEET_DAY_ZERO + days).dt.round("min"))
    # In a whole year a day beyond the 12th shows which number is the month.
    readings = [_read(text, date) for date in _DATES.values()]
    clock, offset = max(readings, key=lambda reading: reading[0].count())
    if clock.isna().any():
        row = first_row(clock.isna())
        cause = f'{column} is "{table.text(column).fillna("")[row]}", which is not a time like the others'
        raise table.error(row, cause, "Write each as in 2024-01-31 13:00.")
    if offset.isna().all():
        return _without_summer_time(clock)
    if offset.isna().any():
        raise InputError(f"{table.place}: only some times name their time zone.\nWrite them all alike.")
    standard = offset.min() if offset.any() else utc_offset_h * _HOUR
    times: pd.Series[pd.Timestamp] = clock - offset + standard
    return times


def _read(text: "pd.Series[str]", date: str) -> tuple["pd.Series[pd.Timestamp]", "pd.Series[pd.Timedelta]"]:
    """Return the time on the clock, in which 24:00 is the next midnight, and its offset from UTC if it has one."""
    parts = text.str.extract(f"^{date}{_CLOCK}$")
    numbers = parts.drop(columns=["half", "utc", "sign"]).astype("float64")
    numbers.loc[numbers["year"] < 100, "year"] += 2000
    hour = numbers["hour"].mask(parts["half"].notna(), numbers["hour"] % 12 + parts["half"].map({"am": 0, "pm": 12}))
    minutes = 60 * hour.fillna(0) + numbers["minute"].fillna(0) + numbers["second"].fillna(0) / 60
    day = pd.to_datetime(numbers[["year", "month", "day"]], errors="coerce")
    clock = day + pd.to_timedelta(minutes.round().where(minutes <= 24 * 60), unit="min")
    offset = (60 * numbers["offset"] + numbers["offset_minutes"].fillna(0)) * np.where(parts["sign"].isin(["-"]), -1, 1)
    return clock, pd.to_timedelta(offset.mask(offset.isna() & parts["utc"].notna(), 0), unit="min")


def _without_summer_time(clock: "pd.Series[pd.Timestamp]") -> "pd.Series[pd.Timestamp]":
    """Undo a clock that skips an hour of a weekend night in spring, and repeats one in autumn."""
    if clock.iloc[0] > clock.iloc[-1]:
        return _without_summer_time(clock[::-1])
    change = (clock.diff() - clock.diff().median()) / _HOUR
    may_change = (clock.dt.day_of_week >= 5) & clock.dt.month.isin([3, 4, 9, 10, 11]) & ~clock.dt.hour.between(5, 22)
    jumps = change.where(may_change & change.isin([1, -1]), 0)
    turns = jumps[jumps != 0].to_numpy()
    if len(turns) < 2 or (turns[1:] == turns[:-1]).any():
        return clock
    offset_h = jumps.cumsum()
    times: pd.Series[pd.Timestamp] = clock - pd.to_timedelta(offset_h - offset_h.min(), unit="h")
    return times
