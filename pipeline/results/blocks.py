"""Blocks between the streets, and zones of one kind of supply."""

from collections.abc import Mapping
from itertools import pairwise

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from gisdata.geometry import M2_PER_HA, Geometries, valid_areas
from gisdata.names import CENSUS, NETWORK, ON_SITE
from gisdata.schemas import pathway as schemas
from pipeline.demand.renovation import savings_by_area
from pipeline.results.network_status import status_of_areas
from pipeline.streets.lines import end_nodes

# Built-up land reaches this far from a building, and closes gaps of up to twice the sum of both.
_REACH_M = 25
_CLOSING_M = 20
_CLUSTER_M = 50
# A large block is also cut by each dead end that reaches through it if drawn on this far.
_LARGE_HA = 3
_DEAD_END_M = 70
_LARGEST_HA = 12
_TOUCH_M = 0.5


def find_blocks(buildings: gpd.GeoDataFrame, streets: gpd.GeoDataFrame) -> tuple[gpd.GeoSeries, NDArray[np.intp]]:
    """Return the blocks, and the position of each building's. A block is the built-up land that streets enclose."""
    points = buildings.representative_point().to_numpy()
    lines = streets.geometry.to_numpy()
    outlines = buildings.geometry.to_numpy()
    frame = shapely.box(*(shapely.total_bounds(np.append(outlines, lines)) + 1000 * np.array([-1, -1, 1, 1])))
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all([*lines, frame.boundary]))))
    used, face = np.unique(_area_of_each(faces, points), return_inverse=True)
    land = _built_up_land(outlines, points, face)
    pieces = shapely.get_parts(valid_areas(shapely.intersection(valid_areas(land), faces[used])))
    cuts = shapely.STRtree(np.append(lines, _beyond_dead_ends(lines)))
    is_large = shapely.area(pieces) > _LARGE_HA * M2_PER_HA
    cut = [_cut(piece, cuts.geometries[cuts.query(piece, "intersects")]) for piece in pieces[is_large]]
    pieces = np.array([*pieces[~is_large], *(part for parts in cut for piece in parts for part in _halved(piece))])
    used, block = np.unique(_area_of_each(pieces, points), return_inverse=True)
    return gpd.GeoSeries(valid_areas(pieces[used]), crs=buildings.crs), block


