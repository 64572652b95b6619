"""The stage `extract`."""

from dataclasses import replace

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from gisdata.errors import InputError
from gisdata.formats.geopackage import Layer
from gisdata.geometry import WGS84, area_km2, valid_areas
from gisdata.osm.excerpt import OsmData
from gisdata.osm.features import read_osm
from gisdata.own.buildings import OwnFeatures, read_buildings
from gisdata.own.streets import read_streets
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from pipeline.area import (
    as_points,
    cut_areas,
    cut_rivers,
    cut_streets,
    dropped_in,
    lying_in,
    neighbours_of,
    surroundings,
)
from pipeline.buildings.outlines import remove_overlaps
from pipeline.buildings.own_outlines import draw_osm_points, merge_outlines
from pipeline.checks import require_equal
from pipeline.projection import metric_crs
from pipeline.streets.own_streets import merge_streets
from workflows.outputs.wording import count
from workflows.project_files import Output
from workflows.running.sources import osm_file
from workflows.running.task import Done, Task
from workflows.stages.layers import write_layers
from workflows.stages.own_uses import with_known_uses
from workflows.stages.planning_area import PlanningArea, planning_area

_OUTSIDE = "it lies outside the area"


def run(task: Task) -> Done:
    """Gather OSM's features and the user's within the planning area, in a coordinate system in metres."""
    config = task.config
    area = planning_area(task)
    own = _own_buildings(task, area) if config.buildings.file else None
    all_osm = _osm(task, area, own)
    osm = _within(task, all_osm, area, own)
    planned = [own.features] if own else []
    if not config.buildings.replaces_osm():
        planned.append(osm.outlines)
    extent = gpd.GeoDataFrame(geometry=pd.concat(table.geometry for table in planned))
    if area.boundary is None:
        config.limits.require_area(area_km2(shapely.box(*extent.total_bounds)), "The rectangle around the buildings")
    config.limits.require_buildings(len(extent), area.name)

    task.report("cutting to the area")
    crs = metric_crs(config.crs, extent)
    outlines, dropped = _outlines(task, osm, own, crs)
    boundary = gpd.GeoSeries([area.boundary], crs=WGS84).to_crs(crs).iloc[0]
    shape = valid_areas(np.array([boundary or surroundings(outlines)]))[0]
    streets = _streets(task, osm, shape, crs)
    broken = osm.dropped.to_crs(crs)
    if area.boundary is not None or config.buildings.replaces_osm():
        broken = dropped_in(broken, shape)
    own_files = {"building": config.buildings, "street": config.streets}
    replaced = [kind for kind, file in own_files.items() if file.replaces_osm()]
    dropped = pd.concat([broken[~broken["kind"].isin(replaced)], dropped, streets.dropped])
    layers = [
        Layer(schemas.AREA, gpd.GeoDataFrame({"name": [area.name]}, geometry=[shape], crs=crs), catalogue.AREA),
        Layer(schemas.OUTLINES, outlines, catalogue.OUTLINES),
        Layer(schemas.STREET_LINES, streets.features, catalogue.STREETS),
        Layer(schemas.LAND_USE, cut_areas(osm.land_use.to_crs(crs), shape), catalogue.LAND_USE),
        Layer(schemas.POINTS, lying_in(osm.points.to_crs(crs), shape), catalogue.POINTS),
        Layer(schemas.PLACES, lying_in(osm.places.to_crs(crs), shape), catalogue.PLACES),
        Layer(schemas.ZONES, cut_areas(osm.protected.to_crs(crs), shape), catalogue.EXCLUDED),
        Layer(schemas.WORKS, as_points(lying_in(osm.works.to_crs(crs), shape)), catalogue.POINTS),
        Layer(schemas.RIVERS, cut_rivers(osm.rivers.to_crs(crs), shape), catalogue.RIVERS),
        Layer(schemas.NEIGHBOURS, neighbours_of(all_osm.outlines, shape, crs), catalogue.POINTS),
        Layer(schemas.DROPPED, dropped, catalogue.DROPPED),
    ]
    write_layers(task, Output.EXTRACT, layers)
    headline = f"{count(len(outlines), 'building')} in {area.name}, {shape.area / 1e6:,.1f} km2"
    warnings = [*area.warnings, *(own.warnings if own else []), *streets.warnings, *_warnings(outlines, dropped)]
    if config.buildings.replaces_osm() and (left_out := len(lying_in(osm.outlines.to_crs(crs), shape))):
        headline += f", in place of OSM's {left_out:,}"
    return Done(headline, warnings)


