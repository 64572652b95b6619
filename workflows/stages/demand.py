"""The stage `demand`."""

from gisdata import schemas
from gisdata.errors import InputError
from gisdata.geopackage import Layer, read_layer, write_geopackage
from gisdata.styles import catalogue
from pipeline.checks import require_equal
from pipeline.demand import estimate_demand
from workflows.stages.table import Output
from workflows.stages.task import Done, Task
from workflows.wording import count, energy


def run(task: Task) -> Done:
    """Estimate the demand of every building."""
    outlines, land_use, points = (
        read_layer(task.path(Output.EXTRACT), schema) for schema in (schemas.OUTLINES, schemas.LAND_USE, schemas.POINTS)
    )
    buildings = estimate_demand(outlines, land_use, points, task.config.demand)
    require_equal("the number of buildings", len(buildings), len(outlines))
    heated = buildings[buildings["heat_demand_kwh"] > 0]
    if heated.empty:
        raise InputError(
            f"The area has no heated buildings: its {count(len(buildings), 'outline')} are sheds, garages and the like."
            "\nChoose an area with houses, or check demand.uses."
        )
    style = catalogue.by_name("Buildings, by use", "use", buildings["use"])
    write_geopackage(task.drafts[Output.DEMAND], [Layer(schemas.DEMAND, buildings, style)])
    return Done(f"{energy(heated['heat_demand_kwh'].sum())} a year in {count(len(heated), 'heated building')}")
