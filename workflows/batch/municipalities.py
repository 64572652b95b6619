"""Choose the areas of a batch among an extract's boundaries."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from gisdata.errors import InputError, listed
from gisdata.geometry import Flags

# Below this level lie the parts of a municipality. An independent city has that of a county, or of a state.
_LOWEST_MUNICIPALITY = 8
_COUNTY = 6


def municipalities(boundaries: gpd.GeoDataFrame, level: int, path: Path) -> tuple[gpd.GeoDataFrame, list[str]]:
    """Return the whole areas of an admin_level and the independent cities, no place twice, and the warnings."""
    levels = pd.to_numeric(boundaries["admin_level"], errors="coerce").astype(float)
    is_whole = boundaries.geometry.notna()
    areas = boundaries.assign(level=levels)[is_whole].sort_values(["name", "osm_id"])
    # A border way is often tagged like its area, and is no municipality of its own.
    wanted = areas[areas["level"] == level]
    wanted = wanted[~wanted.normalize().to_wkb().duplicated()]
    towns = _apart(wanted.iloc[np.argsort(-shapely.area(wanted.geometry.to_numpy()), kind="stable")])
    larger = areas[areas["level"] < level]
    chosen = pd.concat([towns, _independent_cities(areas, level)]).sort_values(["name", "osm_id"])
    if chosen.empty:
        counts = areas.groupby("admin_level").size()
        found = listed(f"{number} of level {name}" for name, number in counts.items())
        raise InputError(
            f"{path} has no whole boundary of admin_level {level}; it has {found}.\n"
            "Choose another --admin-level, or take an extract that holds whole municipalities."
        )
    is_relation = boundaries["osm_id"].str.startswith("relation/")
    cut = sorted(boundaries["name"][~is_whole & (levels == level) & is_relation])
    inner = list(wanted["name"].drop(towns.index))
    left = list(larger["name"][~_overlaps(larger, chosen)])
    warnings = {
        f"{path.name} holds only part of {listed(cut)}; these are not planned.": cut,
        f"These lie in another area of admin_level {level}, and are planned with it: {listed(inner)}.": inner,
        f"No area of admin_level {level} lies in {listed(left)}. Plan these with heatplan run --area.": left,
    }
    return gpd.GeoDataFrame(chosen[boundaries.columns]), [text for text, names in warnings.items() if names]


def _independent_cities(areas: gpd.GeoDataFrame, level: int) -> gpd.GeoDataFrame:
    """Return the areas above the level that hold no municipality.

    Where they lie in each other, the county's level wins and else the smaller: Bremen and Bremerhaven, not their state.
    """
    if level > _LOWEST_MUNICIPALITY:
        return areas.iloc[:0]
    larger = areas[areas["level"] < level]
    cities = larger[~_overlaps(larger, areas[areas["level"].between(level, _LOWEST_MUNICIPALITY)])]
    return _apart(cities.iloc[np.lexsort([-cities["level"], cities["level"] != _COUNTY])])


def _apart(areas: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    """Leave out each area that overlaps an earlier one which stays."""
    stays = np.ones(len(areas), dtype=bool)
    for first, second in sorted(_overlapping(areas, areas).T.tolist()):
        if first < second and stays[first]:
            stays[second] = False
    return areas[stays]


def _overlaps(areas: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> Flags:
    return np.isin(np.arange(len(areas)), _overlapping(areas, others)[0])


def _overlapping(areas: gpd.GeoDataFrame, others: gpd.GeoDataFrame) -> NDArray[np.intp]:
    """Return the positions of the pairs in which one holds the other's inner point. Slivers do not count."""
    holding = others.representative_point().sindex.query(areas.geometry, "contains")
    held = areas.representative_point().sindex.query(others.geometry, "contains")[::-1]
    return np.hstack([holding, held])
