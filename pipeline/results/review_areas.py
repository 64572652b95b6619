"""The heat planning act's areas under review: where a network would be built if networks were cheaper."""

from collections.abc import Iterator, Sequence
from itertools import compress

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.cluster.hierarchy import fclusterdata

from gisdata.geometry import Geometries, Indices, single_parts, valid_areas
from gisdata.names import POSSIBLE
from gisdata.schemas.networks import REVIEW_AREAS
from pipeline.results.network_areas import Members, outline, without
from pipeline.results.network_names import Namer

# Separate patches are one area if their middles are no further apart.
_WIDEST_M = 900


def review_areas(networks: gpd.GeoDataFrame, extensions: Sequence[Members], namer: Namer) -> gpd.GeoDataFrame:
    """Return `REVIEW_AREAS`, the most heat first: each possible network, and what could join a planned one.

    What could join inside a network's own area only densifies that, and is no area under review.

    Args:
        networks: `NETWORKS`.
        extensions: For each of them, the streets and buildings that could join it.
    """
    rows = networks[networks["outlook"] == POSSIBLE].to_dict("records")
    taken = list(networks.geometry)
    in_networks = shapely.union_all(taken)
    for network, extension in zip(networks.itertuples(), extensions, strict=True):
        for members, shape in _neighbourhoods(_outside(extension, in_networks)):
            area = without(shape, list(compress(taken, shapely.intersects(shape, taken))), members)
            if area.is_empty or members.buildings.empty:
                continue
            taken.append(area)
            rows.append(
                {
                    "name": namer.name(members),
                    "network_id": network.network_id,
                    "extends": network.name,
                    "length_m": members.streets["length_m"].sum(),
                    "heat_kwh": members.buildings["heat_kwh"].sum(),
                    "building_count": len(members.buildings),
                    "geometry": area,
                }
            )
    table = pd.DataFrame(rows, columns=[*REVIEW_AREAS.columns, "geometry"])
    table = table.sort_values("heat_kwh", ascending=False, kind="stable")
    shapes = valid_areas(table.pop("geometry").to_numpy(dtype=object))
    return REVIEW_AREAS.conform(gpd.GeoDataFrame(table, geometry=shapes, crs=networks.crs))


def _outside(members: Members, areas: shapely.Geometry) -> Members:
    """Leave out the buildings whose middle lies in the areas, and the streets that lie wholly there."""
    shapely.prepare(areas)
    streets, buildings = members.streets, members.buildings
    return Members(
        streets[~shapely.contains(areas, streets.geometry.to_numpy())],
        buildings[~shapely.contains(areas, buildings.centroid.to_numpy())],
    )


def _neighbourhoods(members: Members) -> Iterator[tuple[Members, shapely.Geometry]]:
    """Yield the members that lie near each other with their outline, those with the most heat first."""
    if not len(members.shapes):
        return
    patches, _ = single_parts(np.array([outline(members)]))
    middles = shapely.get_coordinates(shapely.centroid(patches))
    group = fclusterdata(middles, _WIDEST_M, "distance", method="complete") if len(patches) > 1 else np.ones(1)
    tables = (members.streets, members.buildings)
    groups = [group[_patch_of_each(table, patches)] for table in tables]
    found = []
    for number in np.unique(group):
        streets, buildings = (table[each == number] for table, each in zip(tables, groups, strict=True))
        found.append((Members(streets, buildings), shapely.MultiPolygon(list(patches[group == number]))))
    yield from sorted(found, key=lambda each: -each[0].buildings["heat_kwh"].sum())


def _patch_of_each(features: gpd.GeoDataFrame, patches: Geometries) -> Indices:
    points = shapely.point_on_surface(features.geometry.to_numpy())
    patch = np.zeros(len(points), dtype=np.intp)
    holder, point = shapely.STRtree(points).query(patches, predicate="intersects")
    patch[point] = holder
    return patch
