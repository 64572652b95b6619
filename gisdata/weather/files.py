"""Read a year of hourly air temperature and sunlight from a weather file."""

import io
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.files import read_text, require_file
from gisdata.formats.hourly import MAX_IRRADIANCE_W_PER_M2, HourlyYear, hours_of, read_temperature_table
from gisdata.formats.workbook_reader import is_workbook

# Typical years have no date of their own. They are laid on a year of 365 days, in local standard time.
HOURS = hours_of(2025)
# Air temperature and global horizontal irradiance.
Columns = tuple[Any, Any]


def utc_offset_h(longitude: float) -> int:
    """Return how far local standard time is ahead of UTC, going by the sun.

    Central European time reaches farther west than its zone, over the Rhineland and the Low Countries.
    """
    return 1 if 2 <= longitude < 7.5 else round(longitude / 15)


def read_weather(path: Path, *, year: int | None = None, longitude: float = 0) -> HourlyYear:
    """Read `temperature_c`, and `ghi_w_per_m2` if it is there, from a DWD, EPW or PVGIS file or a table.

    Args:
        year: The calendar year to take from a table that covers more than one.
        longitude: In degrees east. It gives the time zone for a table in UTC.
    """
    require_file(path, "weather file")
    text = "" if is_workbook(path) else read_text(path).strip()
    if text.startswith("LOCATION") and "DATA PERIODS" in text:
        parse = _epw
    elif "time(UTC)" in text:
        parse = _pvgis
    elif "\n***" in text:
        parse = _dwd
    elif not text or "temp" in text[:10_000].lower():
        return read_temperature_table(path, year=year, utc_offset_h=utc_offset_h(longitude))
    else:
        raise _unreadable(path, "its format is not known")
    try:
        hours = np.column_stack([pd.to_numeric(column, errors="coerce") for column in parse(text)]).astype(float)
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise _unreadable(path, str(error).splitlines()[0]) from None
    if len(hours) == len(HOURS) + 24:
        hours = np.delete(hours, np.s_[59 * 24 : 60 * 24], axis=0)  # 29 February
    temperature_c, ghi = hours.T
    if len(temperature_c) != len(HOURS):
        raise InputError(
            f"The weather file {path} has {len(temperature_c):,} hours, and a year has 8,760.\nGive a whole year."
        )
    wrong = np.flatnonzero(~(np.abs(temperature_c) < 70))
    if len(wrong):
        raise InputError(
            f"The weather file {path} has no valid temperature for hour {wrong[0] + 1:,} of the year.\n"
            "Fill the gap, in degrees Celsius."
        )
    sunlight = {"ghi_w_per_m2": ghi} if ghi.any() and ((ghi >= 0) & (ghi <= MAX_IRRADIANCE_W_PER_M2)).all() else {}
    return HourlyYear(pd.DataFrame({"temperature_c": temperature_c} | sunlight, index=HOURS), [])


def _unreadable(path: Path, cause: str) -> InputError:
    return InputError(
        f"The weather file {path} cannot be read ({cause}).\n"
        "Give a whole DWD reference year (.dat), EPW file or PVGIS typical year (.csv) as downloaded, "
        "or a table with the columns time and temperature_c."
    )


def dwd_table(text: str) -> pd.DataFrame:
    """Return the columns of a DWD reference year by their own names."""
    head, rows = text.split("\n***", maxsplit=1)
    names = head.strip().splitlines()[-1].split()
    return pd.read_csv(io.StringIO(rows), sep=r"\s+", names=names, index_col=False)


def _dwd(text: str) -> Columns:
    hours = dwd_table(text)
    sunlight = hours.reindex(columns=["B", "D"]).apply(pd.to_numeric, errors="coerce")
    return hours["t"], sunlight["B"] + sunlight["D"]  # beam and diffuse


def _epw(text: str) -> Columns:
    from pvlib.iotools import read_epw  # slow to import, and most runs have no weather file

    hours = read_epw(io.StringIO(text))[0]
    return hours["temp_air"], hours["ghi"]


def _pvgis(text: str) -> Columns:
    from pvlib.iotools import read_pvgis_tmy

    hours, about = read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")
    local = np.roll(hours.reindex(columns=["temp_air", "ghi"]), utc_offset_h(about["inputs"]["longitude"]), axis=0)
    return local[:, 0], local[:, 1]