def _own_buildings(task: Task, area: PlanningArea) -> OwnFeatures:
    settings = task.config.buildings
    path = task.path(str(settings.file))
    task.report(f"reading {path.name}")
    own = read_buildings(path, settings, task.config.limits)
    inside = own.features if area.boundary is None else lying_in(own.features, area.boundary)
    if inside.empty:
        raise InputError(f"No building of {path} lies in {area.name}.\nCheck its coordinate reference system.")
    outside = own.features.drop(inside.index)
    outside = outside.assign(feature_id=outside["building_id"], kind="building", reason=_OUTSIDE)
    buildings, warnings = with_known_uses(inside, settings.uses, path.name, "buildings.uses")
    dropped = schemas.DROPPED.conform(outside.set_geometry(outside.representative_point()))
    return OwnFeatures(buildings, pd.concat([own.dropped, dropped]), own.warnings + warnings)


def _osm(task: Task, area: PlanningArea, own: OwnFeatures | None) -> OsmData:
    """Read OSM's features in and near the area."""
    file = osm_file(task.folder, task.config)
    if not file:
        return read_osm(None)
    path = task.path(file)
    task.report(f"reading {path.name}")
    around = area.boundary.bounds if area.boundary else None
    if around is None and own and task.config.buildings.replaces_osm():
        around = tuple(own.features.total_bounds)
    return read_osm(path, task.config.limits, around)


def _within(task: Task, osm: OsmData, area: PlanningArea, own: OwnFeatures | None) -> OsmData:
    """Cut OSM's outlines to the area."""
    file = osm_file(task.folder, task.config)
    if not file:
        return osm
    if area.boundary:
        osm = replace(osm, outlines=lying_in(osm.outlines, area.boundary))
    if osm.outlines.empty and (own is None or osm.street_lines.empty):
        near_own = f" near those of {task.config.buildings.file}" if own else ""
        where = f" in {area.name}" if area.boundary else near_own
        raise InputError(
            f"{task.path(file)} has no buildings{where}.\nCheck that the file is whole and that it covers the area."
        )
    return osm


def _outlines(task: Task, osm: OsmData, own: OwnFeatures | None, crs: CRS) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame]:
    """Return the buildings to plan, and those that were left out."""
    keep_osm = not task.config.buildings.replaces_osm()
    outlines, on_outlines = draw_osm_points(osm.outlines.to_crs(crs))
    dropped = [on_outlines] if keep_osm else []
    given = len(osm.outlines) if keep_osm else 0
    if own:
        outlines, replaced = merge_outlines(own.features.to_crs(crs), outlines, keep_osm=keep_osm)
        dropped += [own.dropped.to_crs(crs), replaced]
        given += len(own.features) + len(own.dropped)
    kept, covered = remove_overlaps(outlines, storey_height_m=task.config.demand.storey_height_m)
    left_out = pd.concat([*dropped, covered])
    require_equal("the number of kept and dropped buildings", len(kept) + len(left_out), given)
    return kept, left_out


def _streets(task: Task, osm: OsmData, area: shapely.Geometry, crs: CRS) -> OwnFeatures:
    settings = task.config.streets
    mapped = cut_streets(osm.street_lines.to_crs(crs), area)
    if not settings.file:
        return OwnFeatures(mapped, osm.dropped[:0].to_crs(crs), [])
    path = task.path(settings.file)
    own = read_streets(path, settings)
    lines = cut_streets(own.features.to_crs(crs), area)
    if lines.empty:
        raise InputError(f"No street of {path} lies near the buildings.\nCheck its coordinate reference system.")
    merged = merge_streets(lines, mapped[:0] if settings.replaces_osm() else mapped)
    return OwnFeatures(merged, own.dropped.to_crs(crs), own.warnings)


def _warnings(outlines: gpd.GeoDataFrame, dropped: gpd.GeoDataFrame) -> list[str]:
    lost = ((dropped["kind"] == "building") & ~dropped["reason"].str.startswith(("it is replaced", _OUTSIDE))).sum()
    guessed = ((outlines["outline_basis"] == "point") & outlines[list(schemas.AMOUNTS)].isna().all(axis=1)).sum()
    notes = {
        f'{count(lost, "building")} could not be used; the layer "dropped" says why.': lost,
        f"The size of {count(guessed, 'building')} with only a point is assumed.": guessed,
    }
    return [note for note, number in notes.items() if number]
