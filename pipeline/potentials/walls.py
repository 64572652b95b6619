"""Points along the walls of buildings, and the free room in front of them."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy.spatial import KDTree

from gisdata.geometry import Flags, Floats, Geometries, Indices, numbered

# A circle may overlap an obstacle by this much, so that an uneven wall does not stand in its own way.
_OVERLAP_M = 0.1


@dataclass(frozen=True)
class WallPoints:
    """Points on outlines, each with the unit vector that leads away from its shape, and that shape's number."""

    xy: Floats
    outward: Floats
    owner: Indices

    def only(self, chosen: Flags) -> Self:
        """Return some of the points."""
        return type(self)(self.xy[chosen], self.outward[chosen], self.owner[chosen])

    def ahead(self, distance_m: float) -> Floats:
        """Return the places at a distance in front of the points."""
        return self.xy + distance_m * self.outward


def wall_points(shapes: Geometries, step_m: float) -> WallPoints:
    """Return the middle of each wall, courtyards included, and points at most `step_m` apart on both sides of it."""
    start, along, owner = _walls(shapely.orient_polygons(shapes))
    length_m = np.hypot(*along.T)
    counts = np.ceil(length_m / step_m).astype(int) // 2 * 2 + 1
    wall, number = numbered(counts)
    outward = along[:, ::-1] * [1, -1] / length_m[:, None]
    return WallPoints(start[wall] + along[wall] * ((number + 0.5) / counts[wall])[:, None], outward[wall], owner[wall])


def outline_tree(shapes: Geometries, step_m: float) -> tuple[KDTree, Indices]:
    """Return a tree of the shapes' corners and of points at most `step_m` apart between them, and each one's shape."""
    start, along, owner = _walls(shapes)
    counts = np.ceil(np.hypot(*along.T) / step_m).astype(int)
    wall, number = numbered(counts)
    xy = np.repeat(start, counts, axis=0) + np.repeat(along / counts[:, None], counts, axis=0) * number[:, None]
    return KDTree(xy, leafsize=32, balanced_tree=False, compact_nodes=False), owner[wall]


def free_radius_m(points: WallPoints, obstacles: KDTree, most_m: Floats) -> Floats:
    """Return the radius, up to `most_m`, of the largest empty circle that touches the wall at each point.

    A circle that holds an obstacle q shrinks until q lies on its rim, with p the point and n its outward vector:

    radius = |q - p|^2 / (2 n . (q - p))
    """
    radius_m = most_m.copy()
    todo = np.arange(len(most_m))
    while len(todo):
        distance_m, nearest = obstacles.query(points.xy[todo] + radius_m[todo, None] * points.outward[todo])
        is_blocked = distance_m < radius_m[todo] - _OVERLAP_M
        todo = todo[is_blocked]
        offset = obstacles.data[np.asarray(nearest)[is_blocked]] - points.xy[todo]
        radius_m[todo] = (offset**2).sum(axis=1) / (2 * (offset * points.outward[todo]).sum(axis=1))
    return radius_m


def _walls(shapes: Geometries) -> tuple[Floats, Floats, Indices]:
    """Return each straight wall's start, the vector to its end, and the number of its shape."""
    polygons, shape = shapely.get_parts(shapes, return_index=True)
    rings, polygon = shapely.get_rings(polygons, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    along = np.diff(xy, axis=0)
    is_wall = (ring[:-1] == ring[1:]) & along.any(axis=1)
    return xy[:-1][is_wall], along[is_wall], shape[polygon[ring[:-1][is_wall]]]
