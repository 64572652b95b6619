"""Read a year of hourly air temperature and sunlight from a weather file."""

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gisdata.errors import InputError, listed
from gisdata.formats.files import read_text, require_file
from gisdata.formats.hourly import MAX_IRRADIANCE_W_PER_M2, HourlyYear, hours_of, is_hourly_heading, temperature_year
from gisdata.formats.sheets import require_few_bytes
from gisdata.formats.table_files import read_table, text_table
from gisdata.formats.time_columns import TYPICAL_YEAR
from gisdata.formats.workbook_reader import is_workbook
from gisdata.weather import time_zones

# Typical years have no date of their own. They are laid on a year of 365 days, in local standard time.
HOURS = hours_of(TYPICAL_YEAR)
# Air temperature and global horizontal irradiance.
Columns = tuple[Any, Any]
_IN_ZIP = re.compile(r"(?i)(.*/)?(produkt_[^/]*\.txt|[^./][^/]*\.(epw|dat))")


def read_weather(path: Path, *, year: int | None = None, utc_offset_h: float = 0) -> HourlyYear:
    """Read `temperature_c`, and `ghi_w_per_m2` if it is there, from a DWD, EPW or PVGIS file or a table.

    Args:
        year: The calendar year to take from a table that covers more than one.
        utc_offset_h: Hours by which local standard time is ahead of UTC, for a table that names its time zone.
    """
    require_file(path, "weather file")
    require_few_bytes(str(path), path.stat().st_size)
    text = _unzipped(path) if is_workbook(path) else read_text(path)
    if text.lstrip().startswith("LOCATION") and "DATA PERIODS" in text:
        return _typical_year(path, text.strip(), _epw)
    if "time(UTC)" in text and "Latitude" in text:
        return _typical_year(path, text.strip(), _pvgis)
    if "\n***" in text:
        return _typical_year(path, text.strip(), _dwd)
    if not text:
        table = read_table(path, "time", is_heading=is_hourly_heading)
    elif re.search(r"(?i)temp|t2m|mess_datum|datum|date|time|zeit", text[:10_000]):
        table = text_table(_with_zone_in_heading(text), str(path), "time", is_heading=is_hourly_heading)
    else:
        raise _unreadable(path, "its format is not known")
    return temperature_year(table, year=year, utc_offset_h=utc_offset_h)


def _with_zone_in_heading(text: str) -> str:
    """Name the zone in the heading "time" of the services that do not, and cut off PVGIS's legend."""
    if text.startswith("Latitude (decimal degrees)"):  # PVGIS's hourly series
        head, heading, rows = text.partition("\ntime,")
        return head + heading.replace("time", "time (UTC)") + re.split(r"\n\s*\n", rows)[0]
    if open_meteo := re.match(r"latitude,longitude,elevation,utc_offset_seconds.*\n(?:[^,]*,){3}(-?\d+),", text):
        return text.replace("\ntime,", f"\ntime (UTC{round(int(open_meteo[1]) / 3600):+}),", 1)
    return text


def _unzipped(path: Path) -> str:
    """Return the weather file in a zip file as it is downloaded, or nothing for a workbook."""
    if not zipfile.is_zipfile(path):
        return ""
    try:
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if _IN_ZIP.fullmatch(name)]
            if not names:
                return ""
            if len(names) > 1:
                raise InputError(f"{path} holds several weather files: {listed(names)}.\nUnpack it, and name one.")
            size = archive.getinfo(names[0]).file_size
            require_few_bytes(str(path), size)
            with archive.open(names[0]) as file:
                return file.read(size).decode("cp1252", errors="replace").replace("\r\n", "\n")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise _unreadable(path, str(error)) from None


def _typical_year(path: Path, text: str, parse: Callable[[str], Columns]) -> HourlyYear:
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
        "Give a DWD station file or reference year, an EPW file or a PVGIS typical year as downloaded, "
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

    hours, about = read_epw(io.StringIO(text))
    # PVGIS writes UTC, whatever zone its header names.
    if "Irradiance Time Offset" in text or (about["city"], about["data_type"]) == ("unknown", "ECMWF/ERA"):
        return _from_utc(hours, about["longitude"], about["latitude"])
    return hours["temp_air"], hours["ghi"]


def _pvgis(text: str) -> Columns:
    from pvlib.iotools import read_pvgis_tmy

    hours, about = read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")
    return _from_utc(hours, about["inputs"]["longitude"], about["inputs"]["latitude"])


def _from_utc(hours: pd.DataFrame, longitude: float, latitude: float) -> Columns:
    ahead_h = round(time_zones.utc_offset_h(longitude, latitude))
    local = np.roll(hours.reindex(columns=["temp_air", "ghi"]), ahead_h, axis=0)
    return local[:, 0], local[:, 1]
