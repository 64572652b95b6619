"""Railways, rivers, canals and motorways, which a pipe crosses only where a street does."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely

from gisdata.geometry import Flags, Geometries, Indices
from pipeline.streets.lines import segments

# What stands this near a barrier's line stands on it, and so on neither side.
_ON_IT_M = 2


@dataclass(frozen=True)
class Barriers:
    """The lines of the barriers, in metres. A water area is its shores."""

    lines: Geometries = field(default_factory=lambda: np.array([], dtype=object))

    @cached_property
    def _tree(self) -> shapely.STRtree:
        """A river's own bounds would hold the whole town, so the index has its segments."""
        return shapely.STRtree(segments(self.lines)[0])

    def crossed_by(self, lines: Geometries) -> Flags:
        """Tell which of the lines meet a barrier."""
        return np.isin(np.arange(len(lines)), self._tree.query(lines, predicate="intersects")[0])

    def near(self, shapes: Geometries, distance_m: float) -> Flags:
        """Tell which of the shapes have a barrier within this distance."""
        return np.isin(np.arange(len(shapes)), self._tree.query(shapes, predicate="dwithin", distance=distance_m)[0])

    def crossings(self, lines: Geometries) -> tuple[Geometries, Indices]:
        """Return the points at which the lines meet a barrier, and the line of each."""
        line, segment = self._tree.query(lines, predicate="intersects")
        shared = shapely.intersection(lines[line], self._tree.geometries[segment])
        xy, pair = shapely.get_coordinates(shared, return_index=True)
        return np.asarray(shapely.points(xy)), line[pair]

    def seen_from(self, point: shapely.Point) -> "Barriers":
        """Leave out those on or in which the point stands, as the intake of a heat pump does in its river."""
        is_under = shapely.dwithin(self.lines, point, _ON_IT_M)
        shores = np.flatnonzero(shapely.is_closed(self.lines))
        xy, ring = shapely.get_coordinates(self.lines[shores], return_index=True)
        around = shores[shapely.contains(shapely.polygons(shapely.linearrings(xy, indices=ring)), point)]
        is_on_island = len(around) % 2 == 0
        if not is_on_island:
            is_under[around] = True
        return Barriers(self.lines[~is_under]) if is_under.any() else self


NO_BARRIERS = Barriers()
