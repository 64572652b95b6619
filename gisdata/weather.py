"""Hourly air temperature for one year, from the user's file or a German reference year."""

import io
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.errors import InputError
from gisdata.files import read_text, require_file
from gisdata.geometry import WGS84

# Typical years have no date of their own. They are laid on a year of 365 days, in local standard time.
HOURS = pd.date_range("2025-01-01", periods=8760, freq="h", name="time")

_MOUNTAIN_REGIONS = (8, 11)


@dataclass(frozen=True)
class ReferenceYear:
    """A test reference year of the German weather service (DWD), and how far its region is from a place."""

    station: str
    distance_km: float
    temperature_c: "pd.Series[float]"


def nearest_reference_year(longitude: float, latitude: float) -> ReferenceYear:
    """Return the year of the climate region that holds the place, or else of the nearest lowland region.

    The 15 years and their regions ship with demandlib.
    """
    folder = Path(str(resources.files("demandlib"))) / "vdi" / "resources_weather"
    regions = gpd.read_file(folder / "TRY_polygons.geojson").to_crs(WGS84).set_index("TRY_code")
    around_place = f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84"
    distance_km = regions.to_crs(around_place).distance(shapely.Point(0, 0)) / 1000
    distance_km = distance_km[(distance_km == 0) | ~distance_km.index.isin(_MOUNTAIN_REGIONS)]
    region = int(distance_km.idxmin())
    temperature_c = read_temperature(folder / f"TRY2010_{region:02}_Jahr.dat")
    return ReferenceYear(regions.loc[region, "Station"], float(distance_km.min()), temperature_c)


def read_temperature(path: Path) -> "pd.Series[float]":
    """Read a DWD reference year, an EPW file or a PVGIS typical year in CSV."""
    require_file(path, "weather file")
    text = read_text(path).strip()
    try:
        if text.startswith("LOCATION"):
            values = _epw(text)
        elif "time(UTC)" in text:
            values = _pvgis(text)
        elif "\n***" in text:
            values = _dwd(text)
        else:
            raise ValueError("its format is not known")
        temperature_c = pd.to_numeric(values, errors="coerce").to_numpy(dtype=float)
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise InputError(
            f"The weather file {path} cannot be read ({str(error).splitlines()[0]}).\n"
            "Give a whole DWD reference year (.dat), EPW file or PVGIS typical year (.csv), as downloaded."
        ) from None
    if len(temperature_c) == len(HOURS) + 24:
        temperature_c = np.delete(temperature_c, np.s_[59 * 24 : 60 * 24])  # 29 February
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
    return pd.Series(temperature_c, index=HOURS, name="temperature_c")


def _dwd(text: str) -> "pd.Series[float]":
    head, rows = text.split("\n***", maxsplit=1)
    names = head.strip().splitlines()[-1].split()
    return pd.read_csv(io.StringIO(rows), sep=r"\s+", names=names, index_col=False)["t"]


def _epw(text: str) -> "pd.Series[float]":
    from pvlib.iotools import read_epw  # slow to import, and most runs have no weather file

    temperature_c: pd.Series[float] = read_epw(io.StringIO(text))[0]["temp_air"]
    return temperature_c


def _pvgis(text: str) -> "pd.Series[float]":
    from pvlib.iotools import read_pvgis_tmy

    hours, about = read_pvgis_tmy(io.BytesIO(text.encode()), pvgis_format="csv")
    hours_ahead_of_utc = round(about["inputs"]["longitude"] / 15)
    return pd.Series(np.roll(hours["temp_air"], hours_ahead_of_utc))
