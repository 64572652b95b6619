"""Turn the objects of an OSM file into tables of buildings, streets, land use and boundaries."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.formats import notation
from gisdata.geometry import WGS84, Geometries, valid_areas
from gisdata.grounds import Ground, ground_of_zone
from gisdata.limits import Limits
from gisdata.names import PLACE_KINDS
from gisdata.osm.addresses import ADDRESS_KEYS, TAG_OF_ADDRESS_COLUMN, complete_addresses
from gisdata.osm.barriers import RAILWAYS, WATERWAYS, area_barrier, line_barrier
from gisdata.osm.building_tags import plain_tags
from gisdata.osm.excerpt import OsmData, is_excerpt, read_excerpt, read_excerpt_boundary
from gisdata.osm.grounds import GROUND_TAGS, area_kind, line_kind, point_kind
from gisdata.osm.objects import Bounds, OsmObjects, Relation, Tags, Way, read_objects
from gisdata.osm.source_tags import SOURCE_TAGS, is_flowing, river_course, water_kind, works_attributes, works_kind
from gisdata.osm.stands import are_stands, open_pitch
from gisdata.schemas import TEXT, Schema
from gisdata.schemas import project as schemas

_TAG_OF_COLUMN = {
    **TAG_OF_ADDRESS_COLUMN,
    "levels": "building:levels",
    "min_level": "building:min_level",
    "building_use": "building:use",
    "flats": "building:flats",
    "roof_levels": "roof:levels",
    "roof_shape": "roof:shape",
    "roof_height": "roof:height",
}
# Grounds that are mapped with another key than `landuse`, and the land use that each stands for.
_GROUNDS = {
    "amenity": dict.fromkeys(("school", "kindergarten", "college", "university"), "education")
    | {"hospital": "hospital", "grave_yard": "cemetery"},
    "leisure": {"park": "park", "stadium": "stadium"},
    "natural": {"water": "water", "wood": "forest", "bare_rock": "rock", "scree": "rock", "glacier": "rock"},
    "waterway": {"riverbank": "water"},
}
# What protection rules out, by `protect_class`: a landscape only wind, and a water catchment only boreholes.
_STRICT = "boreholes, collectors, forest, farmland, wind"
_RULED_OUT = dict.fromkeys(("", "1", "1a", "1b", "2", "3", "4", "7", "97", "98"), _STRICT)
_RULED_OUT |= {"5": "wind", "6": "wind", "12": "boreholes"}
_PROTECTED = ["protected_area", "national_park", "water_protection_area"]
# The tags that are read: any value of a key, or only some.
WANTED_TAGS: dict[str, bool | list[str]] = {
    **dict.fromkeys(("building", "building:part", "highway", "landuse", *ADDRESS_KEYS, *schemas.USE_TAGS), True),
    "natural": [*_GROUNDS["natural"], *GROUND_TAGS["natural"]],
    "waterway": [*_GROUNDS["waterway"], *WATERWAYS, *GROUND_TAGS["waterway"]],
    "railway": [*RAILWAYS, *GROUND_TAGS["railway"]],
    "place": [*PLACE_KINDS, *GROUND_TAGS["place"]],
    "boundary": _PROTECTED,
    "telecom": SOURCE_TAGS["telecom"],
}
_DEFAULT_LIMITS = Limits()
_NOT_TAGGED = [name for name, kind in schemas.OUTLINES.columns.items() if kind != TEXT]

_NODES_MISSING = "the file lacks some of its nodes"
_MEMBERS_MISSING = "the file lacks part of its outline"
_NOT_CLOSED = "its outline is not closed"
_NO_AREA = "its outline encloses no area"


def read_boundaries(path: Path, limits: Limits = _DEFAULT_LIMITS) -> gpd.GeoDataFrame:
    """Read the named administrative areas. One that the file holds only in part has no geometry."""
    if is_excerpt(path):
        return read_excerpt_boundary(path)
    return _boundaries(read_objects(path, {"boundary": ["administrative"]}, limits))


def read_osm_and_boundaries(path: Path, limits: Limits = _DEFAULT_LIMITS) -> tuple[OsmData, gpd.GeoDataFrame]:
    """Return what `read_osm` and `read_boundaries` do, from one reading."""
    objects = read_objects(path, WANTED_TAGS | {"boundary": [*_PROTECTED, "administrative"]}, limits)
    return _tables(objects), _boundaries(objects)


def _boundaries(objects: OsmObjects) -> gpd.GeoDataFrame:
    boundaries = _areas(objects, _is_boundary)
    boundaries.loc[boundaries["reason"].notna(), "geometry"] = None
    shapes = boundaries.geometry.to_numpy()
    frame = shapely.box(*objects.covered)
    outside_share = shapely.area(shapely.difference(shapes, frame)) / shapely.area(shapes)
    return _table(schemas.BOUNDARIES, boundaries.assign(outside_share=outside_share))


def read_osm(path: Path | None, limits: Limits = _DEFAULT_LIMITS, around: Bounds | None = None) -> OsmData:
    """Read an .osm.pbf, .osm, .osm.gz, .osm.bz2 or an excerpt, in WGS 84. Without a file, the tables are empty."""
    if path and is_excerpt(path):
        return read_excerpt(path)
    return _tables(read_objects(path, WANTED_TAGS, limits, around) if path else OsmObjects())


def _tables(objects: OsmObjects) -> OsmData:
    complete_addresses(objects)
    buildings = _areas(objects, _is_building)
    whole = pd.concat([buildings[buildings["reason"].isna()], _nodes(objects, _is_building_point)], ignore_index=True)
    whole = whole.assign(building_id=whole["osm_id"], source_id=whole["osm_id"], outline_basis="osm")
    whole["tags"] = whole["tags"].map(plain_tags)
    outlines = _table(schemas.OUTLINES, whole.assign(**dict.fromkeys(_NOT_TAGGED, np.nan)))
    pitches = _whole_areas(objects, open_pitch).geometry.to_numpy()
    outlines.loc[are_stands(outlines, pitches), "building"] = "stadium"
    parts = _whole_areas(objects, _building_part)
    land = _whole_areas(objects, _land_use)
    protected = _whole_areas(objects, _ruled_out)
    broken_buildings = buildings[buildings["reason"].notna()].assign(kind="building")
    broken = pd.concat([broken_buildings, _broken_streets(objects).assign(kind="street")])
    broken["feature_id"] = broken["osm_id"]
    return OsmData(
        outlines=outlines,
        parts=_table(schemas.BUILDING_PARTS, parts.assign(kind=parts["tags"].map(_building_part))),
        street_lines=_table(schemas.STREET_LINES, _lines(objects, _is_street)),
        land_use=_table(schemas.LAND_USE, land.assign(land_use=land["tags"].map(_land_use))),
        points=_table(schemas.POINTS, _nodes(objects, _has_address_or_use)),
        places=_table(schemas.PLACES, _nodes(objects, lambda t: t.get("place") in PLACE_KINDS and "name" in t)),
        protected=_table(schemas.ZONES, protected.assign(applies_to=protected["tags"].map(_ruled_out))),
        works=_works(objects),
        rivers=_rivers(objects),
        waters=_waters(objects),
        barriers=_table(schemas.BARRIERS, _barriers(objects)),
        dropped=schemas.DROPPED.conform(broken.assign(geometry=broken.representative_point())),
        grounds=_table(schemas.GROUNDS, _grounds(objects, land, protected)),
    )


def _grounds(objects: OsmObjects, land: gpd.GeoDataFrame, protected: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return all that tells where a plant can stand, with the frame to which the file was cut."""
    areas = _whole_areas(objects, area_kind)
    lines = _lines(objects, lambda tags: line_kind(tags) is not None)
    points = _nodes(objects, point_kind)
    ways = [[key] for key, way in objects.ways.items() if not way.complete and _land_use(way.tags)]
    rings = [item.outer for item in objects.relations.values() if _land_use(item.tags)]
    broken = ways + [ids for ids in rings if len(_member_lines(ids, objects)) < len(ids)]
    hulls = [_shores(ids, objects).convex_hull for ids in broken]
    kinds = [Ground.FRAME] + [Ground.CUT_OFF] * len(hulls)
    grounds = [
        land.assign(kind=land["tags"].map(_land_use)),
        protected.assign(kind=protected["tags"].map(_ruled_out).map(ground_of_zone)),
        areas.assign(kind=areas["tags"].map(area_kind)),
        lines.assign(kind=lines["tags"].map(line_kind)),
        points.assign(kind=points["tags"].map(point_kind)),
        _features(kinds, [{}] * len(kinds), [shapely.box(*objects.covered), *hulls], kind=kinds),
    ]
    found = pd.concat(grounds, ignore_index=True)
    return found[~found.is_empty]


