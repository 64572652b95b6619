"""Find the footprints in a 3D model, whether a feature is a whole building or one of its faces."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import M_PER_DEGREE, WGS84, Flags, Geometries, Indices, reprojected, single_parts, valid_areas

# The cosines of a face's slope: a wall is steeper than 85 degrees, and a pitched roof steeper than 15.
_WALL_COSINE = 0.087
_PITCHED_COSINE = 0.966
_LEAST_WALL_M2 = 0.01
_MOST_LEAN_M = 0.5
# A layer is one of single faces if this share of its features are walls or pitched roofs.
_FACE_SHARE = 0.2
_TOUCH_M = 0.05
_SAME_LEVEL_M = 0.5
_WIDEST_EAVE_M = 1.5
_GAP_M = 0.01
_UNKNOWN = -1


@dataclass(frozen=True)
class Footprints:
    """For each feature the footprint of its building, in WGS 84. One that is no part of a model keeps its shape."""

    shapes: Geometries
    building: Indices
    """The building of each feature that is only a part of it, and -1 for the others."""
    is_spare: Flags
    """The faces that add nothing to a footprint, and that no id ties to a building."""


def find_footprints(shapes: Geometries, ids: "pd.Series[str]") -> Footprints:
    """Return the ground of each building, without what its roof overhangs.

    Args:
        shapes: In WGS 84, with heights in m where they have any.
        ids: The building of each feature, where the file tells it.
    """
    flat = shapely.force_2d(shapes)
    count = len(shapes)
    as_given = Footprints(flat, np.full(count, _UNKNOWN), np.zeros(count, dtype=bool))
    polygons, feature = single_parts(shapes)
    is_face = (shapely.get_dimensions(polygons) == 2) & ~shapely.is_empty(polygons)
    # A model that was saved without its heights is mostly walls of no area.
    is_sliver = is_face & _is_narrow(polygons, _GAP_M / M_PER_DEGREE)
    is_flattened = not shapely.has_z(polygons).any() and is_sliver.sum() > is_face.sum() / 2
    is_face &= shapely.has_z(polygons) | is_flattened
    if not is_face.any():
        return as_given
    longitude, latitude = shapely.get_coordinates(polygons[is_face][0])[0]
    crs = f"+proj=tmerc +lon_0={longitude:.0f} +lat_0={latitude:.0f} +datum=WGS84"
    faces = _described(reprojected(polygons[is_face], WGS84, crs), is_sliver[is_face] & is_flattened).assign(
        feature=feature[is_face]
    )
    faces = faces[faces["is_wall"] | (shapely.area(faces["plan"].to_numpy()) > 0)]
    shares = faces.groupby("feature")[["is_wall", "is_pitched"]].mean()
    has_single_walls, has_single_roofs = (shares == 1).mean() >= _FACE_SHARE

    is_solid = np.isin(np.arange(count), shares.index[((shares > 0) & (shares < 1)).any(axis=1)])
    building = np.where(is_solid, np.arange(count), _UNKNOWN)
    is_part = np.zeros(count, dtype=bool)
    if has_single_walls or has_single_roofs:
        is_part = ids.duplicated(keep=False).to_numpy() & ids.notna().to_numpy()
        building[is_part] = count + pd.factorize(ids[is_part])[0]
    faces = faces.assign(building=building[faces["feature"]])
    if not has_single_walls:
        faces = faces[faces["building"] != _UNKNOWN]
    if faces.empty:
        return as_given
    faces = _with_ground(faces.reset_index(drop=True))
    is_loose = faces["building"] == _UNKNOWN
    faces = pd.concat([faces[~is_loose], _sorted_into_buildings(faces[is_loose], first_number=2 * count)])
    found = _footprints(faces)

    loose = faces[(building[faces["feature"]] == _UNKNOWN) & ~faces["is_wall"]]
    is_spare = np.isin(np.arange(count), feature[is_face]) & (building == _UNKNOWN) & has_single_walls
    is_spare[loose["feature"]] = False
    building[loose["feature"]] = loose["building"]
    is_part[loose["feature"]] = True
    is_found = np.isin(building, found.index)
    flat[is_found] = reprojected(found.to_numpy(), crs, WGS84)[found.index.get_indexer(pd.Index(building[is_found]))]
    return Footprints(flat, np.where(is_part & is_found, building, _UNKNOWN), is_spare)


def _described(polygons: Geometries, is_flat_wall: Flags) -> pd.DataFrame:
    """Return each face's slope and heights, and as `plan` what it covers on the map: a line if it is a wall."""
    rings = shapely.get_exterior_ring(polygons)
    points, face = shapely.get_coordinates(rings, include_z=True, return_index=True)
    points = np.nan_to_num(points.clip(-1e8, 1e8))
    starts = np.searchsorted(face, np.arange(len(rings)))
    # The cross products of successive corners sum to twice the area, in the direction of the normal. From one ring
    # to the next they are 0, since each ring starts and ends at its own origin.
    corners = points - points[starts][face]
    normal_m2 = np.add.reduceat(np.cross(corners, np.roll(corners, -1, axis=0)), starts) / 2
    area_m2 = np.linalg.norm(normal_m2, axis=1)
    is_wall = (np.abs(normal_m2[:, 2]) < _WALL_COSINE * area_m2) & (area_m2 > _LEAST_WALL_M2)
    # An outline in which some corners have 0 for a missing height is steep too, but covers ground.
    is_wall &= np.abs(normal_m2[:, 2]) < _MOST_LEAN_M * shapely.length(rings) / 2
    is_wall |= is_flat_wall
    plan = shapely.convex_hull(shapely.force_2d(rings))
    plan[~is_wall] = valid_areas(shapely.force_2d(polygons[~is_wall]))
    columns = {
        "plan": plan,
        "is_wall": is_wall,
        "is_pitched": np.abs(normal_m2[:, 2]) < _PITCHED_COSINE * area_m2,
        "is_triangle": shapely.get_num_coordinates(rings) == 4,
        "bottom_m": np.minimum.reduceat(points[:, 2], starts),
        "top_m": np.maximum.reduceat(points[:, 2], starts),
    }
    return pd.DataFrame(columns)


