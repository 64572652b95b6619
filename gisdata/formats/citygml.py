"""Read the buildings of CityGML. GDAL's reader takes another line for their shape, or none."""

import re
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from gisdata.errors import InputError
from gisdata.formats.layer_sources import ZIP_ERRORS, CityModel

_ELEMENT_OF_COLUMN = {
    "use": "function",
    "storeys": "storeysAboveGround",
    "year_built": "yearOfConstruction",
    "measured_height": "measuredHeight",
}
_ADDRESS_ELEMENTS = {
    "street": "ThoroughfareName",
    "house_number": "ThoroughfareNumber",
    "postcode": "PostalCodeNumber",
    "town": "LocalityName",
}
# The German surveyors' names of their systems, and the EPSG code to which the zone's number is added.
_GERMAN_SYSTEMS = {r"ETRS89_UTM(3[23])": 25800, r"DE_DHDN_3GK([2-5])": 31464}


def read_city_model(model: CityModel) -> gpd.GeoDataFrame:
    """Return a row for each address of each building, with the faces of all its parts."""
    rows: list[dict[str, Any]] = []
    systems: set[str] = set()
    for tile in model.tiles:
        try:
            with tile.opened() as file:
                rows += _rows(file, systems)
        except (ElementTree.ParseError, ValueError, *ZIP_ERRORS) as error:
            raise InputError(f"{tile.name} cannot be read as CityGML ({error}).\nDownload it again.") from None
    found = {_system(name) for name in systems} - {None}
    if len(found) > 1:
        raise InputError(
            f"The tiles beside {model.tiles[0].name} are in several coordinate systems.\nGive those of one."
        )
    columns = ["gml_id", *_ELEMENT_OF_COLUMN, *_ADDRESS_ELEMENTS, "geometry"]
    return gpd.GeoDataFrame(rows, columns=columns, geometry="geometry", crs=next(iter(found), None))


def _rows(file: IO[bytes], systems: set[str]) -> Iterator[dict[str, Any]]:
    """Yield the rows of a tile, and add the names of its coordinate systems to `systems`."""
    for _, element in ElementTree.iterparse(file):
        if name := element.get("srsName"):
            systems.add(name)
        if element.tag.endswith("}Building"):
            row: dict[str, Any] = _texts(element, _ELEMENT_OF_COLUMN)
            row["gml_id"] = next((value for key, value in element.items() if key.endswith("}id")), None)
            row["geometry"] = _faces(element)
            addresses = [_texts(found, _ADDRESS_ELEMENTS) for found in element.iterfind(".//{*}Address")]
            # The parts of a building often repeat its address.
            for address in dict.fromkeys(tuple(address.items()) for address in addresses or [{}]):
                yield row | dict(address)
        if element.tag.endswith("Member") and not element.tag.startswith("{http://www.opengis.net/gml"):
            element.clear()


def _texts(element: ElementTree.Element, names: dict[str, str]) -> dict[str, str | None]:
    return {column: element.findtext(f".//{{*}}{name}") for column, name in names.items()}


def _faces(building: ElementTree.Element) -> shapely.MultiPolygon:
    faces = []
    for polygon in (*building.iterfind(".//{*}Polygon"), *building.iterfind(".//{*}Triangle")):
        rings = [_corners(ring) for ring in polygon.iterfind(".//{*}LinearRing")]
        if rings and min(map(len, rings)) > 2:
            faces.append(shapely.Polygon(rings[0], rings[1:]))
    return shapely.MultiPolygon(faces)


def _corners(ring: ElementTree.Element) -> Any:
    numbers = " ".join(ring.itertext()).replace(",", " ").split()
    return np.array(numbers, dtype=float).reshape(-1, 3)


def _system(name: str) -> CRS | None:
    for pattern, first_code in _GERMAN_SYSTEMS.items():
        if zone := re.search(pattern, name):
            return CRS.from_epsg(first_code + int(zone[1]))
    try:
        return CRS.from_user_input(name).to_2d()
    except CRSError:
        return None
