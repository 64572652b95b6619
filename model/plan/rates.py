"""What one unit of each decision adds to each account in a year.

The formulation, the search and the result all read these rates, so every cost is defined once.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from model.plan import grants
from model.plan.cost_lines import CostLines, first_lines, unit_investments
from model.plan.on_site import OnSite, heat_accounts, on_site_options
from model.plan.periods import Periods, plan_periods
from model.plan.problem import PlanProblem
from model.solving.arrays import HOURS_PER_YEAR, Flags, Floats, column
from model.supply.accounts import BIOMASS, CO2, Ledger, pumping
from model.supply.pipework import annual_connection_eur
from model.supply.technologies import annual_share, annuity_factor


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
    """The rates have the ledger's accounts as their last axis. Those of pipes and plants follow from the `lines`."""

    problem: PlanProblem
    lines: CostLines
    periods: Periods
    on_site: OnSite
    connection: Floats
    """Counting on a building: the substation, service pipe and pumping of the share that connects."""
    plant_heat: Floats
    """Running a kW of a unit (first axis) through all hours of a period (second)."""
    storage: Floats
    """A kWh of tank."""

    @property
    def ledger(self) -> Ledger:
        """All accounts."""
        return self.problem.ledger

    def restricted(self, edges: Flags) -> Self:
        """Return the rates of the same problem with only some of its usable edges."""
        return replace(self, problem=self.problem.restricted(edges), lines=self.lines.on(edges))

    def among(self, buildings: Flags) -> Self:
        """Return the rates of the same problem with only some of its buildings."""
        problem, on_site = self.problem.among(buildings), self.on_site.among(buildings)
        return replace(self, problem=problem, on_site=on_site, connection=self.connection[buildings])

    @cached_property
    def pipe_investment(self) -> Floats:
        """A euro that is invested in pipes."""
        problem = self.problem
        annuity = annuity_factor(problem.supply.finance.interest_rate, problem.network.lifetime_years)
        return self.ledger.post({"pipes": annuity}) + grants.posted(problem, grants.on_pipes(problem))

    @cached_property
    def pipe_upkeep(self) -> Floats:
        """Having a pipe on an edge, new or existing."""
        length_m = column(self.problem.usable_edges, "length_m")
        return self.ledger.post({"pipes": self.problem.network.upkeep_eur_per_m_year * length_m})

    @cached_property
    def pipe(self) -> Floats:
        """Building an edge."""
        return self.pipe_upkeep + np.outer(self.lines.pipe_eur, self.pipe_investment)

    @cached_property
    def pipe_capacity(self) -> Floats:
        """A kW entering an edge."""
        return np.outer(self.lines.pipe_eur_per_kw, self.pipe_investment)

    @cached_property
    def unit_share(self) -> Floats:
        """The part of each unit's investment that is paid in a year. An existing one costs only its upkeep."""
        problem = self.problem
        of_new = problem.by_unit(lambda plant: annual_share(plant, problem.supply.finance))
        return np.where(problem.is_existing, problem.by_unit(lambda plant: plant.upkeep_share), of_new)

    @cached_property
    def site(self) -> Floats:
        """Opening a site, with the fixed part of its units. A site with an existing plant costs only its upkeep."""
        problem, costs = self.problem, self.problem.site_costs
        standing_eur = unit_investments(problem, problem.existing_kw)
        units_eur = problem.at_sites(self.unit_share * (self.lines.unit_eur + standing_eur))
        is_built = problem.at_sites(problem.existing_kw) > 0
        share = np.where(is_built, costs.upkeep_share, annual_share(costs, problem.supply.finance))
        granted_eur = problem.at_sites(grants.on_units(problem) * self.lines.unit_eur)
        granted_eur = granted_eur + ~is_built * grants.on_asset(problem, "site", costs) * costs.cost_eur
        return self.ledger.post({"plants": share * costs.cost_eur + units_eur}) + grants.posted(problem, granted_eur)

    @cached_property
    def plant_capacity(self) -> Floats:
        """A kW of a unit."""
        granted = grants.posted(self.problem, grants.on_units(self.problem) * self.lines.unit_eur_per_kw)
        return self.ledger.post({"plants": self.unit_share * self.lines.unit_eur_per_kw}) + granted


def annual_rates(problem: PlanProblem) -> Rates:
    """Work out the rates from prices, efficiencies and the town's demand."""
    tank = problem.supply.heat_storage
    tank_share = problem.ledger.post({"plants": annual_share(tank, problem.supply.finance)})
    tank_share += grants.posted(problem, grants.on_asset(problem, "tank", tank))
    periods = plan_periods(problem)
    return Rates(
        problem=problem,
        lines=first_lines(problem),
        periods=periods,
        on_site=on_site_options(problem),
        connection=_connection_rates(problem),
        plant_heat=_plant_heat_rates(problem, periods),
        storage=tank_share * tank.cost_eur_per_kwh,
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
    whole += grants.posted(problem, grants.on_connections(problem, buildings))
    return problem.connection_share[:, None] * whole


def _plant_heat_rates(problem: PlanProblem, periods: Periods) -> Floats:
    conditions = periods.conditions
    by_kind = np.zeros((len(conditions.efficiency), len(periods.hours), len(problem.ledger.names)))
    for kind, unit in zip(*np.unique(periods.kind, return_index=True), strict=True):
        efficiency = conditions.efficiency[kind, :, None]
        plant = problem.unit_technologies[unit]
        by_kind[kind] = heat_accounts(problem, plant, periods.step_share, efficiency, is_plant=True)
    by_kind += problem.ledger.post({"energy": conditions.source_eur_per_kwh * periods.hours})
    return by_kind[periods.kind]