def _with_ground(faces: pd.DataFrame) -> pd.DataFrame:
    """Mark as `is_lowest` the faces that have none below, and as `is_ground` those that lie under a roof.

    The underside of an eave does too, but it is narrow, and walls end at it rather than stand on it.
    """
    plan, bottom_m, top_m, building = (faces[name].to_numpy() for name in ("plan", "bottom_m", "top_m", "building"))
    covers = np.flatnonzero(~faces["is_wall"])
    face, other = (covers[at] for at in _touching(shapely.point_on_surface(plan[covers]), plan[covers], 0))
    middle_m = (bottom_m + top_m) / 2
    above_m = np.where(building[face] == building[other], middle_m[face] - middle_m[other], 0)
    is_lowest = ~faces["is_wall"] & ~faces.index.isin(face[above_m > _SAME_LEVEL_M])
    is_floor = is_lowest & ~faces["is_pitched"] & faces.index.isin(face[above_m < -_SAME_LEVEL_M])

    floors = np.flatnonzero(is_floor)
    walls = np.flatnonzero(faces["is_wall"])
    floor, wall = _touching(plan[floors], plan[walls], _TOUCH_M)
    floor, wall = floors[floor], walls[wall]
    is_beside = (building[floor] == building[wall]) & _is_narrow(plan[floor], _WIDEST_EAVE_M)
    stands = np.abs(bottom_m[wall] - bottom_m[floor]) < _SAME_LEVEL_M
    ends = np.abs(top_m[wall] - top_m[floor]) < _SAME_LEVEL_M
    standing, ending = (np.bincount(floor[is_beside & marked], minlength=len(faces)) for marked in (stands, ends))
    is_ground = is_floor & ((standing > ending) | (ending == 0))
    return faces.assign(is_lowest=is_lowest, is_ground=is_ground)


