"""Choose the planning area and cut the features of an OSM file to it."""

import unicodedata

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from gisdata.errors import InputError, did_you_mean
from gisdata.formats import notation
from gisdata.geometry import M_PER_DEGREE, WGS84, valid_areas
from gisdata.names import TOWNS
from gisdata.schemas import TEXT
from gisdata.schemas import project as schemas
from pipeline.buildings.surroundings import SMALLEST_HOME_M2
from pipeline.buildings.use_tags import is_known_unheated

# A street that forms the border is often mapped a few metres outside it.
_STREET_MARGIN_M = 20
_SURROUNDINGS_M = 150
_LEAST_MARGIN_M = 200
# Houses beyond the border keep wind turbines away too.
_NEIGHBOUR_M = 2000
_ALTITUDE_REACH_M = 2000
_LEAST_SHORE_M = 150
_NO_ROADS = ["motorway", "motorway_link", "footway", "cycleway", "bridleway", "path", "steps", "proposed"]


def find_boundary(boundaries: gpd.GeoDataFrame, name: str, file_name: str) -> gpd.GeoDataFrame:
    """Return the one administrative boundary with this name, or with this id such as `relation/1155952`."""
    named = boundaries[(boundaries["name"].map(_fold) == _fold(name)) | (boundaries["osm_id"] == name)]
    whole = named[named.geometry.notna()]
    whole = whole[~whole.normalize().to_wkb().duplicated()]
    if len(whole) == 1:
        return whole
    if len(whole) > 1:
        choices = whole["osm_id"] + " (admin_level " + whole["admin_level"].fillna("unknown") + ")"
        raise InputError(
            f'{file_name} has {len(whole)} areas called "{name}": {", ".join(choices)}.\n'
            f"Name the one that you mean by its id, as in --area {whole['osm_id'].iloc[-1]}."
        )
    known = sorted(set(boundaries.loc[boundaries.geometry.notna(), "name"]))
    if len(named):
        cause = f'{file_name} holds only part of the boundary of "{name}".'
    else:
        cause = f'{file_name} has no area called "{name}".{did_you_mean(name, known)}'
    remedy = f"Its areas are: {', '.join(known)}." if known else "It has no complete boundary."
    raise InputError(f"{cause}\n{remedy}\nUse one with --area, give --boundary FILE, or plan the whole file.")


def altitude_at(longitude: float, latitude: float, places: gpd.GeoDataFrame) -> float | None:
    """Return the height in m that OSM gives the nearest town or village, if there is one within 2 km."""
    middle = gpd.GeoSeries([shapely.Point(longitude, latitude)], crs=WGS84).to_crs(places.crs).iloc[0]
    altitude_m = notation.altitude_m(places["ele"])
    distance_m = places.distance(middle)[altitude_m.notna()]
    if not (distance_m <= _ALTITUDE_REACH_M).any():
        return None
    return float(altitude_m[distance_m.idxmin()])


def population_of(name: str, tag: str | None, places: gpd.GeoDataFrame) -> float:
    """Return the inhabitants of a whole municipality by OSM, or NaN.

    Args:
        tag: The tag `population` of its boundary, which comes first.
        places: `schemas.PLACES` inside it. The town of its name counts for all of it. A village of its name counts
            only if it is alone, since it is often just one of several.
    """
    places = _without_neighbourhoods(places)
    is_town = places["place"].isin(TOWNS) | (len(places) == 1)
    is_namesake = places["name"].map(_fold).isin([_fold(name)])
    counts = notation.population(pd.Series([tag, *places["population"][is_town & is_namesake]], dtype=TEXT))
    return float(next(iter(counts[counts > 0]), np.nan))


def lone_village_population(places: gpd.GeoDataFrame) -> float:
    """Return the inhabitants of the only place in a file, or NaN. A file may cut a town, but seldom a village."""
    places = _without_neighbourhoods(places)
    if len(places) != 1 or not places["place"].isin(["village", "hamlet"]).all():
        return np.nan
    return population_of(places["name"].iloc[0], None, places)


