"""Read a table of what the town knows about its buildings."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.errors import InputError, listed
from gisdata.formats import notation
from gisdata.formats.table_files import NoHeaderError, read_table
from gisdata.formats.tables import Table
from gisdata.formats.vector_files import Warn, to_wgs84
from gisdata.geometry import WGS84
from gisdata.own.address_columns import holds_addresses, is_address_heading
from gisdata.own.addresses import read_addresses
from gisdata.own.amount_columns import NAMED_AMOUNTS, is_amount_heading
from gisdata.own.attributes import ATTRIBUTE_COLUMNS, read_attributes
from gisdata.own.column_report import NOT_READ
from gisdata.own.settings import BuildingData
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_COLUMNS = ATTRIBUTE_COLUMNS | {
    "longitude": ("lon", "lng", "längengrad"),
    "latitude": ("lat", "breitengrad"),
    "x": ("easting", "rechtswert", "ostwert"),
    "y": ("northing", "hochwert", "nordwert"),
    "group": ("gruppe", "gruppen_id", "gruppen_nr", "cluster", "cluster_id", "cluster_nr", "aggregat", "baublock"),
}
_KEYS = ("building_id", "address", "street", "x", "longitude", "house_number")


@dataclass(frozen=True)
class BuildingTable:
    """A user's table about buildings."""

    rows: gpd.GeoDataFrame
    """`schemas.BUILDING_DATA` in WGS 84, by the row's number. A row without coordinates has no geometry."""
    readings: pd.DataFrame
    """`schemas.READINGS`, not yet converted."""
    columns: pd.DataFrame
    """`schemas.COLUMN_REPORT`."""
    warnings: list[str]
    is_sum: "pd.Series[bool]"
    """The rows that are labelled as a sum or a mean."""
    groups: "pd.Series[str]"
    """The group and year of each row that names a group."""


def read_building_data(path: Path, settings: BuildingData) -> BuildingTable:
    """Read the rows, and the amounts in them."""
    table = _table(path, settings)
    attributes = read_attributes(table, _COLUMNS, settings, "building_data")
    if not attributes.names.keys() & _KEYS:
        unread = attributes.columns.loc[attributes.columns["read_as"] == NOT_READ, "name"]
        addresses = [name for name in unread if name in table.single_columns() and holds_addresses(table, name)]
        if len(addresses) == 1:
            settings = settings.model_copy(update={"columns": settings.columns | {"address": addresses[0]}})
            attributes = read_attributes(table, _COLUMNS, settings, "building_data")
    names = attributes.names
    for first, second in (("x", "y"), ("longitude", "latitude")):
        if (first in names) != (second in names):
            raise InputError(f"{table.place} has only one of the columns {first} and {second}.\nAdd the other.")
    has_values = len(attributes.readings) or attributes.rows[list(schemas.DESCRIPTION)].notna().any(axis=None)
    if not (names.keys() & _KEYS and has_values):
        raise InputError(
            "".join(f"{warning}\n" for warning in attributes.warnings)
            + f"{table.place} has the columns {listed(map(table.title, table.cells.columns), 30)}. It needs one that "
            "tells the building (building_id, address, or coordinates), and one with a value (such as "
            "heat_demand_kwh, fuel_kwh, year_built, heating or connection).\n"
            "Say which is which, as in --set building_data.columns.address=NAME "
            "or --set building_data.columns.heat_demand_kwh=NAME."
        )
    rows = attributes.rows.join(read_addresses(table, names)).assign(
        row=f"{path.name}, row " + table.cells.index.to_series().astype(TEXT),
        building_id=table.ids(names.get("building_id", ""), required=False),
    )
    warnings = list(attributes.warnings)
    points = _points(table, names, settings, warnings.append)
    located = schemas.BUILDING_DATA.conform(gpd.GeoDataFrame(rows, geometry=points))
    groups = table.ids(names.get("group", ""), required=False) + " " + rows["year"].astype(TEXT).fillna("")
    is_sum = _is_sum(table, rows)
    return BuildingTable(
        located.set_axis(rows.index), attributes.readings, attributes.columns, warnings, is_sum, groups.dropna()
    )


def _table(path: Path, settings: BuildingData) -> Table:
    """Find the header by the columns that tell the building, or else by those of the amounts."""
    headings = [*settings.columns.values(), *_KEYS, *(name for key in _KEYS for name in _COLUMNS[key])]
    try:
        return read_table(path, *headings, sheet=settings.sheet, is_heading=is_address_heading)
    except NoHeaderError:
        return read_table(path, *headings, *NAMED_AMOUNTS, sheet=settings.sheet, is_heading=is_amount_heading)


def _is_sum(table: Table, rows: pd.DataFrame) -> "pd.Series[bool]":
    """The label fills any cell, or it starts or ends the id or address."""
    in_key = rf"^\W*{notation.SUM_OR_MEAN}\b|\b{notation.SUM_OR_MEAN}\W*$"
    marks = [rows[name].str.contains(in_key, case=False, na=False) for name in ("building_id", *schemas.ADDRESS)]
    marks += [
        table.text(name).str.fullmatch(notation.SUM_OR_MEAN, case=False, na=False) for name in table.single_columns()
    ]
    return pd.concat(marks, axis=1).astype(bool).any(axis=1)


def _points(table: Table, names: Mapping[str, str], settings: BuildingData, warn: Warn) -> gpd.GeoSeries:
    pair = ("longitude", "latitude") if "longitude" in names else ("x", "y")
    xy = pd.DataFrame({axis: table.numbers(names.get(axis, ""), least=-1e8, most=1e8) for axis in pair})
    given = xy[xy.notna().all(axis=1)]
    crs = WGS84 if "longitude" in names or not len(given) else settings.crs
    if not crs:
        in_metres = (given.abs() > [180, 90]).any(axis=1)
        cause = f"{names['x']} and {names['y']} are not degrees, and their coordinate system is unknown"
        table.refuse(in_metres, cause, "Name it, as in --set building_data.crs=EPSG:25832.")
    points = gpd.GeoDataFrame(geometry=shapely.points(given.to_numpy()), index=given.index)
    return to_wgs84(points, crs or WGS84, table, warn).geometry.reindex(xy.index)
