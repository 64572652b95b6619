"""Read a year of hours from a user's table: temperatures, or a measured load."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from gisdata.errors import InputError, listed
from gisdata.formats.tables import Table, first_row, read_table
from gisdata.formats.timestamps import standard_times
from gisdata.geometry import Flags

TIME_COLUMNS = ("time", "timestamp", "datetime", "date", "zeit", "zeitstempel", "datum")
HOURS_PER_YEAR = 8760
MAX_IRRADIANCE_W_PER_M2 = 1500

_KW_PER_UNIT = {"heat_kw": 1, "load_kw": 1, "heat_mw": 1000, "load_mw": 1000}
_KWH_PER_UNIT = {"price_eur_per_kwh": 1, "price_eur_per_mwh": 1000}
_MAX_PRICE_EUR_PER_KWH = 10
_LONGEST_GAP_H = 6
_EXTREME_C = 70


@dataclass(frozen=True)
class HourlyYear:
    """Columns over `hours_of` a year, and what to warn of."""

    hours: pd.DataFrame
    warnings: list[str]


def hours_of(year: int) -> pd.DatetimeIndex:
    """Return the 8,760 hours of a year, which leaves out 29 February."""
    hours = pd.date_range(f"{year}-01-01", f"{year}-12-31 23:00", freq="h", name="time")
    return hours[~_is_leap_day(hours)]


def read_temperature_table(path: Path, *, year: int | None, utc_offset_h: float) -> HourlyYear:
    """Read the columns `time` and `temperature_c`, and `ghi_w_per_m2` if it is there.

    Args:
        year: The calendar year to take, if the table covers more than one.
        utc_offset_h: Hours by which local standard time is ahead of UTC, for times that are given in UTC.
    """
    table = read_table(path, *TIME_COLUMNS)
    table.expect(["temperature_c"])
    values = pd.DataFrame({"temperature_c": _temperature_c(table)})
    if table.text("ghi_w_per_m2").notna().any():
        values["ghi_w_per_m2"] = table.numbers("ghi_w_per_m2", least=-50, most=MAX_IRRADIANCE_W_PER_M2).clip(lower=0)
    return _hourly(table, values, "weather.year", year, utc_offset_h)


def read_load_curve(path: Path, *, year: int | None, utc_offset_h: float) -> HourlyYear:
    """Read `time` and a load as `heat_kw`, and `temperature_c` if it is there."""
    table = read_table(path, *TIME_COLUMNS)
    column = _one_of(table, _KW_PER_UNIT, "load")
    values = pd.DataFrame({"heat_kw": table.numbers(column) * _KW_PER_UNIT[column]})
    if table.text("temperature_c").notna().any():
        values["temperature_c"] = _temperature_c(table)
    curve = _hourly(table, values, "loads.year", year, utc_offset_h)
    if not curve.hours["heat_kw"].any():
        raise InputError(f"{table.place}: {column} is 0 in every hour.\nGive the measured load.")
    given = values["heat_kw"].dropna()
    if given.is_monotonic_increasing and given.nunique() > 365:
        raise InputError(f"{table.place}: {column} never falls, like a meter's count.\nGive each hour's difference.")
    return curve


def read_prices(path: Path, *, year: int | None, utc_offset_h: float) -> HourlyYear:
    """Read `time` and a price as `price_eur_per_kwh`."""
    table = read_table(path, *TIME_COLUMNS)
    column = _one_of(table, _KWH_PER_UNIT, "price")
    most = _MAX_PRICE_EUR_PER_KWH * _KWH_PER_UNIT[column]
    values = pd.DataFrame({"price_eur_per_kwh": table.numbers(column, least=-most, most=most) / _KWH_PER_UNIT[column]})
    return _hourly(table, values, "dispatch.prices_year", year, utc_offset_h)


def _one_of(table: Table, columns: Collection[str], what: str) -> str:
    if column := next((name for name in columns if name in table.cells), None):
        return column
    raise InputError(
        f"{table.place} has no column of the {what}; it has {listed(table.cells.columns)}.\n"
        f"Call it one of {', '.join(columns)}."
    )


def _temperature_c(table: Table) -> "pd.Series[float]":
    is_gap = table.text("temperature_c").str.fullmatch(r"-9999?([.,]0+)?", na=False)  # as weather services mark one
    return table.rows(~is_gap).numbers("temperature_c", least=-_EXTREME_C, most=_EXTREME_C).reindex(is_gap.index)


def _hourly(table: Table, values: pd.DataFrame, year_key: str, year: int | None, utc_offset_h: float) -> HourlyYear:
    """Average to hours, pick twelve months, fill short gaps, and lay the result on a calendar year."""
    if len(values) < 365:
        raise InputError(f"{table.place} has {len(values):,} rows.\nGive a whole year, hour by hour.")
    column = next(name for name in TIME_COLUMNS if name in table.cells)
    times = standard_times(table, column, utc_offset_h=utc_offset_h)
    if (again := times.duplicated()).any():
        row = first_row(again.sort_index())
        raise table.error(
            row,
            f'{column} "{table.text(column)[row]}" stands twice',
            "Give date and hour in one column, and each time once. Summer time is understood if both its changes show.",
        )
    hours = values.set_axis(pd.DatetimeIndex(times[values.index])).sort_index().resample("h").mean()
    span = _twelve_months(pd.DatetimeIndex(hours.index), table.place, year_key, year)
    hours = hours.reindex(span)

    missing = hours.isna().any(axis=1)
    gap_h = missing.groupby((~missing).cumsum()).transform("sum").where(missing, 0)
    if gap_h.max() > _LONGEST_GAP_H:
        raise InputError(
            f"{table.place} has no values for {gap_h.max():,} hours from {gap_h.idxmax():%Y-%m-%d %H:%M}.\n"
            f"Give a whole year. Gaps of up to {_LONGEST_GAP_H} hours are filled."
        )
    warning = f"{table.place} lacks {missing.sum():,} of the year's hours, which are interpolated."
    filled = hours.interpolate(limit_direction="both").iloc[np.lexsort((span.hour, span.day, span.month))]
    return HourlyYear(filled.set_axis(hours_of(span[len(span) // 2].year)), [warning] if missing.any() else [])


def _twelve_months(hours: pd.DatetimeIndex, place: str, year_key: str, year: int | None) -> pd.DatetimeIndex:
    if year is not None:
        if year not in hours.year:
            raise InputError(f"{place} covers {listed(hours.year.unique())}, not {year}.\nCorrect {year_key}.")
        return hours_of(year)
    if len(hours) > HOURS_PER_YEAR + 3 * 24:
        raise InputError(
            f"{place} covers more than a year, from {hours[0]:%Y-%m-%d} to {hours[-1]:%Y-%m-%d}.\n"
            f"Choose one, as in --set {year_key}={hours[len(hours) // 2].year}."
        )
    span = pd.date_range(hours[0], periods=HOURS_PER_YEAR + 24, freq="h")
    return span[~_is_leap_day(span)][:HOURS_PER_YEAR]


def _is_leap_day(hours: pd.DatetimeIndex) -> Flags:
    return np.asarray((hours.month == 2) & (hours.day == 29))
