"""Mend eastings that name another zone than their system does, and explain why a layer lies in the wrong place."""

import warnings
from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import CRS, Proj, Transformer
from pyproj.aoi import AreaOfInterest
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from gisdata.geometry import WGS84, Bounds, Floats

# A zone's number stands before the six digits of an easting, whose middle is 500 km.
_PREFIX_M = 1_000_000
_MIDDLE_M = 500_000
_LEAST_EASTING_M = 100_000
_MOST_ZONES_OFF = 3
# Norway draws all its land in one zone, up to 650 km from the middle.
_FARTHEST_FROM_MIDDLE_M = 1_000_000
_BEYOND_AREA_DEGREES = 2
_NEAR_DEGREES = 0.15
_GERMAN_NORTHINGS_M = (5_200_000, 6_150_000)
_GERMAN_SYSTEM_OF_PREFIX = {32: 4647, 33: 5650, 2: 31466, 3: 31467, 4: 31468, 5: 31469}
_ZONE_33_AFTER_A_3 = "+proj=tmerc +lon_0=15 +k=0.9996 +x_0=3500000 +ellps=GRS80"
_USUAL_DATUMS = ("ETRS89", "WGS 84")


@dataclass(frozen=True)
class Zone:
    """A zone of UTM or a strip of Gauss-Krüger. `prefix` is its number if its eastings start with that, else 0."""

    system: CRS
    number: int
    width_degrees: int
    prefix: int
    is_utm: bool

    def mended(self, xy: Floats) -> Floats:
        """Return coordinates in this zone, where the eastings leave no doubt about the zone in which they are given.

        An easting such as 32650000 names its zone. One without a prefix is in the system's own zone if that is of UTM.
        Seven digits labelled as UTM, or six as Gauss-Krüger, can be either, and stay as they are.
        """
        with np.errstate(invalid="ignore"):
            prefix, easting = np.divmod(xy[:, 0], _PREFIX_M)
        zones_off = np.where((prefix == 0) & self.is_utm, 0, prefix - self.number)
        wrong = (prefix != self.prefix) & (easting > _LEAST_EASTING_M) & (np.abs(zones_off) <= _MOST_ZONES_OFF)
        if not self.is_utm:
            wrong &= prefix > 0
        if not wrong.any():
            return xy
        projection = Proj(self.system)
        longitude, latitude = projection(easting[wrong] + self.prefix * _PREFIX_M, xy[wrong, 1], inverse=True)
        area = self.system.area_of_use
        if area and not area.south - _BEYOND_AREA_DEGREES < np.median(latitude) < area.north + _BEYOND_AREA_DEGREES:
            return xy  # a northing in the place of the easting also starts with a digit that could be a strip's
        mended = xy.copy()
        mended[wrong] = np.column_stack(projection(longitude + self.width_degrees * zones_off[wrong], latitude))
        return mended

    def holds(self, easting_m: float) -> bool:
        """Tell whether an easting can be one of this zone."""
        farthest_m = _MIDDLE_M if self.prefix else _FARTHEST_FROM_MIDDLE_M
        return abs(easting_m - self.prefix * _PREFIX_M - _MIDDLE_M) <= farthest_m


def zone_of(system: CRS) -> Zone | None:
    """Return the zone of a system, if it is one of UTM or Gauss-Krüger."""
    plane = system.to_2d()
    if plane.is_bound and plane.source_crs:
        plane = plane.source_crs
    conversion = plane.coordinate_operation
    if not conversion or conversion.method_name != "Transverse Mercator":
        return None
    values = {parameter.name: float(parameter.value) for parameter in conversion.params}
    prefix, middle_m = divmod(round(values.get("False easting", 0)), _PREFIX_M)
    meridian = values.get("Longitude of natural origin", 0)
    if middle_m != _MIDDLE_M or plane.axis_info[0].unit_conversion_factor != 1:
        return None
    utm_number = (meridian + 183) / 6
    if values.get("Scale factor at natural origin") == 0.9996 and utm_number % 1 == 0 and prefix in (0, utm_number):
        return Zone(plane, int(utm_number), 6, prefix, is_utm=True)
    for width, its_meridian in ((3, 3 * prefix), (6, 6 * prefix - 3)):
        if prefix and meridian == its_meridian:
            return Zone(plane, prefix, width, prefix, is_utm=False)
    return None


