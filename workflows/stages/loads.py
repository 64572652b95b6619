"""The stage `loads`."""

import geopandas as gpd
import numpy as np
import pandas as pd

from gisdata import schemas
from gisdata.geometry import WGS84, centres
from gisdata.geopackage import Layer, read_layer, write_geopackage
from gisdata.profiles import heat_profiles, power_profiles
from gisdata.weather import HOURS, nearest_reference_year, read_temperature
from gisdata.workbook import write_hourly_csv
from pipeline.checks import require_equal
from pipeline.loads import cluster_steps, hourly_loads
from workflows.stages.table import Output
from workflows.stages.task import Done, Task
from workflows.wording import count, power

_FAR_KM = 50


def run(task: Task) -> Done:
    """Spread the demand over the hours of a year, and cluster those into steps."""
    settings = task.config.demand
    buildings = read_layer(task.path(Output.DEMAND), schemas.DEMAND)
    temperature_c, source, warnings = _weather(task, buildings)
    loads = hourly_loads(
        buildings,
        heat_profiles((use.heat_profile for use in settings.uses.values()), temperature_c),
        power_profiles((use.power_profile for use in settings.uses.values()), HOURS),
        settings,
    )
    steps = cluster_steps(loads, temperature_c, steps=task.config.loads.steps)
    require_equal("the heat in the steps", steps["hours"] @ steps["heat_kw"], buildings["heat_demand_kwh"].sum())
    write_hourly_csv(task.drafts[Output.LOADS], loads.assign(temperature_c=temperature_c))
    write_geopackage(task.drafts[Output.STEPS], [Layer(schemas.TIME_STEPS, steps)])
    peak = power(loads["heat_kw"].max())
    return Done(f"a peak of {peak} with the weather of {source}, in {count(len(steps), 'step')}", warnings)


def _weather(task: Task, buildings: gpd.GeoDataFrame) -> tuple["pd.Series[float]", str, list[str]]:
    if task.config.weather.file:
        path = task.path(task.config.weather.file)
        return read_temperature(path), path.name, []
    x, y = np.median(centres(buildings), axis=0)
    middle = gpd.GeoSeries.from_xy([x], [y], crs=buildings.crs).to_crs(WGS84).iloc[0]
    year = nearest_reference_year(middle.x, middle.y)
    warning = (
        f"The weather is the German reference year of {year.station}, whose region is {year.distance_km:,.0f} km "
        "away. Set weather.file to a local year."
    )
    return year.temperature_c, year.station, [warning] if year.distance_km > _FAR_KM else []
