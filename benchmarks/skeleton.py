"""How well the skeleton follows the real streets: python -m benchmarks.skeleton FILE"""

import sys
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from gisdata.osm.features import read_osm
from pipeline.settings import StreetSettings
from pipeline.streets.graph import street_graph, usable_streets

_NEAR_M = 15
_ROUTE_ENDS = 150


@dataclass(frozen=True)
class Comparison:
    """The skeleton against the streets as mapped."""

    share_near_street: float
    median_route_error: float
    share_of_routes_kept: float
    skeleton_edges: int
    centreline_edges: int


def compare(street_lines: gpd.GeoDataFrame) -> Comparison:
    """Measure the skeleton's length near a street, and the routes between random junctions."""
    skeleton, _ = street_graph(street_lines, StreetSettings())
    centreline, junctions = street_graph(street_lines, StreetSettings(method="centreline"))
    corridor = usable_streets(street_lines, StreetSettings()).buffer(_NEAR_M).union_all()
    places = junctions.sample(min(_ROUTE_ENDS, len(junctions)), random_state=0).get_coordinates().to_numpy()
    real_m, skeleton_m = _routes_m(centreline, places), _routes_m(skeleton, places)
    exists = np.isfinite(real_m) & (real_m > 0)
    return Comparison(
        share_near_street=float(skeleton.intersection(corridor).length.sum() / skeleton.length.sum()),
        median_route_error=float(np.median(np.abs(skeleton_m[exists] / real_m[exists] - 1))),
        share_of_routes_kept=float(np.isfinite(skeleton_m[exists]).mean()),
        skeleton_edges=len(skeleton),
        centreline_edges=len(centreline),
    )


def _routes_m(edges: gpd.GeoDataFrame, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the distances along the edges between the points on them that are nearest to the places."""
    xy, line = shapely.get_coordinates(edges.segmentize(5), return_index=True)
    xy, point = np.unique(xy, axis=0, return_inverse=True)
    first, second = np.unique(np.column_stack([point[:-1], point[1:]])[line[:-1] == line[1:]], axis=0).T
    links = csr_array((np.hypot(*(xy[first] - xy[second]).T), (first, second)), shape=(len(xy), len(xy)))
    ends = np.asarray(KDTree(xy).query(places)[1])
    return np.asarray(dijkstra(links, directed=False, indices=ends)[:, ends], dtype=float)


if __name__ == "__main__":
    lines = read_osm(Path(sys.argv[1])).street_lines
    print(compare(lines.to_crs(lines.estimate_utm_crs())))
