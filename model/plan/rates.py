"""What one unit of each decision adds to each account in a year.

The formulation, the search and the result all read these rates, so every cost is defined once.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from model.arrays import Floats
from model.plan.problem import GRID_POWER, PlanProblem
from model.settings import OnSiteTechnology, PlantTechnology, SiteCosts, Technology
from model.technology import annual_pipe_costs, annuity_factor, efficiency_by_step

# In euros a year. Investments are annuities with their upkeep, and power sales are negative.
POWER_SALES = "power_sales"
COST_KINDS = ("pipes", "house_connections", "plants", "on_site_systems", "energy", "co2_price", POWER_SALES)
CO2, BIOMASS = "co2_t", "biomass_kwh"
ACCOUNTS = (*COST_KINDS, CO2, BIOMASS)


def accounts(**amounts: ArrayLike) -> Floats:
    """Stack amounts of one shape along a new last axis, in the order of `ACCOUNTS`. The others are 0."""
    columns = np.broadcast_arrays(*(amounts.get(account, 0.0) for account in ACCOUNTS))
    return np.stack(columns, axis=-1, dtype=float)


def only(account: str) -> Floats:
    """Return the weights that pick one account."""
    return accounts(**{account: 1.0})


ANNUAL_COST = accounts(**dict.fromkeys(COST_KINDS, 1.0))


@dataclass(frozen=True)
class Goal:
    """What to minimise, as weights on the accounts, and the most that some accounts may hold."""

    weights: Floats
    limits: Mapping[str, float]


def least_cost(problem: PlanProblem) -> Goal:
    """Return the goal of a plan: the least annual cost within the policy's limits."""
    limits = {}
    if problem.policy.biomass_share is not None:
        limits[BIOMASS] = problem.policy.biomass_share * float(problem.patches["heat_demand_kwh"].sum())
    if problem.policy.co2_cap_t is not None:
        limits[CO2] = problem.policy.co2_cap_t
    return Goal(ANNUAL_COST, limits)


@dataclass(frozen=True)
class Rates:
    """Each array has the accounts as its last axis."""

    on_site: Floats
    """Heating a whole patch (first axis) with one technology (second)."""
    pipe: Floats
    """Building an edge, with its house connections."""
    pipe_capacity: Floats
    """A kW entering an edge."""
    site: Floats
    """Opening a site."""
    plant_capacity: Floats
    """A kW of a plant technology."""
    plant_heat: Floats
    """Running a kW of a technology (first axis) through all hours of a step (second)."""


def annual_rates(problem: PlanProblem) -> Rates:
    """Work out the rates from prices, efficiencies and the town's demand."""
    network, plants = problem.network, problem.plants.values()
    pipe_annuity = annuity_factor(problem.finance.interest_rate, network.lifetime_years)
    fixed_eur, capacity_eur = annual_pipe_costs(problem.usable_edges, network, pipe_annuity)
    return Rates(
        on_site=np.stack([_on_site(problem, technology) for technology in problem.on_site.values()], axis=1),
        pipe=accounts(
            pipes=fixed_eur,
            house_connections=problem.connected(_connection_eur(problem)),
        ),
        pipe_capacity=accounts(pipes=capacity_eur),
        site=accounts(plants=_annual_share(problem, problem.site_costs) * problem.site_costs.cost_eur),
        plant_capacity=accounts(plants=[_annual_share(problem, plant) * plant.cost_eur_per_kw for plant in plants]),
        plant_heat=np.reshape(
            [_plant_heat(problem, plant) for plant in plants],
            (len(plants), len(problem.hours), len(ACCOUNTS)),
        ),
    )


def _annual_share(problem: PlanProblem, asset: Technology | SiteCosts) -> float:
    return annuity_factor(problem.finance.interest_rate, asset.lifetime_years) + asset.upkeep_share


def _emitting(problem: PlanProblem, co2_t: Floats) -> Floats:
    return accounts(co2_t=co2_t, co2_price=problem.policy.co2_price_eur_per_t * co2_t)


def _buying(problem: PlanProblem, technology: Technology, fuel_kwh: Floats, price_eur_per_kwh: float) -> Floats:
    carrier = problem.carriers[technology.carrier]
    bought = accounts(energy=price_eur_per_kwh * fuel_kwh, biomass_kwh=carrier.biomass * fuel_kwh)
    return bought + _emitting(problem, carrier.co2_kg_per_kwh / 1000 * fuel_kwh)


def _on_site(problem: PlanProblem, technology: OnSiteTechnology) -> Floats:
    """The system is sized for each building's own peak, and its fuel follows the steps' efficiencies."""
    patches = problem.patches
    heat_of_step = problem.load_shape * problem.hours
    fuel_per_heat = np.average(1 / efficiency_by_step(technology, problem.time_steps), weights=heat_of_step)
    fuel_kwh = fuel_per_heat * patches["heat_demand_kwh"].to_numpy(dtype=float)
    investment_eur = (
        technology.cost_eur_per_building * patches["building_count"] + technology.cost_eur_per_kw * patches["peak_kw"]
    )
    system = accounts(on_site_systems=_annual_share(problem, technology) * investment_eur)
    return system + _buying(problem, technology, fuel_kwh, problem.carriers[technology.carrier].price_eur_per_kwh)


def _connection_eur(problem: PlanProblem) -> Floats:
    """Return the annual cost of service pipes and substations if a whole patch is connected."""
    network, patches, interest_rate = problem.network, problem.patches, problem.finance.interest_rate
    substations_eur = (
        network.substation_cost_eur_per_building * patches["building_count"]
        + network.substation_cost_eur_per_kw * patches["peak_kw"]
    )
    substation_share = (
        annuity_factor(interest_rate, network.substation_lifetime_years) + network.substation_upkeep_share
    )
    service_pipes_eur = network.service_pipe_cost_eur_per_m * patches["connection_m"]
    pipe_share = annuity_factor(interest_rate, network.lifetime_years)
    return np.asarray(substation_share * substations_eur + pipe_share * service_pipes_eur, dtype=float)


def _plant_heat(problem: PlanProblem, plant: PlantTechnology) -> Floats:
    heat_kwh = problem.hours
    fuel_kwh = heat_kwh / efficiency_by_step(plant, problem.time_steps)
    power_kwh = plant.power_per_heat * heat_kwh
    displaced_t = problem.carriers[GRID_POWER].co2_kg_per_kwh / 1000 * power_kwh
    return (
        _buying(problem, plant, fuel_kwh, problem.carriers[plant.carrier].plant_price_eur_per_kwh)
        + accounts(plants=plant.running_cost_eur_per_kwh * heat_kwh)
        + accounts(power_sales=-plant.power_price_eur_per_kwh * power_kwh)
        + _emitting(problem, -displaced_t)
    )