def _barriers(objects: OsmObjects) -> gpd.GeoDataFrame:
    """Return the barriers as lines. Of a water area that the file holds only in part, those are the shores it has."""
    lines = _lines(objects, lambda tags: line_barrier(tags) is not None)
    waters = {f"way/{key}": (way.tags, [key]) for key, way in objects.ways.items() if area_barrier(way.tags)}
    for key, relation in objects.relations.items():
        if area_barrier(relation.tags):
            waters[f"relation/{key}"] = (relation.tags, relation.outer + relation.inner)
    shapes = [_shores(members, objects) for _, members in waters.values()]
    shores = _features(list(waters), [tags for tags, _ in waters.values()], shapes, kind="water").explode()
    return pd.concat([lines.assign(kind=lines["tags"].map(line_barrier)), shores], ignore_index=True)


def _shores(ids: Sequence[int], objects: OsmObjects) -> shapely.Geometry:
    runs = [run for key in ids if key in objects.ways for run in objects.ways[key].runs]
    return shapely.line_merge(shapely.MultiLineString([shapely.from_wkb(run) for run in runs]))


def _is_building(tags: Tags) -> bool:
    return "building" in tags and tags["building"].lower() not in ("no", "none")


def _is_building_point(tags: Tags) -> bool:
    return _is_building(tags) and tags["building"] != "entrance"


