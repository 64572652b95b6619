"""What one unit of each decision adds to each account in a year.

The formulation, the search and the result all read these rates, so every cost is defined once.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from model.plan.on_site import OnSite, heat_accounts, on_site_options
from model.plan.problem import PlanProblem
from model.solving.arrays import HOURS_PER_YEAR, Floats, column
from model.supply.accounts import BIOMASS, CO2, Ledger, pumping
from model.supply.pipework import annual_connection_eur, annual_pipe_costs
from model.supply.technologies import annual_share, annuity_factor, efficiency_by_step
from model.supply.temperatures import network_supply_c


@dataclass(frozen=True)
class Goal:
    """What to minimise, as weights on the accounts, and the most that some accounts may hold."""

    weights: Floats
    limits: Mapping[str, float]


def least_cost(problem: PlanProblem) -> Goal:
    """Return the goal of a plan: the least annual cost within the potential and the policy's limits."""
    limits = {BIOMASS: problem.biomass_limit[1], CO2: problem.supply.policy.co2_cap_t}
    return Goal(problem.ledger.annual_cost, {name: x for name, x in limits.items() if x is not None and x < np.inf})


@dataclass(frozen=True)
class Rates:
    """Each array has the ledger's accounts as its last axis."""

    ledger: Ledger
    on_site: OnSite
    connection: Floats
    """Counting on a building: the substation, service pipe and pumping of the share that connects."""
    pipe: Floats
    """Building an edge."""
    pipe_capacity: Floats
    """A kW entering an edge."""
    site: Floats
    """Opening a site."""
    plant_capacity: Floats
    """A kW of a plant technology."""
    plant_heat: Floats
    """Running a kW of a technology (first axis) through all hours of a step (second)."""


def annual_rates(problem: PlanProblem, on_site: OnSite | None = None) -> Rates:
    """Work out the rates from prices, efficiencies and the town's demand. `on_site` holds for any set of edges."""
    finance, post = problem.supply.finance, problem.ledger.post
    pipe_annuity = annuity_factor(finance.interest_rate, problem.network.lifetime_years)
    fixed_eur, capacity_eur = annual_pipe_costs(problem.usable_edges, problem.network, pipe_annuity)
    plants = problem.plants.values()
    return Rates(
        ledger=problem.ledger,
        on_site=on_site or on_site_options(problem),
        connection=_connection_rates(problem),
        pipe=post({"pipes": fixed_eur}),
        pipe_capacity=post({"pipes": capacity_eur}),
        site=post({"plants": annual_share(problem.site_costs, finance) * problem.site_costs.cost_eur}),
        plant_capacity=post({"plants": [annual_share(plant, finance) * plant.cost_eur_per_kw for plant in plants]}),
        plant_heat=_plant_heat_rates(problem),
    )


def _connection_rates(problem: PlanProblem) -> Floats:
    supply = problem.supply
    buildings = problem.buildings.fillna({"connection_m": 0}).assign(building_count=1)
    pump_kwh = problem.network.pump_power_share * column(buildings, "heat_demand_kwh")
    pump_kw = np.outer(problem.load_shape, pump_kwh / HOURS_PER_YEAR)
    whole = problem.ledger.post(
        {"house_connections": annual_connection_eur(buildings, problem.network, supply.finance)}
        | pumping(supply, pump_kwh, balanced=supply.power.enabled)
        | dict(zip(problem.power_accounts, pump_kw, strict=False))
    )
    return problem.connection_share[:, None] * whole


def _plant_heat_rates(problem: PlanProblem) -> Floats:
    steps = problem.time_steps
    supply_c = network_supply_c(problem.network, steps)
    rates = [
        heat_accounts(problem, plant, np.eye(len(steps)), efficiency_by_step(plant, steps, supply_c), is_plant=True)
        for plant in problem.plants.values()
    ]
    return np.reshape(rates, (len(rates), len(steps), len(problem.ledger.names)))
