"""The BDEW standard load profiles, as demandlib ships them."""

from collections.abc import Iterable

import pandas as pd
from demandlib import bdew

# BDEW sorts dwellings into classes by the age of the local stock; 11 is the German average.
_BUILDING_CLASS = {"EFH": 11, "MFH": 11}
# The profiles' hourly factors are tabulated for this range only.
_TEMPERATURE_RANGE_C = (-20, 39)


def heat_profiles(names: Iterable[str], temperature_c: "pd.Series[float]") -> pd.DataFrame:
    """Return a column per heat profile, hot water included, with each hour's share of the year."""
    profiles = pd.DataFrame(index=temperature_c.index)
    for name in sorted(set(names)):
        building = bdew.HeatBuilding(
            temperature_c.index.rename(None),
            temperature=temperature_c.clip(*_TEMPERATURE_RANGE_C),
            shlp_type=name,
            building_class=_BUILDING_CLASS.get(name, 0),
            wind_class=0,
        )
        profiles[name] = building.get_normalized_bdew_profile().to_numpy()
    return profiles / profiles.sum()


def power_profiles(names: Iterable[str], hours: pd.DatetimeIndex) -> pd.DataFrame:
    """Return a column per power profile of 2025, with each hour's share of the year."""
    quarters = pd.date_range(hours[0], periods=4 * len(hours), freq="15min")
    profiles = pd.DataFrame(
        {name: getattr(bdew, name)(quarters).to_numpy().reshape(-1, 4).sum(axis=1) for name in sorted(set(names))},
        index=hours,
    )
    return profiles / profiles.sum()