def _building_part(tags: Tags) -> str | None:
    """Return the kind of a part. An outline that is also tagged as one adds nothing, and nor does a cellar."""
    if "building:part" not in tags or _is_building(tags):
        return None
    tags = plain_tags(tags)
    if tags["building:part"] == "no" or tags.get("location") == "underground":
        return None
    return "canopy" if tags.get("wall") == "no" else tags["building:part"]


def _is_street(tags: Tags) -> bool:
    return "highway" in tags and tags.get("area") != "yes"


def _is_boundary(tags: Tags) -> bool:
    return tags.get("boundary") == "administrative" and "name" in tags


def _has_address_or_use(tags: Tags) -> bool:
    return any(key in tags for key in ("addr:housenumber", *schemas.USE_TAGS))


def _land_use(tags: Tags) -> str | None:
    if _is_building(tags):
        return None
    for key, uses in _GROUNDS.items():
        if tags.get(key) in uses:
            return uses[tags[key]]
    return tags.get("landuse")


def _ruled_out(tags: Tags) -> str | None:
    if tags.get("boundary") == "water_protection_area":
        return _RULED_OUT["12"]
    if tags.get("leisure") == "nature_reserve" or tags.get("boundary") in ("protected_area", "national_park"):
        return _RULED_OUT.get(tags.get("protect_class", ""))
    return None


def _works(objects: OsmObjects) -> gpd.GeoDataFrame:
    """A works of which the file holds only a part counts with the hull of that part."""
    areas = _areas(objects, lambda tags: works_kind(tags) is not None).dropna(subset="geometry")
    is_broken = areas["reason"].notna()
    areas.loc[is_broken, "geometry"] = areas[is_broken].convex_hull
    works = pd.concat([areas, _nodes(objects, works_kind)], ignore_index=True)
    columns = [name for name in schemas.MAPPED_WORKS.columns if name != "name"]
    attributes = pd.DataFrame([works_attributes(tags) for tags in works["tags"]], columns=columns)
    return _table(schemas.MAPPED_WORKS, works.join(attributes))


def _rivers(objects: OsmObjects) -> gpd.GeoDataFrame:
    rivers = _lines(objects, is_flowing)
    widths = pd.Series([tags.get("width", tags.get("est_width")) for tags in rivers["tags"]], dtype=TEXT)
    rivers = rivers.assign(course=rivers["tags"].map(river_course), width_m=notation.height_m(widths))
    return _table(schemas.RIVERS, rivers)


def _waters(objects: OsmObjects) -> gpd.GeoDataFrame:
    """Return rivers and lakes as areas, and as the shores that it has where the file holds only a part."""
    waters = _areas(objects, lambda tags: water_kind(tags) is not None)
    for row, osm_id in waters["osm_id"][waters["reason"].notna()].items():
        kind, key = osm_id.split("/")
        members = [int(key)] if kind == "way" else objects.relations[int(key)].outer
        waters.loc[[row], "geometry"] = gpd.GeoSeries([_shores(members, objects)], [row], crs=WGS84)
    waters = waters[~waters.is_empty]
    return _table(schemas.MAPPED_WATERS, waters.assign(kind=waters["tags"].map(water_kind)))


def _whole_areas(objects: OsmObjects, kind: Callable[[Tags], str | None]) -> gpd.GeoDataFrame:
    areas = _areas(objects, lambda tags: kind(tags) is not None)
    return areas[areas["reason"].isna()]


def _features(ids: Iterable[str], tags: Iterable[Tags], geometry: Any, **columns: Any) -> gpd.GeoDataFrame:
    content = {"osm_id": pd.Series(ids, dtype=TEXT), "tags": pd.Series(tags, dtype=object), **columns}
    return gpd.GeoDataFrame(content, geometry=gpd.GeoSeries(geometry, crs=WGS84))


