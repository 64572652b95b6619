"""The tables of a plan's plants, tanks and sites."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from gisdata.names import HEAT_STORAGE, SUN
from gisdata.schemas import project as schemas
from model.plan.cost_lines import unit_investments
from model.plan.formulation import CheckedPlan
from model.solving.arrays import Floats
from model.supply.accounts import BIOMASS, CO2
from model.supply.site_units import RATED_KW_PER_M2

# Smaller values are the solver's rounding.
LEAST_KW = 1e-6
_KEYS = ["node_id", "technology"]


@dataclass(frozen=True)
class PlantResults:
    """They follow `PLAN_UNITS`, `SITE_LOADS`, `PLANTS` and `PLANT_OPERATION`, without geometry."""

    units: pd.DataFrame
    site_loads: pd.DataFrame
    plants: pd.DataFrame
    operation: pd.DataFrame


def read_plants(plan: CheckedPlan) -> PlantResults:
    """Return what is built or kept. An existing plant at an open site is listed whole, however much of it runs."""
    problem, rates = plan.formulation.problem, plan.formulation.rates
    heat_kw, capacity_kw = unit_heat_kw(plan), unit_capacity_kw(plan)
    running = np.einsum("up,upa->ua", heat_kw, rates.plant_heat)
    new_eur = unit_investments(problem, capacity_kw)
    units = problem.units.assign(
        capacity_kw=capacity_kw,
        heat_kwh=heat_kw @ rates.periods.hours,
        investment_eur=new_eur * (1 + problem.by_unit(lambda plant: plant.planning_share)) * ~problem.is_existing,
        capacity_eur=rates.unit_share * new_eur,
        running_eur=running @ rates.ledger.annual_cost,
        co2_t=running @ rates.ledger.only(CO2),
        biomass_kwh=running @ rates.ledger.only(BIOMASS),
        existing_kw=capacity_kw * problem.is_existing,
        collector_m2=np.where(problem.units_on(SUN), capacity_kw / RATED_KW_PER_M2, np.nan),
    )
    stands = capacity_kw > LEAST_KW
    sums = ["capacity_kw", "heat_kwh", "existing_kw", "investment_eur", "collector_m2"]
    plants = units[stands].groupby(_KEYS, sort=False, as_index=False)[sums].sum(min_count=1)
    steps = pd.Index(problem.time_steps["step"])
    by_step = pd.DataFrame(heat_kw @ rates.periods.step_share, pd.MultiIndex.from_frame(units[_KEYS]), steps)[stands]
    operation = by_step.groupby(_KEYS, sort=False).sum().melt(value_name="heat_kw", ignore_index=False).reset_index()
    loads = _site_loads(plan)
    plants = pd.concat([plants, _tanks(plan, loads)], ignore_index=True).sort_values("node_id", kind="stable")
    return PlantResults(
        units=schemas.PLAN_UNITS.conform(units[stands]),
        site_loads=schemas.SITE_LOADS.conform(loads[loads["node_id"].isin(plants["node_id"])]),
        plants=plants.reset_index(drop=True),
        operation=schemas.PLANT_OPERATION.conform(operation),
    )


def unit_heat_kw(plan: CheckedPlan) -> Floats:
    """Return the output of each unit (row) in each period (column)."""
    heat_kw = plan.solution.value(plan.formulation.model.plants.heat_kw)
    return np.asarray(heat_kw.clip(0).reshape(plan.formulation.rates.plant_heat.shape[:2]))


def unit_capacity_kw(plan: CheckedPlan) -> Floats:
    """Return the size of each unit, which is 0 at a closed site."""
    problem = plan.formulation.problem
    new_kw = plan.solution.value(plan.formulation.model.plants.capacity_kw).clip(0)
    is_open = plan.layout.site_open[problem.unit_site]
    return np.asarray(np.where(problem.is_existing, problem.existing_kw, new_kw) * is_open)


def _site_loads(plan: CheckedPlan) -> pd.DataFrame:
    model = plan.formulation.model
    variables = {name: model.network.component(name) for name in ("feed_kw", "delivered_kw", "lost_kw")}
    variables["storage_kwh"] = model.plants.storage_kwh
    loads = {name: plan.solution.value(variable).clip(0) for name, variable in variables.items()}
    return pd.DataFrame({"node_id": plan.formulation.problem.usable_sites["node_id"].to_numpy(), **loads})


def _tanks(plan: CheckedPlan, loads: pd.DataFrame) -> pd.DataFrame:
    """A tank's `capacity_kw` is what it takes off the design load."""
    periods, tank = plan.formulation.rates.periods, plan.formulation.problem.supply.heat_storage
    levelled_kw = plan.solution.value(plan.formulation.model.plants.levelled_kw).reshape(-1, len(periods.tank_hours))
    tanks = loads[["node_id", "storage_kwh"]].assign(
        technology=HEAT_STORAGE,
        capacity_kw=(levelled_kw @ periods.peak_cut).clip(0),
        heat_kwh=0.0,
        existing_kw=0.0,
        investment_eur=(1 + tank.planning_share) * tank.cost_eur_per_kwh * loads["storage_kwh"],
    )
    return tanks[tanks["storage_kwh"] > LEAST_KW]
