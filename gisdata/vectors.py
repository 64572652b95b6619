"""Read the vector files that users bring: GeoPackage, shapefile, GeoJSON and whatever else GDAL opens."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from gisdata.errors import InputError
from gisdata.files import require_file
from gisdata.geometry import WGS84, valid_areas


def read_boundary(path: Path) -> shapely.MultiPolygon:
    """Return all polygons of a file as one area in WGS 84."""
    features = _read_layer(path, "boundary file", "Polygon")
    area = shapely.union_all(valid_areas(features.geometry.to_numpy()))
    if area.is_empty:
        raise InputError(f"The boundary file {path} holds no polygon.\nDraw the area as a polygon.")
    return valid_areas(np.array([area]))[0]


def read_sites(path: Path) -> gpd.GeoDataFrame:
    """Return plant sites as points in WGS 84, with `name` and `waste_heat_kw` where the file has them."""
    features = _read_layer(path, "sites file", "").rename(columns=lambda name: name.strip().lower())
    if features.empty:
        raise InputError(f"The sites file {path} holds no feature.\nDraw a point for each plant site.")
    # A shapefile cuts column names to ten letters.
    features = features.rename(columns={"waste_heat": "waste_heat_kw"})
    given = features.reindex(columns=["name", "waste_heat_kw"]).astype("string")
    text = given["waste_heat_kw"].str.strip().replace("", pd.NA).fillna("0")
    waste_heat_kw = pd.to_numeric(text, errors="coerce").astype(float)
    wrong = ~(np.isfinite(waste_heat_kw) & (waste_heat_kw >= 0))
    if wrong.any():
        row = wrong.idxmax()
        raise InputError(
            f'{path}, feature {row + 1}: waste_heat_kw is "{text[row]}", which is not a number of 0 or more.\n'
            "Enter the kW of waste heat at this site, or leave it empty."
        )
    return gpd.GeoDataFrame(
        {"name": given["name"], "waste_heat_kw": waste_heat_kw}, geometry=features.representative_point()
    )


def _read_layer(path: Path, what: str, geometry_type: str) -> gpd.GeoDataFrame:
    """Read the file's one layer, or its one layer of `geometry_type`, in WGS 84 and without heights."""
    require_file(path, what)
    try:
        layers = {name: kind for name, kind in pyogrio.list_layers(path) if kind}
        fitting = [name for name, kind in layers.items() if geometry_type in kind] or list(layers)
        if len(fitting) != 1:
            raise InputError(
                f"The {what} {path} should have one layer with geometries, and has: "
                f"{', '.join(fitting) or 'none'}.\nExport the layer that you mean to a file of its own."
            )
        features = _read_features(path, fitting[0])
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as error:
        raise InputError(
            f"The {what} {path} cannot be read ({error}).\nSave it as a GeoPackage, shapefile or GeoJSON."
        ) from None
    if features.crs is None:
        raise InputError(
            f"The {what} {path} has no coordinate reference system.\n"
            "Set one in QGIS and save the layer again; a shapefile needs its .prj file."
        )
    features = features[features.geometry.notna() & ~features.is_empty]
    features = features.set_geometry(features.force_2d()).to_crs(WGS84)
    if (np.abs(features.total_bounds) > [180, 90, 180, 90]).any():
        raise InputError(
            f"The coordinates in the {what} {path} do not fit its coordinate reference system.\n"
            "Set the right one in QGIS and save the layer again."
        )
    return features


def _read_features(path: Path, layer: str) -> gpd.GeoDataFrame:
    try:
        return pyogrio.read_dataframe(path, layer=layer, on_invalid="fix")
    except UnicodeDecodeError:
        return pyogrio.read_dataframe(path, layer=layer, on_invalid="fix", encoding="cp1252")
