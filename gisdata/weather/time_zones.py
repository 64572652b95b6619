"""A place's standard time, which is its clock without summer time."""

import math
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import tzfpy

_YEAR = 2025


def utc_offset_h(longitude: float, latitude: float) -> float:
    """Return by how many hours standard time is ahead of UTC, at a place given in degrees east and north."""
    zone = ZoneInfo(tzfpy.get_tz(longitude, latitude) or "UTC")
    offsets = [zone.utcoffset(datetime(_YEAR, month, 15)) or timedelta() for month in (1, 7)]
    return min(offsets) / timedelta(hours=1)


def clock_ahead_of_sun_h(longitude: float, latitude: float) -> int:
    """Return by how many whole hours standard time is ahead of solar time. Less than 40 minutes count as none."""
    ahead_h = (utc_offset_h(longitude, latitude) - longitude / 15 + 12) % 24 - 12
    return math.trunc(ahead_h + math.copysign(1 / 3, ahead_h))
