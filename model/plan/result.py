"""The output of the plan model."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata import schemas
from gisdata.names import GRID_POWER, INSULATION, NETWORK, ON_SITE, SOLAR_HEAT
from model.accounts import BIOMASS, CO2, COST_KINDS, POWER_SALES, Posting, emitting, totals
from model.arrays import HOURS_PER_YEAR, Floats
from model.network.hydraulics import Flows
from model.network.result import describe_pipes
from model.plan.formulation import Formulation
from model.plan.problem import CHP, PlanProblem
from model.proof import Proof, Status
from model.raster.power import read_power
from model.solver import Solution

# Smaller values are the solver's rounding.
_LEAST_SHARE = 1e-9
_LEAST_KW = 1e-6


@dataclass(frozen=True)
class PlanResult:
    """A plan. Its tables follow the schemas of the same names, without geometry."""

    proof: Proof
    on_site_only_eur: float | None
    on_site_only_co2_t: float | None
    """The least cost without any network, and its emissions; None if that cannot keep the limits."""
    costs_eur: Mapping[str, float]
    by_supply: Mapping[str, float]
    """`network_eur`, `on_site_eur`, `network_co2_t` and `on_site_co2_t`: each way to heat, with its energy."""
    co2_t: float
    biomass_kwh: float
    chp_kwh: float
    pipes: pd.DataFrame
    plants: pd.DataFrame
    plant_operation: pd.DataFrame
    patch_supply: pd.DataFrame
    """How each patch is heated. The network, solar heat and the heat that insulation saves are listed too."""
    power: pd.DataFrame
    pv_m2: "pd.Series[float]"
    """By `cell_id`. Both are empty without the power balance."""


def read_result(
    formulation: Formulation,
    solution: Solution,
    *,
    status: Status,
    lower_bound_eur: float,
    on_site_only: tuple[Formulation, Solution] | None,
) -> PlanResult:
    """Turn a solution of the formulation into tables."""
    problem, model = formulation.problem, formulation.model
    total = _accounts(formulation, solution)
    plants, operation = _plants(problem, solution.value(model.plants.capacity_kw), solution.value(model.plants.heat_kw))
    pipes, pump_head_bar = _pipes(formulation, solution)
    power, pv_m2 = schemas.PLAN_POWER.fill(problem.time_steps[:0]), pd.Series(dtype=float)
    if problem.supply.power.enabled:
        steps = problem.time_steps.assign(heating_kw=[total[name] for name in problem.power_accounts])
        power = schemas.PLAN_POWER.conform(read_power(model.power, steps, solution))
        pv_m2 = pd.Series(solution.value(model.power.pv_m2), problem.roofs_m2.index).clip(lower=0)
    return PlanResult(
        proof=Proof(status, solution.objective, lower_bound_eur, revenue_eur=-total[POWER_SALES]),
        on_site_only_eur=on_site_only[1].objective if on_site_only else None,
        on_site_only_co2_t=_accounts(*on_site_only)[CO2] if on_site_only else None,
        costs_eur={kind: total[kind] for kind in COST_KINDS},
        by_supply={
            f"{name}_{unit}": amount
            for name, postings in {NETWORK: formulation.networked, ON_SITE: formulation.postings[:1]}.items()
            for unit, amount in _heating(problem, postings, solution).items()
        },
        co2_t=total[CO2],
        biomass_kwh=total[BIOMASS],
        chp_kwh=total[CHP],
        pipes=pipes,
        plants=plants.assign(pump_head_bar=plants["node_id"].map(pump_head_bar)),
        plant_operation=operation,
        patch_supply=_patch_supply(problem, formulation, solution),
        power=power,
        pv_m2=pv_m2,
    )


def _accounts(formulation: Formulation, solution: Solution) -> dict[str, float]:
    return formulation.problem.ledger.read(totals(formulation.postings, solution))


def _heating(problem: PlanProblem, postings: list[Posting], solution: Solution) -> dict[str, float]:
    """Power from the region's balance counts as if it were imported."""
    total, supply = problem.ledger.read(totals(postings, solution)), problem.supply
    power_kwh = sum(total[name] * hours for name, hours in zip(problem.power_accounts, problem.hours, strict=False))
    grid = emitting(supply, GRID_POWER, np.array(power_kwh))
    eur = sum(total[kind] for kind in COST_KINDS) + supply.import_price_eur_per_kwh() * power_kwh + grid["co2_price"]
    return {"eur": float(eur), CO2: float(total[CO2] + grid[CO2])}


