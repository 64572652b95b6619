"""The stage `optimise`."""

from functools import partial
from typing import Any

import pandas as pd

from gisdata.about import provenance
from gisdata.formats.files import require_room, write_json
from gisdata.formats.geopackage import Layer, read_layer
from gisdata.schemas import project as schemas
from gisdata.styles import catalogue
from model.plan.solve import solve_plan
from model.supply.site_units import sources_of
from pipeline.results.network_status import network_statuses
from pipeline.results.plan import locate_pipes, locate_plants
from workflows.inputs.business import with_grants
from workflows.inputs.existing_network import solve_with_today, with_existing_network
from workflows.inputs.plan import plan_problem
from workflows.inputs.streets_and_sites import read_streets_and_sites
from workflows.outputs.existing_warnings import idle_plant_warnings, leaving_warnings, neighbour_warnings
from workflows.outputs.outlook import outlook_layers, outlook_totals
from workflows.outputs.plan_totals import plan_totals, require_balanced
from workflows.outputs.plan_warnings import plan_warnings
from workflows.outputs.wording import length
from workflows.project_files import Output
from workflows.running.interrupt import interruptible_clock
from workflows.running.task import Done, Task
from workflows.stages.layers import placed_buildings, write_layers


def run(task: Task) -> Done:
    """Solve the plan model, check its balances, and store its decisions."""
    config = task.config
    require_room(task.folder, like=map(task.path, (Output.DEMAND, Output.STREETS, Output.POTENTIALS)))
    buildings = placed_buildings(task.folder)
    sources = read_layer(task.path(Output.POTENTIALS), schemas.HEAT_SOURCES)
    town = read_streets_and_sites(task.folder, config, sources)
    problem = with_grants(plan_problem(task.folder, config, buildings, town), task.folder, config)
    today = with_existing_network(problem, town, buildings)
    with interruptible_clock(config.solver.time_limit_s, task.report) as clock:
        solve = partial(solve_plan, settings=config.solver, clock=clock, with_outlook=True)
        today, result = solve_with_today(today, solve)
    problem, outlook = today.problem, result.outlook
    assert outlook is not None
    status, connections = network_statuses(result.pipes, problem.buildings, result.building_supply, town.plant_nodes)
    plants = locate_plants(result.plants, town.sites)

    require_balanced(result, buildings["heat_demand_kwh"].sum())
    totals: dict[str, Any] = {"target_year": config.policy.target_year, **plan_totals(result)}
    totals |= outlook_totals(outlook, problem, config)
    write_json(task.temp_paths[Output.TOTALS], provenance(from_osm=config.uses_osm()) | totals)
    layers = [
        Layer(schemas.PIPES, locate_pipes(result.pipes.assign(network_status=status), town.streets), catalogue.PIPES),
        Layer(schemas.PLANTS, plants, catalogue.PLANTS),
        Layer(schemas.RULED_STREETS, problem.edges, catalogue.LINE_DENSITY),
        Layer(schemas.SITES, town.sites, catalogue.SITES),
        *([] if town.plots is None else [Layer(schemas.PLOTS, town.plots, catalogue.PLOTS)]),
        Layer(schemas.SITE_SOURCES, sources_of(town.sites) if town.sources is None else town.sources),
        Layer(schemas.CONNECTIONS, connections),
        Layer(schemas.BUILDING_RESULTS, result.building_results),
        Layer(schemas.BUILDING_SUPPLY, result.building_supply),
        Layer(schemas.PLANT_OPERATION, result.plant_operation),
        Layer(schemas.PLAN_UNITS, result.units),
        Layer(schemas.SITE_LOADS, result.site_loads),
        Layer(schemas.PLAN_POWER, result.power),
        *outlook_layers(outlook),
        Layer(schemas.CELL_PV, pd.DataFrame({"cell_id": result.pv_m2.index, "pv_m2": result.pv_m2.to_numpy()})),
    ]
    write_layers(task, Output.OPTIMISE, layers)
    headline = f"{length(totals['network_length_m'])} of network, with a gap in the model of {result.proof.gap:.2%}"
    warnings = town.warnings + today.warnings + plan_warnings(problem, result, buildings)
    warnings += leaving_warnings(buildings, connections, has_networks=config.network.enabled)
    warnings += idle_plant_warnings(town.existing_plants if config.network.enabled else None, plants)
    warnings += neighbour_warnings(plants, buildings)
    return Done(headline, warnings, interrupted=result.proof.status == "interrupted")
