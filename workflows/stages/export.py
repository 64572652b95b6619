"""The stage `export`."""

import time
from functools import partial
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata.figures.printed_map import write_map
from gisdata.formats.files import read_json, write_json
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.formats.workbook import write_workbook
from gisdata.names import MEASURED
from gisdata.schemas import project as schemas
from gisdata.schemas.census import SOURCES
from gisdata.schemas.networks import NetworkTables
from gisdata.styles import catalogue
from model.supply.site_units import source_form
from pipeline.checks import require_equal
from pipeline.results.network_names import largest_first
from pipeline.results.network_status import sums_by_status
from pipeline.results.networks import plants_in_networks, with_outlook
from pipeline.results.plan import summary_rows, supply_buildings, supply_cells, town_extent
from pipeline.results.plant_sites import site_records, used_sources
from pipeline.sites.proposal import without_unused_site_pipes
from workflows.outputs.presentation import map_page, qgis_project, settings_sheet, sheets
from workflows.project_files import Output
from workflows.running.stock_figures import read_stock_figures
from workflows.running.task import Done, Task
from workflows.stages.business import Business, with_business_sheets, work_out_business
from workflows.stages.census import census_credit
from workflows.stages.layers import as_planned, placed_buildings, write_layers
from workflows.stages.network_layers import network_layers, network_summary, read_network_tables
from workflows.stages.other_grids import grids_of_plan

# The layers that go into the plan as an earlier stage wrote them.
_CARRIED_OVER = (
    (Output.OPTIMISE, schemas.SITES, catalogue.SITES),
    (Output.OPTIMISE, schemas.PLOTS, catalogue.PLOTS),
    (Output.OPTIMISE, schemas.PLANT_OPERATION, None),
    (Output.STEPS, schemas.TIME_STEPS, None),
    (Output.EXTRACT, schemas.AREA, catalogue.AREA),
    (Output.EXTRACT, schemas.LAND_USE, catalogue.LAND_USE),
)
_RENOVATION_SUMS = ("present_heat_demand_kwh", "saving_potential_kwh", "renovation_saving_kwh")


def run(task: Task) -> Done:
    """Join all stages' results into the files that a planner opens."""
    started = time.monotonic()
    layers, summary, business = gather_plan(task, read_network_tables(task))
    grids, summary["other_grids"] = grids_of_plan(task.folder, task.config, _tables(layers))
    layers |= grids.layers()
    tables = _tables(layers)
    buildings = tables["buildings"]
    supplied_kwh = tables["cells"]["network_heat_kwh"].sum() + tables["cell_supply"]["heat_kwh"].sum()
    require_equal("network and on-site heat", supplied_kwh, summary["heat_demand_kwh"])
    require_equal("the buildings' network heat", buildings["network_heat_kwh"].sum(), summary["network_heat_kwh"])
    if not task.config.power.enabled:
        require_equal("the buildings' costs", buildings["annual_cost_eur"].sum(), summary["objective_eur"])
        require_equal("the buildings' CO2", buildings["co2_t"].sum(), summary["co2_t"])

    extent = town_extent(buildings, tables["streets"].dropna(subset="network_id"))
    task.report("writing the GeoPackage")
    write_layers(task, Output.PLAN, list(layers.values()), qgis_project(layers, summary, extent))
    task.report("writing the workbook")
    workbook = sheets(tables, summary, settings_sheet(task.config, read_stock_figures(task.folder)))
    workbook_with_cases = with_business_sheets(workbook, business, tables)
    write_workbook(task.temp_paths[Output.WORKBOOK], workbook_with_cases, from_osm=task.config.uses_osm())
    task.report("drawing the map")
    write_map(task.temp_paths[Output.MAP], map_page(layers, summary, extent, task.config))

    seconds = {name: record.seconds for name, record in task.earlier.items()}
    seconds["export"] = round(time.monotonic() - started, 2)
    write_json(task.temp_paths[Output.SUMMARY], summary | {"seconds": seconds})
    return Done(", ".join(task.temp_paths))


def gather_plan(task: Task, networks: NetworkTables) -> tuple[dict[str, Layer], dict[str, Any], Business]:
    """Return the plan's layers and its summary, both without the other grids, and the business cases."""
    layers = _layers(task, networks)
    summary = _summary(task, _tables(layers))
    task.report("outlining the networks")
    business = work_out_business(task.folder, task.config, networks, as_planned(layers["buildings"].table, task.folder))
    layers |= network_layers(task, networks, business, _tables(layers), summary)
    return layers, summary | network_summary(task, _tables(layers), summary), business


def _tables(layers: dict[str, Layer]) -> dict[str, gpd.GeoDataFrame]:
    return {name: layer.table for name, layer in layers.items()}


