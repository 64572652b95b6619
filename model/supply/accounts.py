"""The accounts to which every decision is posted: costs by kind, emissions, and what else a model limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from gisdata.names import GRID_POWER
from model.settings import Heater
from model.solving.arrays import Floats
from model.solving.solver import Relation, Solution, linear_sum
from model.supply.settings import Supply

# In euros a year. Investments are annuities with their upkeep, and power sales are negative.
POWER_SALES = "power_sales"
COST_KINDS = (
    *("pipes", "house_connections", "plants", "on_site_systems", "solar", "insulation"),
    *("energy", "co2_price", "power_import", POWER_SALES),
)
# One more such account, which is negative, for a model that counts on grants.
GRANTS = "grants"
CO2, BIOMASS, IMPORT, EXPORT = "co2_t", "biomass_kwh", "import_kwh", "export_kwh"

Amounts = dict[str, Any]
# A variable, and what one unit of each of its entries adds to each account.
Posting = tuple[pyo.Var, Floats]


@dataclass(frozen=True)
class Ledger:
    """The accounts that all models have, and `more` of one model's own."""

    more: tuple[str, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        """All accounts, in the order of an array's last axis."""
        return (*COST_KINDS, CO2, BIOMASS, IMPORT, EXPORT, *self.more)

    @property
    def cost_kinds(self) -> tuple[str, ...]:
        """The accounts that add up to the annual cost."""
        return (*COST_KINDS, GRANTS) if GRANTS in self.more else COST_KINDS

    @property
    def annual_cost(self) -> Floats:
        """The weights that add up the costs."""
        return self.post(dict.fromkeys(self.cost_kinds, 1.0))

    def post(self, amounts: Mapping[str, Any]) -> Floats:
        """Stack amounts along a new last axis. The other accounts are 0."""
        stacked = np.zeros((*np.broadcast_shapes(*map(np.shape, amounts.values())), len(self.names)))
        for name, amount in amounts.items():
            stacked[..., self.names.index(name)] = amount
        return stacked

    def only(self, name: str) -> Floats:
        """Return the weights that pick one account."""
        return self.post({name: 1.0})

    def read(self, totals: Floats) -> dict[str, float]:
        """Return a row of accounts by name."""
        return dict(zip(self.names, totals.tolist(), strict=True))


def weighted(postings: list[Posting], weights: Floats) -> Relation:
    """Return the weighted sum of all accounts as an expression."""
    return linear_sum((variable, rates @ weights) for variable, rates in postings)


def minimise(model: pyo.ConcreteModel, postings: list[Posting], weights: Floats) -> None:
    """Make the weighted sum of all accounts the objective."""
    model.objective = pyo.Objective(expr=weighted(postings, weights))


def totals(postings: list[Posting], solution: Solution) -> Floats:
    """Return what a solution adds up to in each account."""
    summed: Floats = np.sum([solution.value(variable) @ rates for variable, rates in postings], axis=0)
    return summed


def emitting(supply: Supply, carrier: str, kwh: Floats) -> Amounts:
    """Return the emissions of a carrier, and their price."""
    co2_t = supply.carriers[carrier].co2_kg_per_kwh / 1000 * kwh
    return {CO2: co2_t, "co2_price": supply.policy.co2_price_eur_per_t * co2_t}


def running(supply: Supply, heater: Heater, efficiency: Floats, *, is_plant: bool, balanced: bool) -> Amounts:
    """Return what a kWh of heat adds to the accounts, at each efficiency.

    Where the region's power is `balanced`, the import bears the cost and emissions of power, and a heater pays
    only what its tariff adds to that. Elsewhere CHP sells its power, and is credited with the grid's emissions.
    """
    carrier = supply.carriers[heater.carrier]
    fuel_kwh = 1 / efficiency
    price = carrier.plant_price_eur_per_kwh if is_plant else carrier.price_eur_per_kwh
    amounts: Amounts = {"plants" if is_plant else "on_site_systems": heater.running_cost_eur_per_kwh}
    if balanced and heater.carrier == GRID_POWER:
        return amounts | {"energy": max(price - supply.import_price_eur_per_kwh(), 0) * fuel_kwh}
    sold_kwh = np.full(efficiency.shape, 0 if balanced else heater.power_per_heat)
    burnt, displaced = emitting(supply, heater.carrier, fuel_kwh), emitting(supply, GRID_POWER, sold_kwh)
    return (
        amounts
        | {name: burnt[name] - displaced[name] for name in burnt}
        | {"energy": price * fuel_kwh, BIOMASS: carrier.biomass * fuel_kwh}
        | {POWER_SALES: -heater.power_price_eur_per_kwh * sold_kwh}
    )


def pumping(supply: Supply, power_kwh: Floats, *, balanced: bool) -> Amounts:
    """Return what the power for a network's pumps adds to the accounts, unless the region's balance bears it."""
    if balanced:
        return {}
    return emitting(supply, GRID_POWER, power_kwh) | {"energy": supply.import_price_eur_per_kwh() * power_kwh}


def power_used(heater: Heater, efficiency: Floats) -> Floats:
    """Return the power that a kWh of heat takes."""
    return (heater.carrier == GRID_POWER) / efficiency


def drawn_from_ground(heater: Heater, efficiency: Floats) -> Floats:
    """Return the heat that a kWh of heat takes from the ground."""
    return (heater.heat_source == "ground") * (1 - 1 / efficiency)
