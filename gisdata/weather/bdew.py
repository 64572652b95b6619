"""The BDEW standard load profiles, as demandlib ships them."""

from collections.abc import Iterable

import pandas as pd
from demandlib import bdew

# BDEW sorts dwellings into classes by the age of the local stock; 11 is the German average.
_BUILDING_CLASS = {"EFH": 11, "MFH": 11}
# The profiles' hourly factors are tabulated for this range only.
_TEMPERATURE_RANGE_C = (-20, 39)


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
    rhythms = pd.DataFrame(index=every_hour)
    for name in sorted(set(names)):
        building = bdew.HeatBuilding(
            every_hour,
            temperature=temperature_c.reindex(every_hour).ffill().clip(*_TEMPERATURE_RANGE_C),
            shlp_type=name,
            building_class=_BUILDING_CLASS.get(name, 0),
            wind_class=0,
        )
        profile = building.get_normalized_bdew_profile()
        rhythms[name] = profile / profile.resample("D").transform("mean") * building.get_weekday_parameters()
    return rhythms.reindex(hours)


def power_profiles(names: Iterable[str], hours: pd.DatetimeIndex, *, southern: bool = False) -> pd.DataFrame:
    """Return a column per BDEW power profile of 2025, with each hour's share of the year.

    Args:
        names: "H25" for households, "G25" for trade or "L25" for farms.
        hours: The hours of a year.
        southern: Shifts the seasons by 26 weeks, for the southern hemisphere.
    """
    dates = hours + pd.Timedelta(weeks=26) if southern else hours
    quarters = pd.date_range(dates[0], dates[-1] + pd.Timedelta(minutes=45), freq="15min")
    every_hour = {
        name: getattr(bdew, name)(quarters).to_numpy().reshape(-1, 4).sum(axis=1) for name in sorted(set(names))
    }
    profiles = pd.DataFrame(every_hour, index=quarters[::4]).reindex(dates).set_axis(hours)
    return profiles / profiles.sum()