def _layers(task: Task, networks: NetworkTables) -> dict[str, Layer]:
    carried = {
        schema.name: Layer(schema, read_layer(task.path(output), schema), style)
        for output, schema, style in _CARRIED_OVER
    }
    optimised = partial(read_layer, task.path(Output.OPTIMISE))
    supply = optimised(schemas.BUILDING_SUPPLY)
    statuses = optimised(schemas.CONNECTIONS)[["building_id", "network_status"]]
    placed = placed_buildings(task.folder).merge(statuses, on="building_id", how="left")
    buildings = supply_buildings(placed, supply, optimised(schemas.BUILDING_RESULTS))
    buildings = with_outlook(buildings, networks.buildings, "building_id")
    cells, cell_supply = supply_cells(read_layer(task.path(Output.RASTER), schemas.CELLS), buildings, supply)
    pv_m2 = optimised(schemas.CELL_PV).set_index("cell_id")["pv_m2"]
    cells["pv_m2"] = pv_m2.reindex(cells["cell_id"]).to_numpy()
    power = optimised(schemas.PLAN_POWER)
    if len(power):
        carried["power"] = Layer(schemas.PLAN_POWER, power)
    if len(census := read_layer(task.path(Output.DEMAND), SOURCES)):
        carried["census"] = Layer(SOURCES, census)
    pipes = with_outlook(optimised(schemas.PIPES), networks.streets, "edge_id")
    streets = without_unused_site_pipes(optimised(schemas.RULED_STREETS), carried["plots"].table, networks.streets)
    streets["has_pipe"] = streets["edge_id"].isin(pipes["edge_id"])
    streets = streets.merge(pipes[["edge_id", "network_status"]], on="edge_id", how="left")
    streets = with_outlook(streets, networks.streets, "edge_id")
    forms = {name: source_form(plant) for name, plant in task.config.plants.items()}
    sites = carried["sites"].table
    sources = used_sources(optimised(schemas.SITE_SOURCES), sites, optimised(schemas.PLAN_UNITS), forms)
    dropped = pd.concat(read_layer(task.path(output), schemas.DROPPED) for output in (Output.EXTRACT, Output.DEMAND))
    by_supply = catalogue.by_name("Buildings, by supply", "supply", buildings["supply"])
    places = largest_first(read_layer(task.path(Output.EXTRACT), schemas.PLACES))
    joined = [
        Layer(schemas.PLAN_BUILDINGS, buildings, by_supply),
        Layer(schemas.PLAN_STREETS, streets, catalogue.LINE_DENSITY),
        Layer(schemas.PLAN_CELLS, cells, catalogue.HEAT_DENSITY),
        Layer(schemas.PLAN_SOURCES, sources, catalogue.USED_SOURCES),
        Layer(schemas.PLAN_PIPES, pipes, catalogue.PIPES),
        Layer(schemas.PLAN_PLANTS, plants_in_networks(optimised(schemas.PLANTS), networks), catalogue.PLANTS),
        Layer(schemas.PLACES, places, catalogue.PLACES),
        Layer(schemas.BUILDING_SUPPLY, supply),
        Layer(schemas.CELL_SUPPLY, cell_supply),
        Layer(schemas.DROPPED, dropped, catalogue.DROPPED),
    ]
    return {layer.schema.name: layer for layer in joined} | carried


def _summary(task: Task, tables: dict[str, gpd.GeoDataFrame]) -> dict[str, Any]:
    demand_kwh = tables["buildings"]["heat_demand_kwh"]
    streets = tables["streets"]
    return read_json(task.path(Output.TOTALS)) | {
        "area": task.config.title or tables["area"]["name"].iloc[0],
        "crs": tables["area"].crs.to_string(),
        "building_count": len(demand_kwh),
        "heated_building_count": int((demand_kwh > 0).sum()),
        "heat_demand_kwh": float(demand_kwh.sum()),
        "measured_heat_kwh": float(demand_kwh[tables["buildings"]["demand_basis"] == MEASURED].sum()),
        **{name: float(tables["buildings"][name].sum()) for name in _RENOVATION_SUMS},
        "network_status": sums_by_status(tables["pipes"], tables["buildings"]),
        "unused_existing_m": float(streets["length_m"][streets["existing"] & ~streets["has_pipe"]].sum()),
        "plant_sites": site_records(tables["plants"]),
        "site_sources": summary_rows(tables["site_sources"]),
        "renovated_share": task.config.renovation_in_plan().share,
        "demand_check": read_json(task.path(Output.DEMAND_CHECK))["demand_check"],
        "warnings": [warning for record in task.earlier.values() for warning in record.warnings],
        **census_credit(task.folder),
    }
