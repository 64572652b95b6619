"""Gather what the Word report shows."""

from gisdata.formats.geopackage import read_layer
from gisdata.fuels import heating_kinds
from gisdata.schemas import project
from gisdata.schemas.other_grids import BLOCK_GRIDS
from gisdata.word.document import Draft
from pipeline.buildings.heaters import known_heating
from workflows.project_files import Output
from workflows.running.task import Task
from workflows.stages.report import read_report
from workflows.word.inventory import heat_by
from workflows.word.maps import document_maps

_LAYERS = {
    Output.PLAN: (project.PLAN_BUILDINGS, project.PLAN_STREETS, BLOCK_GRIDS),
    Output.POTENTIALS: (project.POTENTIAL_CELLS, project.POTENTIAL_TOTALS, project.HEAT_SOURCES, project.ZONES),
}


def read_draft(task: Task) -> Draft:
    """Return the page's content, with the inventory, the potentials and the maps of a statutory plan."""
    report = read_report(task)
    layers = {schema.name: read_layer(task.path(file), schema) for file, own in _LAYERS.items() for schema in own}
    buildings, totals = layers["buildings"], layers["totals"]
    buildings = buildings.assign(present_heating=heating_kinds(known_heating(buildings)))
    fewest = task.config.pathway.min_addresses
    tables = {column: heat_by(buildings, column, fewest) for column in ("use", "age_class", "present_heating")}
    tables["potentials"] = totals[totals["unit"] == "kWh"].to_dict("records")
    return Draft(report, document_maps(report, layers, task.config), tables)
