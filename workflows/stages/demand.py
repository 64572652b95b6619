"""The stage `demand`."""

from collections.abc import Callable
from functools import partial

import geopandas as gpd
import numpy as np

from gisdata.errors import InputError
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.formats.workbook import read_hourly_csv
from gisdata.names import MEASURED
from gisdata.own.building_data import read_building_data
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from pipeline.buildings.attributes import require_agreement, require_enough_peak, with_heat_of_fuel, with_rows
from pipeline.buildings.matching import match_rows
from pipeline.checks import require_equal
from pipeline.demand.climate import Climate
from pipeline.demand.estimate import estimate_demand, in_other_climate, renovated
from pipeline.demand.plausibility import doubtful_demands
from pipeline.results.changes import with_kept_ids
from workflows.outputs.wording import count, energy
from workflows.project_files import Output
from workflows.running.kept_ids import read_kept_ids
from workflows.running.task import Done, Task
from workflows.stages.calibration import calibrate
from workflows.stages.layers import write_layers
from workflows.stages.own_uses import with_known_uses

Estimate = Callable[[gpd.GeoDataFrame], gpd.GeoDataFrame]


def run(task: Task) -> Done:
    """Find the demand of every building: measured where it is known, else estimated and calibrated."""
    config = task.config
    outlines, land_use, points = (
        read_layer(task.path(Output.EXTRACT), schema) for schema in (schemas.OUTLINES, schemas.LAND_USE, schemas.POINTS)
    )
    outlines = with_kept_ids(outlines, read_kept_ids(task.folder))
    labels = f"{config.buildings.file}, building " + outlines["building_id"]
    outlines = with_heat_of_fuel(outlines, labels, config.building_data.efficiencies)
    temperature_c = read_hourly_csv(task.path(Output.WEATHER))["temperature_c"]
    present = Climate.of(temperature_c)
    estimate = partial(estimate_demand, land_use=land_use, points=points, settings=config.demand, climate=present)

    unmatched = schemas.DROPPED.fill(outlines[:0])
    warnings: list[str] = []
    if config.building_data.file:
        outlines, unmatched, warnings = _with_building_data(task, outlines, points, estimate)
    require_enough_peak(outlines)
    buildings = estimate(outlines)
    if outlines["heat_demand_kwh"].notna().any():
        unaided = estimate(outlines.assign(heat_demand_kwh=np.nan, peak_kw=np.nan))
        warnings += doubtful_demands(outlines, unaided["heat_demand_kwh"])
    require_equal("the number of buildings", len(buildings), len(outlines))
    if not buildings["heat_demand_kwh"].any():
        raise InputError(
            f"The area has no heated buildings: its {count(len(buildings), 'outline')} are sheds, garages and the like."
            "\nChoose an area with houses, or check demand.uses."
        )
    buildings, notes = calibrate(task, buildings, outlines["peak_kw"])
    is_measured = buildings["demand_basis"] == MEASURED
    require_equal(
        "the measured heat", buildings["heat_demand_kwh"][is_measured].sum(), outlines["heat_demand_kwh"].sum()
    )
    if config.weather.warming_k:
        buildings = in_other_climate(buildings, present, Climate.of(temperature_c + config.weather.warming_k))
    if config.demand.renovation_saving:
        buildings = renovated(buildings, config.demand.renovation_saving)

    style = catalogue.by_name("Buildings, by use", "use", buildings["use"])
    layers = [Layer(schemas.DEMAND, buildings, style), Layer(schemas.DROPPED, unmatched, catalogue.DROPPED)]
    write_layers(task, Output.DEMAND, layers)
    kwh = buildings["heat_demand_kwh"]
    headline = f"{energy(kwh.sum())} a year in {count((kwh > 0).sum(), 'heated building')}"
    if is_measured.any():
        headline += f", {is_measured.sum():,} of them measured"
    return Done(headline, warnings + notes)


def _with_building_data(
    task: Task, outlines: gpd.GeoDataFrame, points: gpd.GeoDataFrame, estimate: Estimate
) -> tuple[gpd.GeoDataFrame, gpd.GeoDataFrame, list[str]]:
    """Return the outlines with the table's attributes, the rows that found no building, and what to warn of."""
    settings = task.config.building_data
    path = task.path(str(settings.file))
    task.report(f"matching {path.name}")
    rows, warnings = read_building_data(path, settings)
    rows, unknown_uses = with_known_uses(rows.to_crs(outlines.crs), settings.uses, path.name, "building_data.uses")
    matches = match_rows(rows, outlines, points, estimate(outlines)["heat_demand_kwh"])
    links, lost = matches.links, matches.dropped
    if links.empty:
        raise InputError(
            f"No row of {path} fits a building of the area; {lost['feature_id'][0]}: {lost['reason'][0]}.\n"
            "Compare its ids or addresses with those in stages/extract.gpkg, or check building_data.crs."
        )
    of_building = links["building"].map(outlines["heating"]).groupby(links["row"]).first()
    matched = rows.assign(heating=rows["heating"].fillna(of_building)).loc[of_building.index]
    matched = with_heat_of_fuel(matched, matched["row"], settings.efficiencies)
    require_agreement(outlines, matched, links)
    outlines = with_rows(outlines, matched, links)

    if len(lost):
        lost_kwh = rows["heat_demand_kwh"].fillna(rows["fuel_kwh"]).drop(matched.index).sum()
        finding = f"{path.name}: no building was found for {len(lost):,} of {count(len(rows), 'row')}"
        if lost_kwh:
            finding += f", with {energy(lost_kwh)}"
        warnings.append(f'{finding}. The layer "dropped" says why.')
    meters = links.join(matched[["year", "heat_demand_kwh"]], on="row").dropna(subset="heat_demand_kwh")
    if several := meters.loc[meters.duplicated(["building", "year"]), "building"].nunique():
        warnings.append(
            f"{path.name} has several demands for {count(several, 'building')}, which are added up. "
            'If they are of different years, add a column "year".'
        )
    return outlines, lost, warnings + unknown_uses