@dataclass(frozen=True)
class Origin:
    """A point amid the coordinates of a file, and the system in which they were read."""

    place: str
    x: float
    y: float
    system: CRS
    section: str | None = None
    """The section of the config that has `crs` and `swap_axes` for the file, if there is one."""
    is_swapped: bool = False
    """Whether `swap_axes` is set."""

    def advice(self, wanted: Bounds) -> str:
        """Say where the file lies, and what would bring it into these bounds in WGS 84."""
        found = _degrees(self.x, self.y, self.system)
        middle = np.reshape(wanted, (2, 2)).mean(axis=0)
        where = f"{self.place} lies at {_position(*found)}, and the rest of the data at {_position(*middle)}."
        near = shapely.box(*wanted).buffer(_NEAR_DEGREES)
        if near.contains(shapely.Point(found)):
            return f"{where} Check that both are of the same place."
        if near.contains(shapely.Point(_degrees(self.y, self.x, self.system))):
            return f"{where} It would fit with its axis order swapped: {self._swap()}. Else {self._assign()}."
        if fitting := self._fitting_system(near):
            return (
                f"{where} It is read as {self.system.name}, in the axis order east, north, and would fit as "
                f"{fitting.name}: {self._assign(fitting.to_string())}."
            )
        return (
            f"{where} If it is of the same place, {self._assign()} (it is read as {self.system.name}), "
            f"or if its axis order is north, east, {self._swap()}."
        )

    def guess(self) -> str:
        """Say what coordinates that do not fit their system look like."""
        given = f"They are such as x = {self.x:.10g}, y = {self.y:.10g}."
        zone = zone_of(self.system)
        if zone and zone.is_utm and zone.number == 33 and self.x // _PREFIX_M == 3:
            return (
                f"{given} If the first 3 stands for zone 33, {self._assign(repr(_ZONE_33_AFTER_A_3))}. "
                f"If it stands for the third strip of Gauss-Krüger, {self._assign('EPSG:31467')}."
            )
        south_m, north_m = _GERMAN_NORTHINGS_M
        if south_m < self.y < north_m and (code := _GERMAN_SYSTEM_OF_PREFIX.get(int(self.x // _PREFIX_M))):
            return f"{given} If that is {CRS.from_epsg(code).name}, {self._assign(f'EPSG:{code}')}."
        fits_swapped = zone.holds(self.y) if zone else abs(self.x) <= 90 and abs(self.y) <= 180
        if fits_swapped or (zone and self.y // _PREFIX_M == zone.number):
            return f"{given} If the axis order is north, east, {self._swap()}. Else {self._assign()}."
        unnamed = " GeoJSON that names none counts as degrees." if self.system.is_geographic else ""
        return f"{given} To mend that, {self._assign()}.{unnamed}"

    def _assign(self, code: str | None = None) -> str:
        if self.section:
            return f"set {self.section}.crs to {code or 'the right coordinate system'}"
        return f"assign {code or 'the right coordinate system'} to it, without reprojecting it"

    def _swap(self) -> str:
        if self.section:
            return f"set {self.section}.swap_axes to {'false' if self.is_swapped else 'true'}"
        return "swap x and y"

    def _fitting_system(self, near: shapely.Polygon) -> CRS | None:
        """Try the systems that are in use there, those on the file's own datum and on the usual ones first."""
        systems = query_crs_info("EPSG", PJType.PROJECTED_CRS, AreaOfInterest(*near.bounds))
        datums = (self.system.name.split(" / ")[0], *_USUAL_DATUMS)
        systems.sort(key=lambda info: ([not info.name.startswith(name) for name in datums], len(info.name)))
        for info in systems:
            try:
                with warnings.catch_warnings(action="ignore"):
                    found = Proj(f"EPSG:{info.code}")(self.x, self.y, inverse=True)
            except ProjError:
                continue
            if near.contains(shapely.Point(found)):
                return CRS.from_epsg(info.code)
        return None


def _degrees(x: float, y: float, system: CRS) -> tuple[float, float]:
    longitude, latitude = Transformer.from_crs(system, WGS84, always_xy=True).transform(x, y)
    return longitude, latitude


def _position(longitude: float, latitude: float) -> str:
    return f"{abs(longitude):.1f} {'W' if longitude < 0 else 'E'}, {abs(latitude):.1f} {'S' if latitude < 0 else 'N'}"
