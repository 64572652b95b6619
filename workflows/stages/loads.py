"""The stage `loads`."""

import pandas as pd

from gisdata.about import ATTRIBUTION
from gisdata.figures.loads import write_load_curve
from gisdata.formats.geopackage import Layer, middle_of_layer, read_layer
from gisdata.formats.hourly import read_load_curve
from gisdata.formats.workbook import read_hourly_csv, write_hourly_csv
from gisdata.schemas import project as schemas
from gisdata.weather.bdew import heat_rhythms, power_profiles
from gisdata.weather.time_zones import utc_offset_h
from pipeline.checks import require_equal
from pipeline.demand.plausibility import doubtful_hours
from pipeline.loads.hourly import hourly_loads, measured_shape, temperature_by_rank
from pipeline.loads.steps import cluster_steps
from workflows.config.schema import Config
from workflows.outputs.wording import count, power
from workflows.project_files import Output
from workflows.running.task import Done, Task
from workflows.stages.layers import write_layers


def run(task: Task) -> Done:
    """Spread the demand over the hours of a year, and cluster those into steps."""
    config = task.config
    buildings = read_layer(task.path(Output.DEMAND), schemas.DEMAND)
    longitude, latitude = middle_of_layer(task.path(Output.DEMAND), schemas.DEMAND)
    temperature_c = read_hourly_csv(task.path(Output.WEATHER))["temperature_c"]
    measured = None
    warnings = []
    if config.loads.file:
        path = task.path(config.loads.file)
        curve = read_load_curve(path, year=config.loads.year, utc_offset_h=utc_offset_h(longitude, latitude))
        measured = curve.hours
        warnings = curve.warnings + doubtful_hours(measured["heat_kw"], path.name)
        if "temperature_c" in measured:
            temperature_c = measured["temperature_c"]
    temperature_c = temperature_c + config.weather.warming_k

    loads = modelled_loads(buildings, temperature_c, latitude, config)
    loads.insert(2, "temperature_c", temperature_c)
    if measured is not None:
        heat_kw = measured_shape(measured["heat_kw"], loads["heat_kw"].sum())
        if "temperature_c" not in measured and not (config.weather.file and loads.index.equals(measured.index)):
            loads["temperature_c"] = temperature_by_rank(heat_kw, loads)
            warnings.append(
                f"{config.loads.file} has no temperature_c, and the weather is of another year. "
                "For the heat pumps, the highest loads are given the coldest hours."
            )
        loads["heat_kw"] = heat_kw

    steps, of_hours = cluster_steps(loads, loads["temperature_c"], steps=config.loads.steps)
    require_equal("the heat in the steps", steps["hours"] @ steps["heat_kw"], buildings["heat_demand_kwh"].sum())
    write_hourly_csv(task.temp_paths[Output.LOADS], loads)
    write_layers(task, Output.STEPS, [Layer(schemas.TIME_STEPS, steps), Layer(schemas.HOUR_STEPS, of_hours)])
    shape = "modelled from the weather" if measured is None else "as measured"
    footnote = f"The heat of all buildings, with a shape {shape}. " + (ATTRIBUTION if config.uses_osm() else "")
    write_load_curve(task.temp_paths[Output.LOAD_CURVE], loads["heat_kw"], steps, footnote)
    return Done(f"a peak of {power(loads['heat_kw'].max())}, {shape}, in {count(len(steps), 'step')}", warnings)


def modelled_loads(
    buildings: pd.DataFrame, temperature_c: "pd.Series[float]", latitude: float, config: Config
) -> pd.DataFrame:
    """Return the buildings' hourly loads, by the profiles of their uses."""
    uses = config.demand.uses.values()
    hours = pd.DatetimeIndex(temperature_c.index)
    rhythms = heat_rhythms((use.heat_profile for use in uses), temperature_c)
    profiles = power_profiles((use.power_profile for use in uses), hours, southern=latitude < 0)
    return hourly_loads(buildings, temperature_c, rhythms, profiles, config.demand, config.loads)
