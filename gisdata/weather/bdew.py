"""The BDEW standard load profiles, as demandlib ships them."""

from collections.abc import Iterable
from functools import lru_cache

import pandas as pd
from demandlib import bdew

# BDEW sorts dwellings into classes by the age of the local stock; 11 is the German average.
_BUILDING_CLASS = {"EFH": 11, "MFH": 11}
# The profiles' hourly factors are tabulated for this range only.
_TEMPERATURE_RANGE_C = (-20, 39)
# Scenarios and the towns of a batch ask for the same profiles again.
_KEPT_PROFILES = 32


def heat_rhythms(names: Iterable[str], temperature_c: "pd.Series[float]") -> pd.DataFrame:
    """Return a column per heat profile with its factors for the hour and the weekday, whose mean is about 1.

    These are BDEW's standard load profiles for gas. Each day is divided by its own mean, which removes their
    dependence of the daily total on the weather.

    Args:
        names: BDEW's codes, such as "EFH" for houses and "MFH" for blocks of flats.
        temperature_c: Air temperature in °C, indexed by the hours of a year.
    """
    hours = pd.DatetimeIndex(temperature_c.index)
    every_hour = pd.date_range(hours[0], hours[-1], freq="h")
    filled_c = tuple(temperature_c.reindex(every_hour).ffill().clip(*_TEMPERATURE_RANGE_C).tolist())
    rhythms = {name: _heat_rhythm(name, hours[0], filled_c) for name in sorted(set(names))}
    return pd.DataFrame(rhythms, index=every_hour).reindex(hours)


@lru_cache(_KEPT_PROFILES)
def _heat_rhythm(name: str, start: pd.Timestamp, temperature_c: tuple[float, ...]) -> "pd.Series[float]":
    hours = pd.date_range(start, periods=len(temperature_c), freq="h")
    building = bdew.HeatBuilding(
        hours,
        temperature=pd.Series(temperature_c, hours),
        shlp_type=name,
        building_class=_BUILDING_CLASS.get(name, 0),
        wind_class=0,
    )
    profile = building.get_normalized_bdew_profile()
    return pd.Series(profile / profile.resample("D").transform("mean") * building.get_weekday_parameters())


def power_profiles(names: Iterable[str], hours: pd.DatetimeIndex, *, southern: bool = False) -> pd.DataFrame:
    """Return a column per BDEW power profile of 2025, with each hour's share of the year.

    Args:
        names: "H25" for households, "G25" for trade or "L25" for farms.
        hours: The hours of a year.
        southern: Shifts the seasons by 26 weeks, for the southern hemisphere.
    """
    dates = hours + pd.Timedelta(weeks=26) if southern else hours
    every_hour = {name: _power_profile(name, dates[0], dates[-1]) for name in sorted(set(names))}
    profiles = pd.DataFrame(every_hour).reindex(dates).set_axis(hours)
    return profiles / profiles.sum()


@lru_cache(_KEPT_PROFILES)
def _power_profile(name: str, first: pd.Timestamp, last: pd.Timestamp) -> "pd.Series[float]":
    quarters = pd.date_range(first, last + pd.Timedelta(minutes=45), freq="15min")
    return pd.Series(getattr(bdew, name)(quarters).to_numpy().reshape(-1, 4).sum(axis=1), quarters[::4])
