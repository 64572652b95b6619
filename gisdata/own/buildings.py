"""Read the user's own buildings."""

from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.errors import InputError, listed
from gisdata.formats.vector_files import choose_layer, feature_count, read_located
from gisdata.geometry import WGS84, Geometries, valid_areas
from gisdata.limits import Limits
from gisdata.own.addresses import read_addresses
from gisdata.own.attributes import ATTRIBUTE_COLUMNS, read_attributes
from gisdata.own.settings import BuildingFile
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas

_WHAT = "buildings file"
# An export from OSM has these as columns.
_TAGS = ("name", "building", *schemas.USE_TAGS)


@dataclass(frozen=True)
class OwnFeatures:
    """Features in WGS 84, those that could not be used, and what to warn of."""

    features: gpd.GeoDataFrame
    dropped: gpd.GeoDataFrame
    warnings: list[str]


def read_buildings(path: Path, settings: BuildingFile, limits: Limits) -> OwnFeatures:
    """Return `schemas.OUTLINES`, as areas or points, each with an id of its own."""
    layer = choose_layer(path, _WHAT, "Polygon", settings.layer)
    limits.require_buildings(feature_count(path, layer), str(path))
    table = read_located(path, _WHAT, layer, settings.crs)
    usual_names = ATTRIBUTE_COLUMNS | dict.fromkeys(_TAGS, ())
    mapping = dict[str, str](settings.columns.items())
    names = table.find_columns(usual_names, mapping, "buildings.columns")
    attributes, warnings = read_attributes(table, names, mapping)
    texts = {name: table.ids(names.get(name, ""), required=False) for name in (*_TAGS, "building_id")}
    shapes = gpd.GeoSeries(_areas_or_points(table.cells["geometry"].to_numpy()), index=attributes.index, crs=WGS84)
    buildings = gpd.GeoDataFrame(attributes.assign(**texts).join(read_addresses(table, names)), geometry=shapes)

    reason = pd.Series(pd.NA, index=buildings.index, dtype=TEXT)
    reason[pd.DataFrame(buildings.to_wkb()).duplicated()] = "it repeats another feature"
    reason[shapes.is_empty] = "it has no outline and is no point"
    if shapes.is_empty.all():
        raise InputError(f"{table.place} holds neither outlines nor points.\nName the layer of the buildings.")
    dropped = gpd.GeoDataFrame(
        {"feature_id": texts["building_id"].fillna("feature " + shapes.index.to_series().astype(TEXT))},
        geometry=gpd.GeoSeries(table.cells["geometry"]).representative_point(),
    ).assign(kind="building", reason=reason)

    buildings = _with_ids(buildings[reason.isna()])
    repeated = buildings.loc[buildings["building_id"] != buildings["source_id"], "source_id"].unique()
    if len(repeated):
        warnings.append(
            f"{table.place} repeats the ids {listed(repeated, 5)}. Each feature counts, with its own values; "
            'all but one have a number added to the id, as in "(2)".'
        )
    outlines = schemas.OUTLINES.fill(buildings.assign(outline_basis="own"))
    return OwnFeatures(outlines, schemas.DROPPED.conform(dropped[reason.notna()]), warnings)


def _areas_or_points(shapes: Geometries) -> Geometries:
    """Drawings from CAD have closed lines for outlines. What is neither area nor point becomes empty."""
    shapes = shapes.copy()
    is_ring = (shapely.get_dimensions(shapes) == 1) & shapely.is_closed(shapes)
    shapes[is_ring] = shapely.build_area(shapely.node(shapes[is_ring]))
    is_point = (shapely.get_dimensions(shapes) == 0) & ~shapely.is_empty(shapes)
    return np.where(is_point, shapely.centroid(shapes), valid_areas(shapes))


def _with_ids(buildings: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Name a building without an id by its place, and number repeats by place, so that row order does not matter."""
    xy = buildings.representative_point().get_coordinates()
    place = "at/" + xy["y"].map("{:.6f}".format) + "," + xy["x"].map("{:.6f}".format)
    source_id = buildings["building_id"].fillna(place)
    ids = source_id[place.sort_values(kind="stable").index]
    while ids.duplicated().any():
        number = ids.groupby(ids).cumcount() + 1
        ids = ids.mask(number > 1, ids + " (" + number.astype(TEXT) + ")")
    return buildings.assign(building_id=ids, source_id=source_id)