def _without_neighbourhoods(places: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    return places[places["place"] != "neighbourhood"]


def _fold(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def surroundings(outlines: gpd.GeoDataFrame) -> shapely.Polygon:
    """Return the planning area where the user names none: a rectangle around all buildings."""
    return shapely.box(*(outlines.total_bounds + _SURROUNDINGS_M * np.array([-1, -1, 1, 1])))


def lying_in(features: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Keep whole features by one point of each, so that a building belongs to exactly one municipality."""
    shapely.prepare(area)
    return features[shapely.contains(area, features.representative_point().to_numpy())]


def reach_of(boundary: shapely.Geometry, reach_m: float, *, for_buildings: bool = False) -> shapely.Geometry:
    """Return the boundary in WGS 84 with a generous margin, which holds all features within `reach_m` of it."""
    metres = 1.1 * max(reach_m, _NEIGHBOUR_M if for_buildings else _LEAST_MARGIN_M)
    degrees = metres / M_PER_DEGREE / np.cos(np.radians(np.abs(boundary.bounds[1::2]).max()))
    return boundary.simplify(degrees / 20).buffer(degrees)


def dropped_in(dropped: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Keep the dropped features that lie in the area, and those whose place is unknown."""
    return pd.concat([lying_in(dropped, area), dropped[dropped.geometry.isna()]])


def cut_streets(street_lines: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Cut streets a little outside the area's border."""
    pieces = _cut(street_lines, area.buffer(_STREET_MARGIN_M)).explode()
    return schemas.STREET_LINES.conform(pieces[pieces.length > 0])


def roads_outside(street_lines: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Return what `cut_streets` cuts off the roads, since a plant site may lie out there."""
    inside = area.buffer(_STREET_MARGIN_M)
    shapely.prepare(inside)
    roads = street_lines[~street_lines["highway"].isin(_NO_ROADS)]
    roads = roads[~shapely.contains(inside, roads.geometry.to_numpy())]
    shapes = roads.geometry.to_numpy().copy()
    crossing = shapely.intersects(inside, shapes)
    shapes[crossing] = shapely.difference(shapes[crossing], inside)
    pieces = roads.set_geometry(shapes, crs=roads.crs).explode()
    return schemas.OUTER_ROADS.conform(pieces[np.isfinite(pieces.length) & (pieces.length > 0)])


def barriers_among(barriers: gpd.GeoDataFrame, roads: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Keep the barriers around the area and the roads outside it. A pipe passes a pond within the street."""
    frame = shapely.box(*shapely.total_bounds([area.buffer(_STREET_MARGIN_M), *roads.geometry]))
    is_pond = barriers["kind"].isin(["water"]) & barriers.is_closed & (barriers.length < _LEAST_SHORE_M)
    return barriers[barriers.intersects(frame) & ~is_pond]


def meeting(features: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Keep the whole features of which any part lies in the area."""
    shapely.prepare(area)
    return features[shapely.intersects(area, features.geometry.to_numpy())]


def cut_rivers(rivers: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Cut rivers at the area's border."""
    pieces = _cut(rivers, area).explode()
    return pieces[pieces.length > 0]


def as_points(works: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return each feature as a point with its `area_m2`."""
    return works.assign(area_m2=works.area, geometry=works.representative_point())


def neighbours_of(outlines: gpd.GeoDataFrame, area: shapely.Geometry, crs: CRS, reach_m: float) -> gpd.GeoDataFrame:
    """Return, as points, the buildings outside the area in which people may live, at least as far as `reach_m`."""
    around = area.buffer(max(reach_m, _NEIGHBOUR_M))
    ring = gpd.GeoSeries([around.difference(area)], crs=crs).to_crs(outlines.crs).make_valid()
    near = lying_in(outlines, ring.iloc[0]).to_crs(crs)
    return as_points(near[(near.area >= SMALLEST_HOME_M2) & ~is_known_unheated(near)])


def cut_areas(features: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    """Cut polygons at the area's border."""
    pieces = _cut(features, area)
    pieces = pieces.set_geometry(valid_areas(pieces.geometry.to_numpy()), crs=features.crs)
    return pieces[~pieces.is_empty]


def _cut(features: gpd.GeoDataFrame, area: shapely.Geometry) -> gpd.GeoDataFrame:
    features = meeting(features, area)
    shapes = features.geometry.to_numpy().copy()
    crossing = ~shapely.contains(area, shapes)
    shapes[crossing] = shapely.intersection(shapely.make_valid(shapes[crossing]), area)
    return features.set_geometry(shapes, crs=features.crs)
