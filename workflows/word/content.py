"""Gather what the Word report shows."""

from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.formats.geopackage import read_layer
from gisdata.schemas import networks, project
from gisdata.word.document import Draft
from workflows.project_files import Output
from workflows.running.task import Task
from workflows.stages.report import read_report
from workflows.word.maps import document_maps

_LAYERS = {
    Output.PLAN: (
        project.PLAN_BUILDINGS,
        project.PLAN_STREETS,
        project.PLAN_CELLS,
        networks.NETWORKS,
        networks.NEAREST_NETWORK,
        networks.REVIEW_AREAS,
    ),
    Output.POTENTIALS: (project.POTENTIAL_CELLS, project.POTENTIAL_TOTALS, project.HEAT_SOURCES, project.ZONES),
}
_UNKNOWN = "unknown"


def read_draft(task: Task) -> Draft:
    """Return the page's content, with the inventory, the potentials and the maps of a statutory plan."""
    report = read_report(task)
    layers = {schema.name: read_layer(task.path(file), schema) for file, own in _LAYERS.items() for schema in own}
    buildings, totals = layers["buildings"], layers["totals"]
    tables = {column: heat_by(buildings, column) for column in ("use", "age_class", "present_heating")}
    tables["potentials"] = totals[totals["unit"] == "kWh"].to_dict("records")
    tables["review_areas"] = layers["review_areas"].fillna({"extends": ""}).to_dict("records")
    return Draft(report, document_maps(report, layers, task.config), tables)


def heat_by(buildings: gpd.GeoDataFrame, column: str) -> list[dict[Any, Any]]:
    """Sum today's heated buildings by a column, the most heat first. One that is known for none gives no rows."""
    heated = buildings[buildings["present_heat_demand_kwh"] > 0]
    if heated[column].isna().all():
        return []
    sums: pd.DataFrame = heated.groupby(heated[column].fillna(_UNKNOWN).rename("name")).agg(
        building_count=("floor_area_m2", "size"),
        floor_area_m2=("floor_area_m2", "sum"),
        heat_kwh=("present_heat_demand_kwh", "sum"),
    )
    sums["share"] = sums["heat_kwh"] / sums["heat_kwh"].sum()
    return sums.sort_values("heat_kwh", ascending=False).reset_index().to_dict("records")
