"""Refuse a layer of the user's that lies far from the OSM data, and say what would make it fit."""

from pathlib import Path

import geopandas as gpd
import pandas as pd
import shapely

from gisdata.formats.coordinates import Origin
from gisdata.geometry import Bounds
from gisdata.limits import Limits
from gisdata.osm.excerpt import OsmData
from gisdata.osm.features import read_osm
from gisdata.osm.objects import read_objects

# Some 30 km. The next zone or strip is 200 km away.
_FAR_DEGREES = 0.3


def lies_far_from(features: gpd.GeoDataFrame, osm: OsmData) -> bool:
    """Tell whether features in WGS 84 lie far from all buildings and streets that were read, if there are any."""
    mapped = _bounds(osm)
    return mapped is not None and shapely.box(*features.total_bounds).distance(shapely.box(*mapped)) > _FAR_DEGREES


def advice_on_place(origin: Origin | None, osm: OsmData, path: Path, limits: Limits) -> str:
    """Return a line on why a layer may have missed the OSM file at `path`, of which `osm` was read; or nothing."""
    if origin is None:
        return ""
    mapped = _bounds(osm) or _bounds_of_places(path, limits) or _bounds(read_osm(path, limits))
    return f"\n{origin.advice(mapped)}" if mapped else ""


def _bounds(osm: OsmData) -> Bounds | None:
    shapes = gpd.GeoSeries(pd.concat([osm.outlines.geometry, osm.street_lines.geometry]))
    return tuple(shapes.total_bounds) if len(shapes) else None


def _bounds_of_places(path: Path, limits: Limits) -> Bounds | None:
    """A large file has towns and villages, which are quicker to read than its buildings."""
    places = read_objects(path, {"place": True}, limits).nodes.values()
    return shapely.MultiPoint([location for _, location in places]).bounds if places else None
