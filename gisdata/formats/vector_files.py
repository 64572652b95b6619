"""Open a layer of a user's vector file: GeoPackage, shapefile, GeoJSON and whatever else GDAL reads."""

import codecs
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
from pyproj import CRS
from pyproj.exceptions import CRSError

from gisdata.errors import InputError, listed
from gisdata.formats.files import require_file
from gisdata.formats.tables import Table, tidy_name
from gisdata.geometry import WGS84

_UNREADABLE = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)
# This encoding keeps every byte, so that text can be decoded afterwards.
_BYTES = "ISO-8859-1"
# The values of a .dbf file's 30th byte that name no code page, or Windows' western one.
_NO_CODE_PAGE = (b"\x00", b"\x03", b"\x57")
_DEGREES = np.array([180, 90, 180, 90])


def layer_names(path: Path, what: str) -> dict[str, str | None]:
    """Return the geometry type of each layer, and None for a table. `what` is the file's role."""
    require_file(path, what)
    try:
        with warnings.catch_warnings(action="ignore"):
            return dict(pyogrio.list_layers(path))
    except _UNREADABLE as error:
        raise _unreadable(path, what, error) from None


def feature_count(path: Path, layer: str) -> int:
    """Count a layer's features without reading them."""
    with warnings.catch_warnings(action="ignore"):
        return int(pyogrio.read_info(path, layer=layer, encoding=_encoding(path), force_feature_count=True)["features"])


def read_features(path: Path, layer: str | None = None) -> Table:
    """Read a layer as it is, without heights. A GeoPackage's own `fid` comes as a column."""
    layers = layer_names(path, "file")
    name = _named(path, layers, layer) if layer else None
    encoding = _encoding(path)
    options: dict[str, Any] = {"layer": name, "on_invalid": "fix", "force_2d": True, "fid_as_index": True}
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL remarks on repeated ids and on measures
            try:
                features = pyogrio.read_dataframe(path, encoding=encoding, **options)
            except (UnicodeDecodeError, LookupError):
                features = pyogrio.read_dataframe(path, encoding="cp1252", **options)
    except _UNREADABLE as error:
        raise _unreadable(path, "file", error) from None
    if encoding:
        features = _decoded(features)
    if path.suffix.lower() == ".gpkg" and "fid" not in map(tidy_name, features.columns):
        features["fid"] = features.index
    # Names that differ only in case, such as FIXME and fixme, stay as they are.
    spellings = Counter(map(tidy_name, features.columns))
    features = features.rename(columns=lambda name: tidy_name(name) if spellings[tidy_name(name)] == 1 else name)
    place = f'{path}, layer "{name}"' if len(layers) > 1 else str(path)
    return Table(features.set_axis(range(1, len(features) + 1)), place, "feature")


def choose_layer(path: Path, what: str, geometry_type: str, layer: str | None = None) -> str:
    """Return the named layer, or else the file's one layer, or its one layer of `geometry_type`."""
    layers = {name: kind for name, kind in layer_names(path, what).items() if kind}
    if not layers:
        raise InputError(f"The {what} {path} has no geometries.\nDraw them in QGIS, and save them as a GeoPackage.")
    fitting = [_named(path, layers, layer)] if layer else [name for name in layers if geometry_type in layers[name]]
    if len(fitting or layers) > 1:
        raise InputError(
            f"The {what} {path} has several layers: {listed(fitting or layers)}.\n"
            "Name the layer where a setting does so, or export it to a file of its own."
        )
    return next(iter(fitting or layers))


def read_located(path: Path, what: str, layer: str, crs: str | None = None) -> Table:
    """Read a layer in WGS 84. `crs` replaces the system that the file names, or lacks."""
    table = read_features(path, layer)
    features = gpd.GeoDataFrame(table.cells)
    if (features.geometry.isna() | features.is_empty).all():
        raise InputError(f"The {what} {path} holds no feature.\nDraw them in QGIS, and save the layer's edits.")
    if not crs and (features.crs is None or not (features.crs.is_projected or features.crs.is_geographic)):
        raise InputError(
            f"The {what} {path} has no coordinate reference system.\n"
            "Set one in QGIS and save the layer again; a shapefile needs its .prj file. "
            "Own buildings and streets also take it from buildings.crs and streets.crs."
        )
    return replace(table, cells=to_wgs84(features, crs or features.crs, table))


