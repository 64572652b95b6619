"""Sewage works, rivers and industry that could give heat to a plant. Their sizes are only a first guess."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

from gisdata.geometry import centres
from gisdata.schemas import project as schemas
from pipeline.potentials.landscape import Landscape
from pipeline.potentials.settings import Sources

_USUAL_SEWAGE_WORKS_M2, _M2_PER_HA = 5000, 10_000
_LEAST_KW = 100
_RIVER_STEP_M, _RIVER_SPACING_M, _NEAR_DEMAND_M = 100, 2000, 400
_AROUND_WORKS_M = 50


def find_sources(landscape: Landscape, settings: Sources) -> gpd.GeoDataFrame:
    """Return `schemas.HEAT_SOURCES`."""
    works = landscape.works
    sewage = works[works["kind"] == "sewage works"]
    sewage_m2 = sewage["area_m2"].replace(0, _USUAL_SEWAGE_WORKS_M2)
    industry = works[works["kind"] == "industry"]
    sources = pd.concat(
        [
            sewage.assign(water_heat_kw=settings.sewage_kw_per_ha * sewage_m2 / _M2_PER_HA, waste_heat_kw=0.0),
            _on_rivers(landscape).assign(kind="river", water_heat_kw=settings.river_kw, waste_heat_kw=0.0),
            industry.assign(
                water_heat_kw=0.0, waste_heat_kw=settings.industry_w_per_m2 / 1000 * _halls_m2(landscape, industry)
            ),
        ]
    )
    return schemas.HEAT_SOURCES.conform(sources[sources["water_heat_kw"] + sources["waste_heat_kw"] >= _LEAST_KW])


def _halls_m2(landscape: Landscape, works: gpd.GeoDataFrame) -> NDArray[np.float64]:
    """Give each industrial building to the nearest works whose grounds, taken as a circle, come near it."""
    halls = landscape.buildings[landscape.buildings["use"] == "industrial"]
    grounds = works.buffer(np.sqrt(works["area_m2"].to_numpy() / np.pi) + 1).to_numpy()
    hall, owner = shapely.STRtree(grounds).query_nearest(
        halls.geometry.to_numpy(), max_distance=_AROUND_WORKS_M, all_matches=False
    )
    return np.bincount(owner, halls["footprint_m2"].to_numpy()[hall], len(works)).astype(float)


def _on_rivers(landscape: Landscape) -> gpd.GeoDataFrame:
    """Take the place on a river with the most demand near it, then the best one far enough from it, and so on."""
    rivers, heated = landscape.rivers, landscape.heated
    xy, river = shapely.get_coordinates(rivers.segmentize(_RIVER_STEP_M).to_numpy(), return_index=True)
    places = KDTree(xy)
    near = places.sparse_distance_matrix(KDTree(centres(heated)), _NEAR_DEMAND_M, output_type="ndarray")
    nearby_kwh, chosen = np.bincount(near["i"], heated["heat_demand_kwh"].to_numpy()[near["j"]], len(xy)), []
    while nearby_kwh.any():
        chosen.append(int(nearby_kwh.argmax()))
        nearby_kwh[places.query_ball_point(xy[chosen[-1]], _RIVER_SPACING_M)] = 0
    return rivers.iloc[river[chosen]].set_geometry(shapely.points(xy[chosen]), crs=rivers.crs)