def _built_up_land(outlines: Geometries, points: Geometries, face: NDArray[np.intp]) -> Geometries:
    """Return the land around each face's buildings. Close ones share a hull, which is much quicker to grow."""
    squares = np.column_stack([face, shapely.get_coordinates(points) // _CLUSTER_M])
    clusters, cluster = np.unique(squares, axis=0, return_inverse=True)
    order = np.argsort(cluster, kind="stable")
    xy, building = shapely.get_coordinates(outlines[order], return_index=True)
    hulls = shapely.convex_hull(shapely.linestrings(xy, indices=cluster[order][building]))
    grown = shapely.buffer(hulls, _REACH_M + _CLOSING_M, quad_segs=2)
    joined = [shapely.union_all(own) for own in np.split(grown, np.flatnonzero(np.diff(clusters[:, 0])) + 1)]
    return np.asarray(shapely.simplify(shapely.buffer(joined, -_CLOSING_M, quad_segs=2), 1))


def _beyond_dead_ends(lines: Geometries) -> Geometries:
    ends, xy = end_nodes(lines)
    line, side = np.nonzero(np.bincount(ends.ravel())[ends] == 1)
    before = shapely.line_interpolate_point(lines[line], np.where(side, -_REACH_M, _REACH_M))
    tip = xy[ends[line, side]]
    heading = tip - shapely.get_coordinates(before)
    heading /= np.maximum(np.hypot(*heading.T), 1e-9)[:, None]
    return np.asarray(shapely.linestrings(np.stack([tip, tip + _DEAD_END_M * heading], axis=1)))


def _cut(land: shapely.Polygon, lines: Geometries) -> Geometries:
    parts = shapely.get_parts(shapely.polygonize(shapely.get_parts(shapely.union_all([land.boundary, *lines]))))
    return np.asarray(parts[shapely.contains(land, shapely.point_on_surface(parts))])


def _halved(land: shapely.Polygon) -> list[shapely.Polygon]:
    """Cut a ribbon that no street crosses, as around a village, square to its length."""
    if land.area <= _LARGEST_HA * M2_PER_HA:
        return [land]
    corners = shapely.get_coordinates(shapely.oriented_envelope(land))[:4]
    across = min(corners[1] - corners[0], corners[2] - corners[1], key=np.linalg.norm)
    halves = _cut(land, np.array([shapely.LineString(corners.mean(axis=0) + np.outer([-1, 1], across))]))
    return [part for half in halves for part in _halved(half)] if len(halves) > 1 else [land]


def _area_of_each(areas: Geometries, points: Geometries) -> NDArray[np.intp]:
    """Return the area that holds each point, or else the nearest."""
    holder = np.full(len(points), -1)
    area, point = shapely.STRtree(points).query(areas, predicate="intersects")
    holder[point] = area
    if (lost := holder < 0).any():
        holder[lost] = shapely.STRtree(areas).query_nearest(points[lost], all_matches=False)[1]
    return holder


def prevailing(names: "pd.Series[str]", weights: "pd.Series[float]", group: "pd.Series[int]") -> "pd.Series[str]":
    """Return the name with the most weight in each group, of those that have one."""
    sums = weights.groupby([group.rename("group"), names.rename("name")]).sum().sort_values(kind="stable")
    return sums.reset_index(name="weight").groupby("group")["name"].last()


def count_by(buildings: pd.DataFrame, group: "pd.Series[int] | pd.Series[str]") -> pd.DataFrame:
    """Return each group's buildings, addresses and heat."""
    return buildings[["address_count", "heat_demand_kwh"]].assign(building_count=1).groupby(group).sum()


def heaters_by_block(buildings: pd.DataFrame, counted: pd.DataFrame | None) -> pd.DataFrame:
    """Return a row for each known heater, and for each share of one that a census gives, with its `block_id`."""
    columns = ["block_id", "heater", "carrier", "final_energy_kwh", "share"]
    known = pd.DataFrame(buildings[buildings["carrier"].notna()]).assign(share=1.0)[columns]
    if counted is None or counted.empty:
        return known
    return pd.concat([known, counted.join(buildings["block_id"], on="building")[columns]], ignore_index=True)


def describe_blocks(
    shapes: gpd.GeoSeries, buildings: pd.DataFrame, counted: pd.DataFrame | None = None
) -> gpd.GeoDataFrame:
    """Return the blocks with their figures, by `block_id`. Ages and carriers count where known or from a census.

    The buildings have `block_id` and `address_count`, and where known `heater`, `carrier` and `final_energy_kwh`.
    `counted` has the same three with a `share`, for each `building` and heater in the mix of a census.
    """
    block = buildings["block_id"]
    size = buildings["floor_area_m2"].clip(lower=1)
    blocks = gpd.GeoDataFrame(count_by(buildings, block), geometry=shapes, crs=shapes.crs)
    known = heaters_by_block(buildings, counted)
    basis = pd.DataFrame(buildings).reindex(columns=["age_basis", "heating_basis"]).isin([CENSUS])
    kwh = known.pivot_table("final_energy_kwh", "block_id", "carrier", "sum", fill_value=0)
    counts = known.pivot_table("share", "block_id", "heater", "sum", fill_value=0)
    described = blocks.assign(
        block_id=blocks.index,
        area_ha=blocks.area / M2_PER_HA,
        heat_density_mwh_per_ha=blocks["heat_demand_kwh"] / 1000 / (blocks.area / M2_PER_HA),
        building_type=prevailing(buildings["use"], size, block),
        age_class=prevailing(buildings["age_class"], size, block),
        main_carrier=prevailing(known["carrier"], known["final_energy_kwh"], known["block_id"]),
        age_known_share=(buildings["age_class"].notna() & ~basis["age_basis"]).groupby(block).mean(),
        age_census_share=basis["age_basis"].groupby(block).mean(),
        heating_census_share=basis["heating_basis"].groupby(block).mean(),
        heating_known_share=buildings["carrier"].notna().groupby(block).mean(),
        network_status=status_of_areas(buildings, block),
    ).join(savings_by_area(buildings, block, blocks.area / M2_PER_HA))
    more = [kwh.div(kwh.sum(axis=1), axis=0).add_suffix("_share"), counts.add_suffix("_count").astype(float)]
    return schemas.BLOCKS.conform(described).set_axis(blocks.index).join(more)


def _plots(buildings: gpd.GeoDataFrame) -> Geometries:
    """Return the land that is nearer to each building than to any other. Of two on one spot, the second has none."""
    xy = shapely.get_coordinates(buildings.representative_point().to_numpy()).round(1)
    xy, first = np.unique(xy, axis=0, return_index=True)
    frame = shapely.box(*(buildings.total_bounds + 1000 * np.array([-1, -1, 1, 1])))
    plots = np.full(len(buildings), shapely.Polygon(), dtype=object)
    plots[first] = frame
    if len(xy) > 1:
        voronoi = shapely.voronoi_polygons(shapely.multipoints(xy), extend_to=frame, ordered=True)
        plots[first] = shapely.get_parts(voronoi)
    return plots


def find_zones(
    buildings: gpd.GeoDataFrame, blocks: gpd.GeoSeries, is_served: Mapping[int, NDArray[np.bool_]]
) -> tuple[gpd.GeoDataFrame, pd.DataFrame]:
    """Return each year's zones, and each building's `zone_id` with a column by year.

    A zone is contiguous built-up land on which all buildings, or none, are served by a network.

    Args:
        buildings: The heated buildings, with `address_count` and `heat_demand_kwh`. Coordinates are in metres.
        blocks: From `find_blocks`.
        is_served: By year, in rising order, whether each building belongs to a network.
    """
    points = buildings.representative_point().to_numpy()
    plots = _plots(buildings)
    land = shapely.buffer(shapely.union_all(shapely.buffer(blocks.to_numpy(), _TOUCH_M, join_style="mitre")), 0)
    zones: list[tuple[int, int, str, shapely.Geometry]] = []
    member = pd.DataFrame(index=buildings.index)
    for year, next_year in pairwise([*is_served, max(is_served) + 1]):
        served = _joined(plots[is_served[year]])
        zone = np.zeros(len(buildings), dtype=np.intp)
        for supply, overlay in ((NETWORK, shapely.intersection), (ON_SITE, shapely.difference)):
            is_in = is_served[year] if supply == NETWORK else ~is_served[year]
            if not is_in.any():
                continue
            shape = overlay(land, served)
            pieces = shapely.get_parts(valid_areas(np.array([shape if not shape.is_empty else land])))
            used, own = np.unique(_area_of_each(pieces, points[is_in]), return_inverse=True)
            zone[is_in] = len(zones) + own
            zones += [(year, next_year, supply, piece) for piece in valid_areas(pieces[used])]
        member[year] = zone
    table = gpd.GeoDataFrame(zones, columns=["year", "next_year", "supply", "geometry"], crs=buildings.crs)
    sums = pd.concat([count_by(buildings, member[year]) for year in is_served])
    status = pd.concat([status_of_areas(buildings[is_served[year]], member[year]) for year in is_served])
    table["network_status"] = status.reindex(table.index)
    return table.join(sums).assign(zone_id=table.index, area_ha=table.area / M2_PER_HA), member


def _joined(plots: Geometries) -> shapely.Geometry:
    """Plots share their borders exactly, which makes a union quick, except where rounding has spoilt that."""
    try:
        joined = shapely.coverage_union_all(plots)
    except shapely.errors.GEOSException:
        joined = None
    return joined if joined is not None and joined.is_valid else shapely.union_all(valid_areas(plots))
