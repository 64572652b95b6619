"""The stage `optimise`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import geopandas as gpd
import pandas as pd

from gisdata import schemas
from gisdata.about import provenance
from gisdata.files import write_json
from gisdata.geopackage import Layer, read_layer, write_geopackage
from gisdata.styles import catalogue
from gisdata.supply_names import NETWORK
from gisdata.vectors import read_sites
from model.clock import Clock
from model.plan.problem import PlanProblem
from model.plan.result import PlanResult
from model.plan.solve import solve_plan
from pipeline.checks import require_equal, require_reachable
from pipeline.patches import make_patches
from pipeline.plan_layers import locate_pipes, locate_plants
from pipeline.sites import place_sites, propose_sites
from workflows.stages.earlier import placed_buildings
from workflows.stages.table import Output
from workflows.stages.task import Done, Task

_NOTABLE_GAP = 0.01


def run(task: Task) -> Done:
    """Solve the plan model, check its balances, and store its decisions."""
    config = task.config
    buildings = placed_buildings(task)
    streets = read_layer(task.path(Output.STREETS), schemas.STREETS)
    sites = _sites(task, streets)
    problem = PlanProblem(
        edges=streets,
        patches=make_patches(buildings),
        sites=sites,
        time_steps=read_layer(task.path(Output.STEPS), schemas.TIME_STEPS),
        carriers=config.carriers,
        on_site={name: technology for name, technology in config.on_site.items() if technology.enabled},
        plants={name: technology for name, technology in config.plants.items() if technology.enabled},
        site_costs=config.sites,
        network=config.network,
        finance=config.finance,
        policy=config.policy,
    )
    with _catching_ctrl_c() as interrupted:
        result = solve_plan(problem, config.solver, Clock(config.solver.time_limit_s, interrupted.is_set, task.report))

    totals = _totals(result)
    require_equal("the heat supplied", result.patch_supply["heat_kwh"].sum(), buildings["heat_demand_kwh"].sum())
    sent_kwh = totals["network_heat_kwh"] + totals["network_loss_kwh"]
    require_equal("the heat from the plants", result.plants["heat_kwh"].sum(), sent_kwh)
    require_reachable(result.pipes[result.pipes["capacity_kw"] > 0], result.plants)
    write_json(task.drafts[Output.TOTALS], provenance() | totals)
    write_geopackage(
        task.drafts[Output.OPTIMISE],
        [
            Layer(schemas.PIPES, locate_pipes(result.pipes, streets), catalogue.PIPES),
            Layer(schemas.PLANTS, locate_plants(result.plants, sites), catalogue.PLANTS),
            Layer(schemas.SITES, sites, catalogue.SITES),
            Layer(schemas.PATCHES, problem.patches),
            Layer(schemas.PATCH_SUPPLY, result.patch_supply),
            Layer(schemas.PLANT_OPERATION, result.plant_operation),
        ],
    )
    headline = f"{totals['network_length_m'] / 1000:,.1f} km of network, with a gap of {result.gap:.2%}"
    return Done(headline, _warnings(problem, result), interrupted=result.status == "interrupted")


def _sites(task: Task, streets: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    settings = task.config.sites
    nodes = read_layer(task.path(Output.STREETS), schemas.NODES)
    if settings.file:
        path = task.path(settings.file)
        return place_sites(read_sites(path).to_crs(streets.crs), streets, nodes, str(path))
    return propose_sites(streets, nodes, read_layer(task.path(Output.EXTRACT), schemas.LAND_USE), settings)


@contextmanager
def _catching_ctrl_c() -> Iterator[threading.Event]:
    """Turn the first Ctrl-C into a wish to stop with the best plan so far. A second one stops at once."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, usual)

    usual = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, usual)


def _totals(result: PlanResult) -> dict[str, Any]:
    supplied_kwh = _heat_by_technology(result.patch_supply)
    network_kwh = supplied_kwh.pop(NETWORK, 0.0)
    alone_eur = result.on_site_only_eur
    return {
        "status": result.status,
        "objective_eur": result.objective_eur,
        "lower_bound_eur": result.lower_bound_eur,
        "gap": result.gap,
        "gap_eur": result.objective_eur - result.lower_bound_eur,
        "on_site_only_eur": alone_eur,
        "saving_eur": None if alone_eur is None else alone_eur - result.objective_eur,
        "costs_eur": dict(result.costs_eur),
        "co2_t": result.co2_t,
        "biomass_kwh": result.biomass_kwh,
        "network_heat_kwh": network_kwh,
        "network_loss_kwh": float(result.pipes["loss_kwh"].sum()),
        "network_length_m": float(result.pipes["length_m"].sum()),
        "site_count": int(result.plants["node_id"].nunique()),
        "plant_heat_kwh": _heat_by_technology(result.plants),
        "on_site_heat_kwh": supplied_kwh,
    }


def _heat_by_technology(supply: pd.DataFrame) -> dict[str, float]:
    return {str(name): float(kwh) for name, kwh in supply.groupby("technology")["heat_kwh"].sum().items()}


def _warnings(problem: PlanProblem, result: PlanResult) -> list[str]:
    warnings = []
    if problem.network.enabled and problem.sites.empty:
        warnings.append(
            "No street has enough demand around it for a plant site, so no network was considered. "
            "Lower sites.min_heat_kwh, or give sites.file."
        )
    if result.status == "time_limit" and result.gap > _NOTABLE_GAP:
        warnings.append(f"The plan may cost up to {result.gap:.1%} more than the best one. Raise --time-limit.")
    return warnings