def _table(schema: Schema, features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Fill the schema's other columns from the tags."""
    keys = {_TAG_OF_COLUMN.get(name, name): name for name in schema.columns if name not in features}
    tags = pd.DataFrame(list(features["tags"]), columns=list(keys), index=features.index)
    return schema.conform(features.join(tags.rename(columns=keys)))


def _nodes(objects: OsmObjects, wanted: Callable[[Tags], object]) -> gpd.GeoDataFrame:
    nodes = {f"node/{key}": node for key, node in objects.nodes.items() if wanted(node[0])}
    locations = np.reshape([location for _, location in nodes.values()], (-1, 2))
    return _features(list(nodes), [tags for tags, _ in nodes.values()], shapely.points(locations))


def _ways(objects: OsmObjects, wanted: Callable[[Tags], bool]) -> dict[str, Way]:
    return {f"way/{key}": way for key, way in objects.ways.items() if wanted(way.tags)}


def _first_runs(ways: Iterable[Way]) -> Geometries:
    return np.asarray(shapely.from_wkb(np.array([way.runs[0] if way.runs else None for way in ways], object)))


def _lines(objects: OsmObjects, wanted: Callable[[Tags], bool]) -> gpd.GeoDataFrame:
    runs = [(key, way.tags, run) for key, way in _ways(objects, wanted).items() for run in way.runs]
    lines = shapely.from_wkb(np.array([run for _, _, run in runs], dtype=object))
    return _features([key for key, _, _ in runs], [tags for _, tags, _ in runs], lines)


def _broken_streets(objects: OsmObjects) -> gpd.GeoDataFrame:
    ways = {key: way for key, way in _ways(objects, _is_street).items() if not (way.complete and way.runs)}
    reasons = [_street_fault(way) for way in ways.values()]
    return _features(list(ways), [way.tags for way in ways.values()], _first_runs(ways.values()), reason=reasons)


def _street_fault(way: Way) -> str:
    if way.complete:
        return "it has no length"
    return f"{_NODES_MISSING}; the rest of it is used" if way.runs else _NODES_MISSING


def _areas(objects: OsmObjects, wanted: Callable[[Tags], bool]) -> gpd.GeoDataFrame:
    """Return ways and relations as valid areas. A broken one has a `reason`, and what is left of its line."""
    ways = _ways(objects, wanted)
    lines = _first_runs(ways.values())
    is_complete = np.array([way.complete for way in ways.values()], dtype=bool)
    faults = [~is_complete, ~shapely.is_closed(lines), shapely.get_num_coordinates(lines) < 4]
    reasons = np.select(faults, [_NODES_MISSING, _NOT_CLOSED, _NO_AREA], default="")
    shapes = lines.copy()
    points, ring = shapely.get_coordinates(lines[reasons == ""], return_index=True)
    if len(points):
        shapes[reasons == ""] = shapely.polygons(shapely.linearrings(points, indices=ring))

    relations = {f"relation/{key}": item for key, item in objects.relations.items() if wanted(item.tags)}
    assembled = [_assemble(relation, objects) for relation in relations.values()]
    features = _features(
        [*ways, *relations],
        [item.tags for item in ways.values()] + [item.tags for item in relations.values()],
        [*shapes, *(shape for shape, _ in assembled)],
        reason=pd.Series([*reasons.tolist(), *(reason for _, reason in assembled)], dtype=TEXT).replace("", pd.NA),
    )
    closed = features.index[features["reason"].isna()]
    repaired = valid_areas(features.geometry[closed].to_numpy())
    empty = shapely.is_empty(repaired)
    features.loc[closed[~empty], "geometry"] = repaired[~empty]
    features.loc[closed[empty], "reason"] = _NO_AREA
    return features


def _assemble(relation: Relation, objects: OsmObjects) -> tuple[shapely.Geometry | None, str]:
    """Join a relation's ways into an area, or say why not. A hole that the file lacks is left filled."""
    outer = _member_lines(relation.outer, objects)
    if not len(outer) or len(outer) < len(relation.outer):
        return (outer[0] if len(outer) else None), _MEMBERS_MISSING
    ends = shapely.get_coordinates(np.concatenate([shapely.get_point(outer, 0), shapely.get_point(outer, -1)]))
    if (np.unique(ends, axis=0, return_counts=True)[1] % 2).any():
        return outer[0], _NOT_CLOSED
    rings = shapely.union_all([*outer, *_member_lines(relation.inner, objects)])
    return shapely.build_area(rings), ""


def _member_lines(ids: Sequence[int], objects: OsmObjects) -> Geometries:
    ways = (objects.ways.get(key) for key in ids)
    return _first_runs(way for way in ways if way and way.complete and way.runs)