def _pipes(formulation: Formulation, solution: Solution) -> tuple[pd.DataFrame, "pd.Series[float]"]:
    """Return the pipes, and the pump head by the node of each site."""
    problem, graph, network = formulation.problem, formulation.problem.graph, formulation.model.network
    flows = [solution.value(variable) for variable in (network.inflow_kw, network.outflow_kw, network.feed_kw)]
    pipes, real = describe_pipes(
        problem.usable_edges,
        graph,
        [(graph, Flows(formulation.layout(solution).pipe_built, *flows))],
        building_count=problem.connected(problem.patches["building_count"]),
        catalogue=problem.catalogue,
        settings=problem.network,
    )
    edge = graph.edge[real.arc]
    loss_kwh = HOURS_PER_YEAR * (graph.loss_kw[edge] + graph.loss_share[edge] * pipes["capacity_kw"])
    return pipes.assign(loss_kwh=loss_kwh), pd.Series(real.pump_head_bar, index=problem.usable_sites["node_id"])


def _plants(problem: PlanProblem, capacity_kw: Floats, heat_kw: Floats) -> tuple[pd.DataFrame, pd.DataFrame]:
    names = ["node_id", "technology"]
    units = pd.MultiIndex.from_product([problem.usable_sites["node_id"], list(problem.plants)], names=names)
    steps = pd.Index(problem.time_steps["step"])
    by_step = pd.DataFrame(np.maximum(heat_kw, 0).reshape(len(units), len(steps)), units, steps)
    plants = pd.DataFrame({"capacity_kw": capacity_kw, "heat_kwh": by_step @ problem.hours}, index=units)
    exists = capacity_kw > _LEAST_KW
    operation = by_step[exists].melt(value_name="heat_kw", ignore_index=False).reset_index()
    return plants[exists].reset_index(), schemas.PLANT_OPERATION.conform(operation)


def _patch_supply(problem: PlanProblem, formulation: Formulation, solution: Solution) -> pd.DataFrame:
    on_site, patches, pairs = (
        formulation.on_site,
        problem.patches,
        (formulation.options.patch, formulation.options.option),
    )
    piped_edges = problem.graph.edge[formulation.layout(solution).pipe_built]
    connected = patches[np.isin(problem.patch_edge, piped_edges)]
    chosen = patches.iloc[pairs[0]].assign(share=solution.value(formulation.model.on_site.on_site_share))
    saved_kwh, solar_kwh = on_site.saved_kwh[pairs], on_site.solar_kwh[pairs]
    whole = pd.concat(
        [
            chosen.assign(
                technology=np.array(on_site.heaters)[pairs[1]],
                peak_kw=on_site.capacity_kw[pairs],
                heat_demand_kwh=chosen["heat_demand_kwh"].to_numpy() - saved_kwh - solar_kwh,
            ),
            connected.assign(technology=NETWORK, share=problem.network.connection_share),
            chosen.assign(technology=SOLAR_HEAT, peak_kw=0, heat_demand_kwh=solar_kwh)[solar_kwh > 0],
            chosen.assign(technology=INSULATION, peak_kw=0, heat_demand_kwh=saved_kwh)[saved_kwh > 0],
        ],
        ignore_index=True,
    )
    whole = whole[whole["share"] > _LEAST_SHARE].rename(
        columns={"peak_kw": "capacity_kw", "heat_demand_kwh": "heat_kwh"}
    )
    amounts = (
        whole[["building_count", "capacity_kw", "heat_kwh"]].mul(whole["share"], axis=0).assign(share=whole["share"])
    )
    return schemas.PATCH_SUPPLY.conform(amounts.groupby([whole["patch_id"], whole["technology"]]).sum().reset_index())
