"""Scale the estimates to the user's heat density map and known total, and say how far off they were."""

import geopandas as gpd
import pandas as pd

from gisdata.errors import InputError
from gisdata.formats.geopackage import read_layer
from gisdata.own.pixels import read_pixels
from gisdata.schemas import project as schemas
from pipeline.demand.calibration import Fit, fit_to_pixels, fit_to_total
from pipeline.demand.estimate import with_calibrated_demand
from workflows.outputs.wording import count, energy
from workflows.project_files import Output
from workflows.running.task import Task

# No estimate is off by the first factor, so that means a wrong unit. The second deserves a look.
_IMPOSSIBLE_FACTOR, _NOTABLE_FACTOR = 50, 2
_NOTABLE_SHARE = 0.01


def calibrate(
    task: Task, buildings: gpd.GeoDataFrame, known_peak_kw: "pd.Series[float]"
) -> tuple[gpd.GeoDataFrame, list[str]]:
    """Return the calibrated buildings and what to warn of.

    With both a map and a total, the map gives the pattern and the total the sum.

    Args:
        known_peak_kw: Each building's peak load where the user gave one, and else NaN.
    """
    settings = task.config.calibration
    warnings = []
    if settings.raster_file:
        area = read_layer(task.path(Output.EXTRACT), schemas.AREA).geometry
        pixels = read_pixels(task.path(settings.raster_file), "heat density raster", settings.raster_unit, area)
        if not pixels["amount"].any():
            raise InputError(f"{settings.raster_file} has no heat in the area.\nCheck that it covers the area.")
        fit = fit_to_pixels(buildings, pixels, area.iloc[0])
        if fit.factor.isna().all():
            warnings.append(f"{settings.raster_file} has data at no estimated building, and changes nothing.")
        if not settings.total_kwh:
            warnings += _judge(task, buildings, fit, settings.raster_file, "calibration.raster_unit")
        buildings = with_calibrated_demand(buildings, fit.factor, known_peak_kw)
        if fit.unplaced_kwh > _NOTABLE_SHARE * buildings["heat_demand_kwh"].sum():
            warnings.append(f"{energy(fit.unplaced_kwh)} of {settings.raster_file} lie where no heated building is.")
        if emptied := int((fit.factor == 0).sum()):
            warnings.append(f"{settings.raster_file} leaves no heat for {count(emptied, 'building')}.")
    if settings.total_kwh:
        fit = fit_to_total(buildings, settings.total_kwh)
        if not settings.raster_file:
            warnings += _judge(task, buildings, fit, "calibration.total_kwh", "that it is in kWh")
        buildings = with_calibrated_demand(buildings, fit.factor, known_peak_kw)
    return buildings, warnings


def _judge(task: Task, buildings: gpd.GeoDataFrame, fit: Fit, source: str, unit: str) -> list[str]:
    estimated_kwh = buildings["heat_demand_kwh"][fit.factor.notna()]
    if estimated_kwh.empty:
        return []
    factor = float(estimated_kwh @ fit.factor.dropna() / estimated_kwh.sum())
    finding = f"{source} scales the estimated {energy(estimated_kwh.sum())} by {factor:,.3g}"
    if not 1 / _IMPOSSIBLE_FACTOR < factor < _IMPOSSIBLE_FACTOR:
        raise InputError(f"{finding}, which cannot be right.\nCheck {unit}.")
    task.say(finding)
    return [] if 1 / _NOTABLE_FACTOR <= factor <= _NOTABLE_FACTOR else [f"{finding}. Check {unit}."]