def to_wgs84(features: gpd.GeoDataFrame, crs: str | CRS, table: Table) -> gpd.GeoDataFrame:
    """Convert the features of a table from `crs`, and refuse coordinates that cannot be in that system."""
    try:
        system = CRS.from_user_input(crs)
    except CRSError:
        raise InputError(
            f'The crs of {table.place} is "{crs}", which is not a known coordinate system.\nWrite it as in EPSG:25832.'
        ) from None
    bounds = features.total_bounds
    # A town cannot lie within a few metres of a projection's origin, so such coordinates are degrees.
    if system.is_projected and (np.abs(bounds) <= _DEGREES).all() and np.ptp(bounds.reshape(2, 2), axis=0).max() < 3:
        raise InputError(
            f"The coordinates in {table.place} are degrees, but its coordinate reference system, {system.name}, is "
            f"in {system.axis_info[0].unit_name}s.\nAssign EPSG:4326 to it, without reprojecting it, "
            "or name that in buildings.crs or streets.crs."
        )
    converted = features.set_crs(system, allow_override=True).to_crs(WGS84)
    table.refuse(
        (converted.bounds.abs() > _DEGREES).any(axis=1),
        f"the coordinates do not fit its coordinate reference system, {system.name}",
        "Assign the right one. GeoJSON that names none counts as degrees.",
    )
    return converted


def _named(path: Path, layers: dict[str, Any], layer: str) -> str:
    names = [name for name in layers if name == layer] or [n for n in layers if tidy_name(n) == tidy_name(layer)]
    if not names:
        raise InputError(f'{path} has no layer "{layer}"; it has {listed(layers)}.\nAdd or rename it.')
    return names[0]


def _unreadable(path: Path, what: str, error: Exception) -> InputError:
    return InputError(f"The {what} {path} cannot be read ({error}).\nSave it as a GeoPackage, shapefile or GeoJSON.")


def _encoding(path: Path) -> str | None:
    """Leave a file to GDAL, unless it is a shapefile that claims UTF-8 or names no code page that exists."""
    table = path.with_suffix(".dbf")
    code_page = path.with_suffix(".cpg")
    if path.suffix.lower() != ".shp" or not table.is_file():
        return None
    if not code_page.is_file():
        with table.open("rb") as file:
            return _BYTES if file.read(30)[29:] in _NO_CODE_PAGE else None
    try:
        named = codecs.lookup(code_page.read_text(encoding="ascii", errors="ignore").strip().removeprefix("ANSI "))
    except (LookupError, ValueError):
        return _BYTES
    return _BYTES if named.name in ("utf-8", "cp65001") else None


def _decoded(features: pd.DataFrame) -> pd.DataFrame:
    """Decode text as UTF-8 if most of it is, without the half letter at which a field may end; else as Windows'."""
    columns = [name for name, values in features.items() if pd.api.types.is_string_dtype(values.dropna())]
    texts = {*features.columns, *(text for name in columns for text in features[name].dropna().unique())}
    raw = {text: text.encode(_BYTES, errors="replace") for text in texts if not text.isascii()}
    as_utf8 = {text: codecs.getincrementaldecoder("utf-8")("replace").decode(data) for text, data in raw.items()}
    damaged = [raw[text] for text, decoded in as_utf8.items() if "\N{REPLACEMENT CHARACTER}" in decoded]
    whole = sum(not text.isascii() for text in as_utf8.values()) - len(damaged)
    # Most accented letters start with this byte in UTF-8. Some programs keep it, and spoil the one after it.
    western = sum(b"\xc3" not in data for data in damaged)
    is_utf8 = whole > western or not (damaged or any(data[-1] > 0xC5 for data in raw.values()))
    corrected = as_utf8 if is_utf8 else {text: data.decode("cp1252", errors="replace") for text, data in raw.items()}
    for name in columns:
        features[name] = features[name].mask(features[name].isin(corrected), features[name].map(corrected))
    return features.rename(columns=corrected)
