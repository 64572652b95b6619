"""Read the vector files that users bring: GeoPackage, shapefile, GeoJSON and whatever else GDAL opens."""

import warnings
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pyogrio
import shapely

from gisdata.errors import InputError, listed
from gisdata.files import require_file
from gisdata.geometry import WGS84, valid_areas
from gisdata.tables import Table, first_row, tidy_name

_UNREADABLE = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)


def read_area(path: Path, what: str) -> shapely.MultiPolygon:
    """Return all polygons of a file as one area in WGS 84. `what` is its role, such as "boundary file"."""
    area = shapely.union_all(valid_areas(_read_located(path, what, "Polygon").cells["geometry"].to_numpy()))
    if area.is_empty:
        raise InputError(f"The {what} {path} holds no polygon.\nDraw the area as a polygon.")
    return valid_areas(np.array([area]))[0]


def read_sites(path: Path) -> gpd.GeoDataFrame:
    """Return plant sites as points in WGS 84, numbered as features, with `name`, `waste_heat_kw` and `max_kw`."""
    table = _read_located(path, "sites file", "", shortened="waste_heat_kw")
    table.expect([], ["name", "waste_heat_kw", "max_kw"])
    columns = {
        "name": table.text("name"),
        "waste_heat_kw": table.numbers("waste_heat_kw").fillna(0),
        "max_kw": table.numbers("max_kw", most=np.inf).fillna(np.inf),
    }
    return gpd.GeoDataFrame(columns, geometry=gpd.GeoSeries(table.cells["geometry"]).representative_point())


def read_pipes(path: Path) -> gpd.GeoDataFrame:
    """Return existing pipes as lines in WGS 84, with `capacity_kw` where the file gives it."""
    table = _read_located(path, "file of existing pipes", "Line", shortened="capacity_kw")
    table.expect([], ["capacity_kw"])
    lines = gpd.GeoSeries(table.cells["geometry"])
    if (wrong := ~lines.geom_type.str.contains("LineString")).any():
        raise table.error(first_row(wrong), "it is not a line", "Draw each pipe as a line.")
    return gpd.GeoDataFrame({"capacity_kw": table.numbers("capacity_kw", most=np.inf).fillna(np.inf)}, geometry=lines)


def layer_names(path: Path, what: str) -> dict[str, str | None]:
    """Return the geometry type of each layer, and None for a table."""
    require_file(path, what)
    try:
        return dict(pyogrio.list_layers(path))
    except _UNREADABLE as error:
        raise _unreadable(path, what, error) from None


def read_features(path: Path, layer: str | None = None) -> Table:
    """Read a layer as it is, without heights."""
    layers = layer_names(path, "file")
    if layer and layer not in map(tidy_name, layers) and layer not in layers:
        raise InputError(f'{path} has no layer "{layer}"; it has {listed(layers)}.\nAdd or rename it.')
    name = next((name for name in layers if layer in (name, tidy_name(name))), None)
    options = {"layer": name, "on_invalid": "fix", "force_2d": True}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Recode from")  # a .cpg file that names no encoding
        try:
            try:
                features = pyogrio.read_dataframe(path, **options)
            except (UnicodeDecodeError, LookupError):
                features = pyogrio.read_dataframe(path, encoding="cp1252", **options)
        except _UNREADABLE as error:
            raise _unreadable(path, "file", error) from None
    features = features.rename(columns=tidy_name).set_axis(features.index + 1)
    place = f'{path}, layer "{name}"' if len(layers) > 1 else str(path)
    return Table(features.loc[:, ~features.columns.duplicated()], place, "feature")


def _unreadable(path: Path, what: str, error: Exception) -> InputError:
    return InputError(f"The {what} {path} cannot be read ({error}).\nSave it as a GeoPackage, shapefile or GeoJSON.")


def _read_located(path: Path, what: str, geometry_type: str, shortened: str = "") -> Table:
    """Read the file's one layer, or its one layer of `geometry_type`, in WGS 84.

    A shapefile cuts the name of the column `shortened` to ten letters.
    """
    layers = {name: kind for name, kind in layer_names(path, what).items() if kind}
    fitting = [name for name, kind in layers.items() if geometry_type in kind] or list(layers)
    if not fitting:
        raise InputError(f"The {what} {path} has no geometries.\nDraw them in QGIS, and save them as a GeoPackage.")
    if len(fitting) > 1:
        raise InputError(
            f"The {what} {path} has several layers: {listed(fitting)}.\n"
            "Export the one that you mean to a file of its own."
        )
    table = read_features(path, fitting[0])
    features = gpd.GeoDataFrame(table.cells)
    if features.crs is None:
        raise InputError(
            f"The {what} {path} has no coordinate reference system.\n"
            "Set one in QGIS and save the layer again; a shapefile needs its .prj file."
        )
    features = features[~(features.geometry.isna() | features.is_empty)].to_crs(WGS84)
    if features.empty:
        raise InputError(f"The {what} {path} holds no feature.\nDraw them in QGIS, and save the layer's edits.")
    if (np.abs(features.total_bounds) > [180, 90, 180, 90]).any():
        raise InputError(
            f"The coordinates in the {what} {path} do not fit its coordinate reference system.\n"
            "Set the right one in QGIS and save the layer again."
        )
    return replace(
        table, cells=features if shortened in features else features.rename(columns={shortened[:10]: shortened})
    )
