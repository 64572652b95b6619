"""What each network consists of, and what it takes to run it for a year, as its operator would book it."""

from typing import Any

import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER, PUMPS
from gisdata.schemas import networks as schemas
from model.plan.cost_lines import unit_investments
from model.plan.network_results import NetworkResults
from model.plan.plant_results import LEAST_KW, unit_capacity_kw, unit_heat_kw
from model.settings import Asset
from model.solving.arrays import Floats, Indices, column
from model.supply.accounts import CO2, POWER_SALES, pumping, running
from model.supply.pipework import connection_investments_eur, substation_upkeep_eur


def network_assets(results: NetworkResults) -> pd.DataFrame:
    """Return `NETWORK_ASSETS`, with `network_id` as the networks' numbers from 0."""
    rows = [*_pipework(results), *_plants(results), *_sites_and_tanks(results)]
    return schemas.NETWORK_ASSETS.conform(pd.DataFrame(rows, columns=list(schemas.NETWORK_ASSETS.columns)))


def network_energy(results: NetworkResults) -> pd.DataFrame:
    """Return `NETWORK_ENERGY`, numbered likewise. Power from the region's balance counts as if it were bought."""
    rows = [*_plant_energy(results), *_pump_energy(results)]
    return schemas.NETWORK_ENERGY.conform(pd.DataFrame(rows, columns=list(schemas.NETWORK_ENERGY.columns)))


def _pipework(results: NetworkResults) -> list[dict[str, Any]]:
    problem, network, pipes = results.problem, results.problem.network, results.pipes
    buildings = problem.buildings.fillna({"connection_m": 0}).assign(building_count=1)
    substations_eur, service_pipes_eur = map(results.of_customers, connection_investments_eur(buildings, network))
    upkeep_eur = results.of_customers(substation_upkeep_eur(buildings, network))
    # Without real sizes, the plan has counted on the settings' line.
    pipe_column = "investment_eur" if network.real_sizes else "linear_investment_eur"
    parts = {
        "pipes": (
            results.summed(results.of_pipe, column(pipes, pipe_column)),
            network.lifetime_years,
            network.upkeep_eur_per_m_year * results.networks.length_m,
        ),
        "service_pipes": (service_pipes_eur, network.lifetime_years, np.zeros(results.count)),
        "substations": (substations_eur, network.substation_lifetime_years, upkeep_eur),
    }
    return [
        {
            "network_id": number,
            "kind": kind,
            "existing": False,
            "investment_eur": investment_eur[number],
            "lifetime_years": lifetime_years,
            "upkeep_eur": yearly_eur[number],
        }
        for kind, (investment_eur, lifetime_years, yearly_eur) in parts.items()
        for number in range(results.count)
    ]


def _plants(results: NetworkResults) -> list[dict[str, Any]]:
    problem = results.problem
    capacity_kw = unit_capacity_kw(results.plan)
    new_eur = unit_investments(problem, capacity_kw)
    return [
        _at_site(results, problem.unit_site[unit])
        | {"kind": "plant", "technology": problem.units["technology"].iloc[unit], "capacity_kw": capacity_kw[unit]}
        | _booked(problem.unit_technologies[unit], new_eur[unit], is_existing=problem.is_existing[unit])
        for unit in _standing_units(results, capacity_kw).tolist()
    ]


def _sites_and_tanks(results: NetworkResults) -> list[dict[str, Any]]:
    problem, plan = results.problem, results.plan
    site_costs, tank = problem.site_costs, problem.supply.heat_storage
    is_built = problem.at_sites(problem.existing_kw) > 0
    storage_kwh = plan.solution.value(plan.formulation.model.plants.storage_kwh)
    rows = []
    for site in np.flatnonzero(results.networks.of_site >= 0).tolist():
        place = _at_site(results, site)
        rows.append(place | {"kind": "site"} | _booked(site_costs, site_costs.cost_eur, is_existing=is_built[site]))
        if storage_kwh[site] > LEAST_KW:
            tank_eur = tank.cost_eur_per_kwh * storage_kwh[site]
            rows.append(place | {"kind": "tank"} | _booked(tank, tank_eur, is_existing=False))
    return rows


def _booked(asset: Asset, new_eur: float, *, is_existing: bool) -> dict[str, Any]:
    return {
        "existing": bool(is_existing),
        "investment_eur": 0.0 if is_existing else (1 + asset.planning_share) * new_eur,
        "lifetime_years": asset.lifetime_years,
        "upkeep_eur": asset.upkeep_share * new_eur,
    }


def _plant_energy(results: NetworkResults) -> list[dict[str, Any]]:
    problem, periods = results.problem, results.plan.formulation.rates.periods
    heat_kwh = unit_heat_kw(results.plan) * periods.hours
    fuel_kwh = (heat_kwh / periods.conditions.efficiency[periods.kind]).sum(axis=1)
    source_eur = (heat_kwh * periods.conditions.source_eur_per_kwh[periods.kind]).sum(axis=1)
    rows = []
    for unit in _standing_units(results, unit_capacity_kw(results.plan)).tolist():
        plant, made_kwh = problem.unit_technologies[unit], heat_kwh[unit].sum()
        efficiency = np.array(made_kwh / fuel_kwh[unit] if fuel_kwh[unit] > 0 else 1.0)
        per_kwh = running(problem.supply, plant, efficiency, is_plant=True, balanced=False)
        amounts = {
            "technology": problem.units["technology"].iloc[unit],
            "carrier": plant.carrier,
            "heat_kwh": made_kwh,
            "fuel_kwh": fuel_kwh[unit],
            "energy_eur": made_kwh * per_kwh["energy"] + source_eur[unit],
            "running_eur": made_kwh * per_kwh["plants"],
            "co2_eur": made_kwh * per_kwh["co2_price"],
            "power_sales_eur": made_kwh * -per_kwh[POWER_SALES],
            "co2_t": made_kwh * per_kwh[CO2],
        }
        rows.append(_at_site(results, problem.unit_site[unit]) | amounts)
    return rows


def _pump_energy(results: NetworkResults) -> list[dict[str, Any]]:
    problem = results.problem
    power_kwh = problem.network.pump_power_share * column(results.shares, "heat_kwh")
    amounts = pumping(problem.supply, power_kwh, balanced=False)
    return [
        {
            "network_id": number,
            "technology": PUMPS,
            "carrier": GRID_POWER,
            "heat_kwh": 0.0,
            "fuel_kwh": power_kwh[number],
            "energy_eur": amounts["energy"][number],
            "running_eur": 0.0,
            "co2_eur": amounts["co2_price"][number],
            "power_sales_eur": 0.0,
            "co2_t": amounts[CO2][number],
        }
        for number in range(results.count)
    ]


def _standing_units(results: NetworkResults, capacity_kw: Floats) -> Indices:
    return np.flatnonzero((capacity_kw > LEAST_KW) & (results.networks.of_site[results.problem.unit_site] >= 0))


def _at_site(results: NetworkResults, site: int) -> dict[str, Any]:
    return {"network_id": results.networks.of_site[site], "node_id": results.problem.usable_sites["node_id"].iloc[site]}
