"""Share a plan's costs and emissions out among its buildings."""

from dataclasses import dataclass

import numpy as np

from gisdata.names import GRID_POWER
from model.plan.formulation import CheckedPlan
from model.plan.networks import Networks
from model.plan.problem import PlanProblem
from model.solving.array_model import summed
from model.solving.arrays import Floats, Indices, column
from model.supply.accounts import CO2, emitting

# Less heat is the solver's rounding.
_LEAST_KWH = 1


@dataclass(frozen=True)
class Attribution:
    """Each building's (row) annual cost in euros and its CO2 in tonnes (columns)."""

    on_site: Floats
    network: Floats
    """Its own connection, and its part of its network's pipes and plants, by the heat that it takes."""
    by_network: Floats
    """All accounts (columns) of each network (row), with its connections."""


def attribute(plan: CheckedPlan, networks: Networks) -> Attribution:
    """Return what each building costs and emits. Without the power balance, that adds up to the plan's totals."""
    problem, rates, options = plan.formulation.problem, plan.formulation.rates, plan.formulation.options
    weights = cost_and_co2_weights(problem)
    share = plan.solution.value(plan.formulation.model.on_site.on_site_share)[:, None]
    by_option = share * rates.on_site.accounts[options.building, options.option] @ weights
    on_site = summed((len(plan.counted), 2), options.building, by_option)

    # The last row takes what belongs to no network.
    accounts = _network_accounts(plan, networks)
    shared = accounts @ weights
    network = np.append(networks.of_edge, -1)[problem.building_edge]
    demand_kwh = column(problem.buildings, "heat_demand_kwh")
    taken_kwh = plan.counted * problem.connection_share * demand_kwh
    sold_kwh = summed((len(shared),), network % len(shared), taken_kwh)
    part = np.divide(taken_kwh, sold_kwh[network], np.zeros(len(plan.counted)), where=plan.counted)
    # A required network may have no customers. The whole town bears it then.
    unsold = np.outer(demand_kwh / demand_kwh.sum(), shared[sold_kwh == 0].sum(axis=0))
    connections = plan.counted[:, None] * rates.connection
    by_network = accounts + summed(accounts.shape, network % len(shared), connections)
    return Attribution(on_site, connections @ weights + part[:, None] * shared[network] + unsold, by_network[:-1])


def heat_exchange(plan: CheckedPlan, network: Indices, made_kwh: Floats, used_kwh: Floats) -> Floats:
    """Return what each open site's supply area adds to its accounts (columns) for the heat that crosses its border.

    A site that makes more than its area uses passes that share of its accounts on. Those of the same `network` that
    make less bear them, by the heat that they lack. The arrays are by open site.
    """
    passed_share = np.divide(made_kwh - used_kwh, made_kwh, np.zeros(len(network)), where=made_kwh > used_kwh)
    lacking_kwh = np.maximum(used_kwh - made_kwh, 0)
    # By giver (row) and taker (column).
    takes = (network[:, None] == network) * lacking_kwh
    takes /= np.maximum(takes.sum(axis=1, keepdims=True), _LEAST_KWH)
    passed = passed_share[:, None] * _site_accounts(plan)[plan.layout.site_open]
    return np.asarray(takes.T @ passed - takes.sum(axis=1, keepdims=True) * passed)


def _network_accounts(plan: CheckedPlan, networks: Networks) -> Floats:
    rates, graph = plan.formulation.rates, plan.formulation.problem.graph
    pipes = plan.formulation.model.network
    by_arc = plan.solution.value(pipes.pipe_built)[:, None] * rates.pipe[graph.edge]
    by_arc += plan.solution.value(pipes.inflow_kw)[:, None] * rates.pipe_capacity[graph.edge]
    rows = len(networks.length_m) + 1
    network = np.concatenate([networks.of_edge[graph.edge], networks.of_site]) % rows
    return summed((rows, len(rates.ledger.names)), network, np.vstack([by_arc, _site_accounts(plan)]))


def _site_accounts(plan: CheckedPlan) -> Floats:
    rates, pipes, plants = plan.formulation.rates, plan.formulation.model.network, plan.formulation.model.plants
    by_unit = plan.solution.value(plants.capacity_kw)[:, None] * rates.plant_capacity
    heat_kw = plan.solution.value(plants.heat_kw).reshape(rates.plant_heat.shape[:2])
    by_unit += np.einsum("up,upa->ua", heat_kw, rates.plant_heat)
    by_site = summed(rates.site.shape, plan.formulation.problem.unit_site, by_unit)
    by_site += plan.solution.value(pipes.site_open)[:, None] * rates.site
    return by_site + np.outer(plan.solution.value(plants.storage_kwh), rates.storage)


def cost_and_co2_weights(problem: PlanProblem) -> Floats:
    """Return the weights of the accounts in cost and in CO2 (columns). The region's power counts as if imported."""
    ledger, supply = problem.ledger, problem.supply
    power_kwh = ledger.post(dict(zip(problem.power_accounts, problem.hours, strict=False)))
    grid = emitting(supply, GRID_POWER, power_kwh)
    eur = ledger.annual_cost + supply.import_price_eur_per_kwh() * power_kwh + grid["co2_price"]
    return np.column_stack([eur, ledger.only(CO2) + grid[CO2]])