def _sorted_into_buildings(faces: pd.DataFrame, *, first_number: int) -> pd.DataFrame:
    """Give a `building` to faces that have no id in common, and leave out those that belong to none.

    A ground face is a building. Triangles of ground, and roofs with no ground below, join their neighbours unless a
    wall stands between them. A wall between two buildings is returned for both.
    """
    from scipy.sparse import coo_array  # slow to import, and few files need it
    from scipy.sparse.csgraph import connected_components

    walls = faces[faces["is_wall"]]
    lowest = faces[faces["is_lowest"]]
    beside_ground, _ = _touching(lowest["plan"].to_numpy(), lowest["plan"][lowest["is_ground"]].to_numpy(), _TOUCH_M)
    is_eave = np.isin(np.arange(len(lowest)), beside_ground) & ~lowest["is_ground"]
    is_eave &= _is_narrow(lowest["plan"].to_numpy(), _WIDEST_EAVE_M)
    bases = lowest[~is_eave]
    if bases.empty:
        return bases
    plan = bases["plan"].to_numpy()
    is_piece = (bases["is_triangle"] | ~bases["is_ground"]).to_numpy()
    first, second = _touching(plan, plan, _GAP_M)
    may_join = (first < second) & (is_piece[first] | is_piece[second])
    first, second = first[may_join], second[may_join]
    seams = shapely.intersection(shapely.boundary(plan[first]), shapely.buffer(plan[second], _GAP_M))
    is_open = shapely.length(seams) > 4 * _TOUCH_M
    is_open[_touching(shapely.centroid(seams), walls["plan"].to_numpy(), _TOUCH_M)[0]] = False
    is_open |= shapely.intersects(shapely.point_on_surface(plan[first]), plan[second])
    is_open |= shapely.intersects(plan[first], shapely.point_on_surface(plan[second]))
    links = coo_array((np.ones(is_open.sum()), (first[is_open], second[is_open])), shape=(len(plan), len(plan)))
    number = first_number + connected_components(links, directed=False)[1]

    roofs = faces[~faces["is_wall"] & ~faces["is_lowest"]]
    roof, below = _touching(shapely.point_on_surface(roofs["plan"].to_numpy()), plan, 0)
    wall, beside = _touching(walls["plan"].to_numpy(), plan, _TOUCH_M)
    others = [roofs.iloc[roof].assign(building=number[below]), walls.iloc[wall].assign(building=number[beside])]
    return pd.concat([bases.assign(building=number), *others])


def _footprints(faces: pd.DataFrame) -> "pd.Series[shapely.Geometry]":
    """Return by building its ground; without any, the roof within its walls; without those, all of the roof."""
    ground = _united(faces[faces["is_ground"]])
    open_below = faces[~faces["building"].isin(ground.index)]
    roofs = _united(open_below[~open_below["is_wall"]])
    walls = open_below[open_below["is_wall"]]
    # Walls and their gaps become a band, whose outer edge lies that much outside the building.
    bands = _united(walls.assign(plan=shapely.buffer(walls["plan"].to_numpy(), _TOUCH_M, quad_segs=2)))
    parts, owner = single_parts(bands.to_numpy())
    filled = _grown(valid_areas(shapely.polygons(shapely.get_exterior_ring(parts))), -_TOUCH_M)
    enclosed = _united(pd.DataFrame({"plan": filled, "building": bands.index[owner]})).reindex(roofs.index)
    within = valid_areas(shapely.intersection(roofs.to_numpy(), enclosed.where(enclosed.notna(), roofs).to_numpy()))
    is_closed = shapely.area(within) > shapely.area(roofs.to_numpy()) / 2
    return pd.Series(pd.concat([ground, roofs.mask(is_closed, within)]))


def _united(faces: pd.DataFrame) -> "pd.Series[shapely.Geometry]":
    """Join the faces of each building, and close the gaps that rounding leaves between them."""
    if faces.empty:
        return pd.Series([], index=pd.Index([], dtype=int), dtype=object)
    faces = faces.sort_values("building", kind="stable")
    position, buildings = pd.factorize(faces["building"])
    collections = shapely.geometrycollections(faces["plan"].to_numpy(), indices=position)
    united = shapely.union_all(collections[:, np.newaxis], axis=1)
    return pd.Series(_grown(_grown(united, _GAP_M), -_GAP_M), index=buildings)


def _grown(areas: Geometries, distance_m: float) -> Geometries:
    return valid_areas(shapely.buffer(areas, distance_m, join_style="mitre"))


def _is_narrow(areas: Geometries, width: float) -> Flags:
    return np.asarray(shapely.area(areas) < width * shapely.length(areas) / 2)


def _touching(shapes: Geometries, others: Geometries, distance_m: float) -> tuple[Indices, Indices]:
    """Return the positions of the pairs that lie within a distance of each other."""
    first, second = shapely.STRtree(others).query(shapes, predicate="dwithin", distance=distance_m)
    return first, second
