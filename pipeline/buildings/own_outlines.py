"""Lay the user's buildings on top of OSM's, and give an outline to those that are only a point."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from gisdata.geometry import valid_areas
from gisdata.schemas import project as schemas
from pipeline.buildings.outlines import as_dropped
from pipeline.buildings.storeys import heated_share

# Assumption: a point stands for a house of this size.
_USUAL_FOOTPRINT_M2 = 100
_USUAL_STOREYS = 2
# An address point often lies on the wall or just before the door.
_BESIDE_M = 2
_SAME_BUILDING_SHARE = 0.5


def draw_osm_points(osm: gpd.GeoDataFrame) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the outlines with a square around each lone point, and as dropped the points on an outline."""
    is_point = osm.geom_type == "Point"
    reasons = _points_on_outlines(osm[is_point], osm[~is_point])
    return _as_squares(osm.drop(reasons.index), np.nan), as_dropped(osm.loc[reasons.index], reasons)


def merge_outlines(
    own: gpd.GeoDataFrame, osm: gpd.GeoDataFrame, *, keep_osm: bool
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the user's buildings, with the rest of OSM's if those are kept, and those that were left out.

    The user's take the tags that they lack from OSM's building in the same place, and a point takes its outline.
    Several points in one outline share its area.
    """
    own = own.reset_index(drop=True)
    osm = osm.reset_index(drop=True)
    is_bare_point = (own.geom_type == "Point") & own[list(schemas.AMOUNTS)].isna().all(axis=1)
    repeats = _points_on_outlines(own[is_bare_point], own[own.geom_type != "Point"])
    repeated = as_dropped(own.loc[repeats.index], repeats)
    own = own.drop(repeats.index).reset_index(drop=True)
    is_point = own.geom_type == "Point"
    own.loc[~is_point, "geometry"] = valid_areas(own.geometry[~is_point].to_numpy())
    outline_of = _outline_of(own[is_point], osm)
    overlaps = _overlaps(own[~is_point], osm)
    same = overlaps[overlaps["m2"] > _SAME_BUILDING_SHARE * own.area[overlaps["own"]].to_numpy()]
    counterparts = pd.concat([same.drop_duplicates("own").set_index("own")["osm"], outline_of])

    tags = (
        pd.DataFrame(osm.loc[counterparts, list(schemas.BUILDING_TAGS)]).set_axis(counterparts.index).reindex(own.index)
    )
    tags.loc[own["house_number"].notna(), list(schemas.ADDRESS)] = pd.NA  # an address is taken whole or not at all
    filled = {name: own[name].mask(own[name].isin(["yes"])).fillna(tags[name]) for name in schemas.BUILDING_TAGS}
    merged = own.assign(**filled)
    point_count = outline_of.groupby(outline_of).transform("size")
    alone = outline_of[point_count == 1]
    merged.loc[alone.index, "geometry"] = osm.geometry[alone].to_numpy()
    merged = _as_squares(merged, (osm.area[outline_of].set_axis(outline_of.index) / point_count).reindex(own.index))
    if not keep_osm:
        return merged, repeated

    covered_m2 = overlaps.groupby("osm")["m2"].transform("sum")
    covered = overlaps[covered_m2 > _SAME_BUILDING_SHARE * osm.area[overlaps["osm"]].to_numpy()]
    by_id = osm["building_id"].map(pd.Series(own.index, index=own["building_id"])).dropna().astype(int)
    replacements = pd.concat([covered.set_index("osm")["own"], pd.Series(outline_of.index, index=outline_of), by_id])
    replacements = replacements[~replacements.index.duplicated()]
    reasons = "it is replaced by your building " + own.loc[replacements, "building_id"].set_axis(replacements.index)
    outlines = schemas.OUTLINES.conform(pd.concat([merged, osm.drop(replacements.index)]))
    return outlines, pd.concat([repeated, as_dropped(osm.loc[replacements.index], reasons)])


def _points_on_outlines(points: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame) -> "pd.Series[str]":
    """Return, by the index of each point that only repeats an outline, the reason to drop it."""
    outline_of = _outline_of(points, outlines)
    return pd.Series("it is a point on the outline " + outlines["building_id"][outline_of].set_axis(outline_of.index))


def _outline_of(points: gpd.GeoDataFrame, outlines: gpd.GeoDataFrame) -> "pd.Series[int]":
    """Return, by the index of each point that has one, the index of the outline in which it lies."""
    point, outline = outlines.sindex.nearest(points.geometry, max_distance=_BESIDE_M, return_all=False)
    return pd.Series(outlines.index[outline], index=points.index[point], dtype=int)


def _overlaps(own: gpd.GeoDataFrame, osm: gpd.GeoDataFrame) -> pd.DataFrame:
    """Return the pairs that overlap, with the area in `m2`, largest first."""
    shapes = own.geometry.to_numpy()
    others = valid_areas(osm.geometry.to_numpy())
    first, second = shapely.STRtree(others).query(shapes, predicate="intersects")
    m2 = shapely.area(shapely.intersection(shapes[first], others[second]))
    pairs = pd.DataFrame({"own": own.index[first], "osm": osm.index[second], "m2": m2})
    return pairs.sort_values("m2", ascending=False, kind="stable", ignore_index=True)


def _as_squares(outlines: gpd.GeoDataFrame, footprint_m2: "pd.Series[float] | float") -> gpd.GeoDataFrame:
    """Draw a square around each point, as large as its floor area or `footprint_m2` says, or else as is usual."""
    is_point = (outlines.geom_type == "Point").to_numpy()
    storeys = outlines["storeys"].fillna(_USUAL_STOREYS).to_numpy()
    of_floors_m2 = outlines["floor_area_m2"].replace(0, np.nan) / (storeys * heated_share(storeys))
    side_m = np.sqrt(of_floors_m2.fillna(footprint_m2).fillna(_USUAL_FOOTPRINT_M2).to_numpy())
    shapes = outlines.geometry.to_numpy().copy()
    shapes[is_point] = valid_areas(shapely.buffer(shapes[is_point], side_m[is_point] / 2, cap_style="square"))
    drawn = outlines.set_geometry(shapes, crs=outlines.crs)
    return drawn.assign(outline_basis=outlines["outline_basis"].mask(is_point, "point"))
