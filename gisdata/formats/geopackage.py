"""Read and write GeoPackages whose layers follow a schema and carry their QGIS style."""

import errno
import json
import sqlite3
import warnings
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import Transformer

from gisdata.about import ATTRIBUTION, provenance
from gisdata.geometry import WGS84
from gisdata.schemas import Schema
from gisdata.schemas.project import ABOUT
from gisdata.styles.project import Project, View, zipped_project
from gisdata.styles.qml import vector_qml
from gisdata.styles.symbols import Style

_PROJECT_NAME = "plan"
_GEOMETRY_COLUMN = "geom"
# With a fixed date, equal tables give equal bytes, and later stages see that nothing has changed.
_FIXED_DATE = "2000-01-01T00:00:00.000Z"
# A new file needs no journal on the disk: it is flushed once, whole, when it is published.
_WRITE_OPTIONS = {"OGR_CURRENT_DATE": _FIXED_DATE, "OGR_SQLITE_SYNCHRONOUS": "OFF", "OGR_SQLITE_JOURNAL": "MEMORY"}


@dataclass(frozen=True)
class Layer:
    """A table to write. One with geometry has a style."""

    schema: Schema
    table: pd.DataFrame
    style: Style | None = None


def project_of(title: str, layers: Sequence[Layer], frame: gpd.GeoDataFrame) -> Project:
    """Return a project that opens on `frame`, shows every layer, and lists the tables."""
    views = [
        View(each.schema, each.style, visible=bool(each.style), group=None if each.style else "Tables")
        for each in layers
    ]
    west, south, east, north = frame.total_bounds
    margin = 0.05 * max(east - west, north - south) or (0.005 if frame.crs and frame.crs.is_geographic else 500)
    return Project(title, frame.crs, (west - margin, south - margin, east + margin, north + margin), views)


def read_layer(path: Path, schema: Schema) -> gpd.GeoDataFrame:
    """Read a layer or table that `write_geopackage` wrote. What an earlier release lacked of it is empty."""
    try:
        about, _, shapes, arrays = pyogrio.raw.read(path, layer=schema.name, columns=list(schema.columns))
    except DataLayerError:
        if schema.name in pyogrio.list_layers(path)[:, 0]:
            raise
        about, shapes, arrays = {"fields": [], "crs": pyogrio.read_info(path, layer=0)["crs"]}, np.empty(0, object), []
    columns = dict(zip(about["fields"], arrays, strict=True))
    if schema.geometry:
        columns["geometry"] = gpd.array.from_wkb(shapes, crs=about["crs"])
    return schema.table_of(columns, max(map(len, columns.values()), default=0))


def middle_of_layer(path: Path, schema: Schema) -> tuple[float, float]:
    """Return the longitude and latitude around which a layer's features lie."""
    x, y = np.median(pyogrio.read_bounds(path, layer=schema.name)[1][:2], axis=1)
    crs = pyogrio.read_info(path, layer=schema.name)["crs"]
    longitude, latitude = Transformer.from_crs(crs, WGS84, always_xy=True).transform(x, y)
    return float(longitude), float(latitude)


def write_geopackage(
    path: Path,
    layers: Sequence[Layer],
    project: Project | None = None,
    *,
    from_osm: bool = True,
    census_attribution: str | None = None,
) -> None:
    """Write a new GeoPackage with these layers, their default styles, the `about` table and a project."""
    credit = ATTRIBUTION if from_osm else ""
    origin = provenance(from_osm=from_osm)
    if census_attribution:
        credit = f"{credit}; {census_attribution}".removeprefix("; ")
        origin["census_attribution"] = census_attribution
    about = Layer(ABOUT, pd.DataFrame(origin.items(), columns=["key", "value"]))
    try:
        _write_tables(path, [*layers, about], credit)
        with closing(sqlite3.connect(path)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            _require_whole(database, [*layers, about])
            _add_styles(database, layers)
            if project:
                _add_project(database, zipped_project(project, path.name, credit))
    except (DataSourceError, DataLayerError, sqlite3.DatabaseError) as error:
        # GDAL does not pass on the system's error. On a full disk it says, for one, that a table is missing.
        cause = str(error).rpartition("failed: ")[2].strip()
        raise OSError(errno.EIO, f"It could not be written ({cause})", str(path)) from error


def _write_tables(path: Path, layers: Sequence[Layer], credit: str) -> None:
    pyogrio.set_gdal_config_options(_WRITE_OPTIONS)
    warnings.filterwarnings("ignore", "'crs' was not provided")  # schematic coordinates have none
    try:
        for layer in layers:
            spatial = {"GEOMETRY_NAME": _GEOMETRY_COLUMN} if layer.schema.geometry else {}
            pyogrio.write_dataframe(
                layer.schema.conform(layer.table),
                path,
                layer=layer.schema.name,
                driver="GPKG",
                geometry_type=layer.schema.geometry,
                dataset_options={"VERSION": "1.2"},  # older QGIS warns about later versions
                layer_options={"DESCRIPTION": credit, **spatial},
            )
    finally:
        pyogrio.set_gdal_config_options(dict.fromkeys(_WRITE_OPTIONS))


def _require_whole(database: sqlite3.Connection, layers: Sequence[Layer]) -> None:
    """Count the rows of each table and spatial index, since GDAL raises nothing for what fails as it closes a file."""
    for layer in layers:
        row_counts = {layer.schema.name: len(layer.table)}
        if layer.schema.geometry:
            shapes = layer.table["geometry"].to_numpy()
            is_indexed = ~(shapely.is_missing(shapes) | shapely.is_empty(shapes))
            row_counts[f"rtree_{layer.schema.name}_{_GEOMETRY_COLUMN}_rowid"] = int(is_indexed.sum())
        for name, row_count in row_counts.items():
            if database.execute(f'SELECT count(*) FROM "{name}"').fetchone()[0] != row_count:
                raise sqlite3.DatabaseError(f"{name} is cut off")


def _add_styles(database: sqlite3.Connection, layers: Sequence[Layer]) -> None:
    database.execute(
        "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT(256),"
        " f_table_schema TEXT(256), f_table_name TEXT(256), f_geometry_column TEXT(256), styleName TEXT(30),"
        " styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN, description TEXT, owner TEXT(30), ui TEXT(30),"
        " update_time DATETIME)"
    )
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier, last_change, srs_id)"
        " VALUES ('layer_styles', 'attributes', 'layer_styles', ?, 0)",
        (_FIXED_DATE,),
    )
    # QGIS finds a style only if catalog and schema are empty text, not NULL.
    database.executemany(
        "INSERT INTO layer_styles (f_table_catalog, f_table_schema, f_table_name, f_geometry_column, styleName,"
        " styleQML, styleSLD, useAsDefault, description) VALUES ('', '', ?, ?, 'default', ?, '', 1, ?)",
        [
            (layer.schema.name, _GEOMETRY_COLUMN, vector_qml(layer.style, layer.schema.geometry), layer.style.title)
            for layer in layers
            if layer.style and layer.schema.geometry
        ],
    )


def _add_project(database: sqlite3.Connection, content: bytes) -> None:
    database.execute("CREATE TABLE qgis_projects (name TEXT PRIMARY KEY, metadata BLOB, content BLOB)")
    metadata = json.dumps({"last_modified_time": _FIXED_DATE[:19], "last_modified_user": "heatplan"})
    database.execute("INSERT INTO qgis_projects VALUES (?, ?, ?)", (_PROJECT_NAME, metadata, content.hex()))
