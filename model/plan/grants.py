"""The grants that a plan counts on, if it is asked to. They have an account of their own, so all costs stay whole.

A grant is a fixed share of an investment here: the funding gap and a network's size and heat are known only afterwards.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from model.business.households import heater_grant_eur
from model.plan.problem import PlanProblem
from model.settings import Asset, Heater
from model.solving.arrays import Floats, column
from model.supply.accounts import GRANTS
from model.supply.pipework import connection_investments_eur
from model.supply.technologies import annuity_factor


def posted(problem: PlanProblem, yearly_eur: Floats | float) -> Floats | float:
    """Return what grants of this yearly worth add to the accounts."""
    return problem.ledger.post({GRANTS: -yearly_eur}) if problem.grants else 0.0


def in_accounts(problem: PlanProblem, accounts: Floats) -> Floats:
    """Return the yearly worth of the grants that accounts hold."""
    return -accounts @ problem.ledger.only(GRANTS) if problem.grants else np.zeros(accounts.shape[:-1])


def one_off_eur(problem: PlanProblem, accounts: Floats, heaters: Sequence[Asset | None]) -> Floats:
    """Return the part of each heater's investment, without planning, that the grant in its on-site accounts pays."""
    rate = problem.supply.finance.interest_rate
    shares = [(1 + each.planning_share) * annuity_factor(rate, each.lifetime_years) if each else 1 for each in heaters]
    return np.asarray(in_accounts(problem, accounts) / np.array(shares))


def network_share(problem: PlanProblem, name: str, plant: Heater | None = None) -> float:
    """Return the grant's share of the investment in a kind of asset, or in a plant of this name."""
    terms = problem.grants
    if terms is None:
        return 0.0
    rules = terms.business.subsidies.networks
    is_cool_enough = problem.network.supply_temperature_c <= rules.max_supply_temperature_c
    return rules.grant_share if terms.is_paid(rules) and is_cool_enough and terms.funds(rules, name, plant) else 0.0


def asset_shares(problem: PlanProblem, assets: pd.DataFrame) -> Floats:
    """Return that share for each row of `NETWORK_ASSETS`."""
    names = assets["technology"].fillna(assets["kind"])
    return np.array([network_share(problem, name, problem.supply.plants.get(name)) for name in names], dtype=float)


def on_pipes(problem: PlanProblem, kind: str = "pipes") -> float:
    """Return the yearly worth of the grant on a euro in pipes, or in service pipes."""
    annuity = annuity_factor(problem.supply.finance.interest_rate, problem.network.lifetime_years)
    return network_share(problem, kind) * annuity


def on_asset(problem: PlanProblem, name: str, asset: Asset) -> float:
    """Return the same for a site, a tank or a plant, on a euro without planning."""
    annuity = annuity_factor(problem.supply.finance.interest_rate, asset.lifetime_years)
    plant = asset if isinstance(asset, Heater) else None
    return network_share(problem, name, plant) * (1 + asset.planning_share) * annuity


def on_units(problem: PlanProblem) -> Floats:
    """Return the same for each unit. An existing one gets nothing."""
    by_name = {name: on_asset(problem, name, plant) for name, plant in problem.supply.plants.items()}
    return np.where(problem.is_existing, 0.0, [by_name[name] for name in problem.units["technology"]])


def on_connections(problem: PlanProblem, buildings: pd.DataFrame) -> Floats:
    """Return the yearly worth of the grant on each building's substation and service pipe."""
    substations_eur, service_pipes_eur = connection_investments_eur(buildings, problem.network)
    annuity = annuity_factor(problem.supply.finance.interest_rate, problem.network.substation_lifetime_years)
    substations_grant_eur = network_share(problem, "substations") * annuity * substations_eur
    return np.asarray(substations_grant_eur + on_pipes(problem, "service_pipes") * service_pipes_eur)


def on_heaters(problem: PlanProblem, name: str, investment_eur: Floats) -> Floats | float:
    """Return the same, without VAT, for each building's heater. All but a house count as flats of their floor area."""
    terms, buildings = problem.grants, problem.buildings
    if terms is None or name not in problem.supply.on_site:
        return 0.0
    flats = np.nan_to_num(column(buildings, "floor_area_m2")) / terms.business.dwelling_m2
    dwelling_count = np.where(buildings["use"].isin(["house"]), 1, flats)
    return heater_grant_eur(terms, name, investment_eur, dwelling_count) / (1 + terms.business.vat_rate)
