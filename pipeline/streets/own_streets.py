"""Lay the user's streets on top of OSM's."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.schemas import project as schemas
from pipeline.streets.barriers import NO_BARRIERS, Barriers
from pipeline.streets.junctions import close_gaps, join_crossings, open_crossings

# Two surveys of one street differ by up to this.
_SAME_STREET_M = 5
_COVERED_SHARE = 0.8
# A file in which fewer of the lines' meetings lack a shared vertex was drawn with care, so those are bridges.
_RARE_SHARE = 0.05


def merge_streets(own: gpd.GeoDataFrame, osm: gpd.GeoDataFrame, barriers: Barriers = NO_BARRIERS) -> gpd.GeoDataFrame:
    """Return the user's lines and those of OSM that they do not cover, with junctions where they meet."""
    streets = schemas.STREET_LINES.conform(pd.concat([_with_bridges(own), osm[~_is_covered(osm, own)]]))
    is_own = np.arange(len(streets)) < len(own)
    levels = streets[["bridge", "tunnel"]].fillna("no")
    on_ground = levels.isin(["no", "building_passage"]).all(axis=1).to_numpy()
    lines = streets.geometry.to_numpy()
    crossings = open_crossings(lines, is_own & on_ground)
    lines = join_crossings(lines, crossings[on_ground[crossings["other"]]])
    if len(osm):
        lines = close_gaps(lines, _SAME_STREET_M, sides=is_own, barriers=barriers)
    return streets.set_geometry(lines, crs=streets.crs)


def _with_bridges(own: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Without a column that tells, take the shorter of two crossing lines for a bridge, if crossings are rare."""
    if own["bridge"].notna().any():
        return own
    lines = own.geometry.to_numpy()
    crossings = open_crossings(lines, np.ones(len(lines), dtype=bool))
    meetings = shapely.STRtree(lines).query(lines, predicate="intersects").shape[1] - len(lines)
    if len(crossings) > _RARE_SHARE * meetings:
        return own
    length_m = shapely.length(lines)
    shorter = crossings["line"][length_m[crossings["line"]] <= length_m[crossings["other"]]]
    return own.assign(bridge=np.where(np.isin(np.arange(len(lines)), shorter), "yes", "no"))


def _is_covered(osm: gpd.GeoDataFrame, own: gpd.GeoDataFrame) -> "pd.Series[bool]":
    if osm.empty:
        return pd.Series(False, index=osm.index)
    corridor = own.buffer(_SAME_STREET_M).union_all()
    shapely.prepare(corridor)
    xy, line = shapely.get_coordinates(osm.segmentize(_SAME_STREET_M).to_numpy(), return_index=True)
    share = np.bincount(line, shapely.contains_xy(corridor, xy)) / np.bincount(line)
    return pd.Series(share >= _COVERED_SHARE, index=osm.index)
