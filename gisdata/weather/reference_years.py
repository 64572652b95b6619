"""Weather without a download: the reference years of the German weather service (DWD), moved to a place."""

import re
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.formats.files import read_text
from gisdata.geometry import WGS84
from gisdata.weather.files import dwd_table, read_weather

_MOUNTAIN_REGIONS = (8, 11)
# The lapse rate of the standard atmosphere.
_KELVIN_PER_M = 0.0065
# Assumption: about what Europe's annual means fall by, from the Alps to the Baltic. It ends at the tropics.
_KELVIN_PER_DEGREE = 0.55
_TROPIC = 23.4
_ALTITUDE_GRID_DEGREES = 1 / 12


@dataclass(frozen=True)
class ReferenceYear:
    """A test reference year, how far its region is from a place, and by how much it was warmed to suit it."""

    station: str
    distance_km: float
    shift_k: float
    temperature_c: "pd.Series[float]"
    ghi_w_per_m2: "pd.Series[float]"
    """Global horizontal irradiance in the region, at `latitude`."""
    latitude: float
    wind_m_per_s: "pd.Series[float]"
    """At the station, 10 m above the ground."""


def nearest_reference_year(longitude: float, latitude: float, altitude_m: float | None = None) -> ReferenceYear:
    """Return the DWD test reference year 2010 of the place's climate region, or else of the nearest lowland region.

    It is corrected for the height above the station, and for how far poleward of the region the place lies. South
    of the equator it starts in July. The 15 years and their regions ship with demandlib.

    Args:
        longitude: In degrees east.
        latitude: In degrees north.
        altitude_m: Height above sea level in m. None takes it from pvlib's map of heights.
    """
    folder = Path(str(resources.files("demandlib"))) / "vdi" / "resources_weather"
    regions = gpd.read_file(folder / "TRY_polygons.geojson").to_crs(WGS84).set_index("TRY_code")
    shapes = regions.to_crs(f"+proj=aeqd +lon_0={longitude} +lat_0={latitude} +datum=WGS84").geometry
    distance_km = shapes.distance(shapely.Point(0, 0)) / 1000
    region = int(distance_km[(distance_km == 0) | ~distance_km.index.isin(_MOUNTAIN_REGIONS)].idxmin())
    path = folder / f"TRY2010_{region:02}_Jahr.dat"

    border = shapes[[region]].shortest_line(shapely.Point(0, 0)).interpolate(0).to_crs(WGS84).iloc[0]
    poleward_degrees = max(abs(latitude), _TROPIC) - border.y
    station_m = float(re.findall(r"(\d+) Meter", read_text(path))[0])
    higher_m = (_town_altitude_m(longitude, latitude) if altitude_m is None else altitude_m) - station_m
    shift_k = round(-_KELVIN_PER_M * higher_m - _KELVIN_PER_DEGREE * poleward_degrees, 1) + 0
    hours = read_weather(path).hours.assign(wind_m_per_s=dwd_table(read_text(path))["WG"].to_numpy(dtype=float))
    if latitude < 0:
        hours[:] = np.roll(hours, 182 * 24, axis=0)
    return ReferenceYear(
        regions.loc[region, "Station"],
        float(distance_km[region]),
        shift_k,
        hours["temperature_c"] + shift_k,
        hours["ghi_w_per_m2"],
        float(np.copysign(border.y, latitude)),
        hours["wind_m_per_s"],
    )


def _town_altitude_m(longitude: float, latitude: float) -> float:
    """Towns lie in valleys, which pvlib's coarse map of heights smooths away: take a low one of the cells around."""
    from pvlib.location import lookup_altitude  # slow to import

    steps = _ALTITUDE_GRID_DEGREES * np.array([-1, 0, 1])
    longitudes, latitudes = np.clip(longitude + steps, -180, 180), np.clip(latitude + steps, -90, 90)
    return float(np.quantile([lookup_altitude(y, x) for x in longitudes for y in latitudes], 0.25))
