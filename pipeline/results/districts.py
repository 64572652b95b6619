"""Districts on the map."""

import geopandas as gpd
import numpy as np
import shapely

from gisdata.geometry import valid_areas

_REACH_M = 70


def district_of_each(features: gpd.GeoDataFrame, districts: gpd.GeoDataFrame) -> list[str]:
    """Return the `district` that holds each feature's middle, or else the nearest."""
    middles = shapely.centroid(features.geometry.to_numpy())
    nearest = shapely.STRtree(districts.geometry.to_numpy()).query_nearest(middles, all_matches=False)[1]
    return list(districts["district"].iloc[nearest])


def outlines(edges: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Return the land beside each `district`'s edges that is nearer to them than to any other. Units are metres."""
    lines = edges.geometry.to_numpy()
    along = shapely.line_interpolate_point(lines[:, None], np.linspace(0.05, 0.95, 7), normalized=True)
    xy, edge = shapely.get_coordinates(along.ravel(), return_index=True)
    xy, first = np.unique(xy.round(2), axis=0, return_index=True)
    land = shapely.union_all(shapely.buffer(lines, _REACH_M, quad_segs=4))
    cells = shapely.get_parts(shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=land, ordered=True))
    names = edges["district"].to_numpy()[edge[first] // along.shape[1]]
    merged = gpd.GeoDataFrame({"district": names}, geometry=valid_areas(cells), crs=edges.crs).dissolve("district")
    clipped = valid_areas(shapely.intersection(merged.geometry.to_numpy(), land))
    return merged.set_geometry(clipped, crs=edges.crs).reset_index()
