"""What the rules of the subsidies come to, for a network and for a building."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER, SUN
from model.business.settings import BusinessSettings, HouseholdSubsidy, Programme
from model.settings import Heater, NetworkSettings
from model.solving.arrays import Floats, column
from model.supply.settings import Supply

# The values of `subsidy_status`. With the first two a network meets the conditions.
GRANTED, NOT_NEEDED = "granted", "not_needed"
OFF, ABROAD, TOO_SMALL, TOO_FOSSIL, TOO_HOT = "off", "abroad", "too_small", "too_fossil", "too_hot"
_LEAST_FLATS = 2


@dataclass(frozen=True)
class Terms:
    """The settings that a business case reads, and the country in which the area lies."""

    business: BusinessSettings
    supply: Supply
    network: NetworkSettings
    country: str | None
    surcharges: Mapping[str, Floats] = field(default_factory=dict)
    """By carrier and year of the cash flow, what a plant pays for a kWh and its CO2, less that of the target year."""

    def surcharge_eur_per_kwh(self, carrier: str) -> Floats:
        """Return a carrier's, which is 0 without a trend."""
        return self.surcharges.get(carrier, np.zeros(len(self.business.years)))

    def is_paid(self, programme: Programme) -> bool:
        """Tell whether a programme is switched on, and holds in the country."""
        return self.business.subsidies.is_paid(programme, self.country)

    def funds(self, programme: Programme, name: str, heater: Heater | None = None) -> bool:
        """Tell whether a programme's grant is for a kind of asset, or for a heater of this name."""
        return name not in programme.not_for and not (heater and self.supply.is_fossil(heater.carrier))

    def pays_co2_price(self, carrier: str) -> bool:
        """Tell whether a bill has the CO2 price. Nobody is charged for the supply chain of wood or waste heat."""
        return carrier == GRID_POWER or self.supply.is_fossil(carrier)


def dwellings(buildings: pd.DataFrame, dwelling_m2: float) -> Floats:
    """Return the dwellings of each building, from its `use` and `living_area_m2`. A house has one."""
    flats = np.maximum(np.round(np.nan_to_num(column(buildings, "living_area_m2")) / dwelling_m2), _LEAST_FLATS)
    use = buildings["use"]
    return np.select([use.isin(["house"]), use.isin(["apartments"])], [1.0, flats], 0.0)


def household_grant_eur(rules: HouseholdSubsidy, cost_eur: Floats, dwelling_count: Floats) -> Floats:
    """Return the grant on each building's cost with VAT, which counts up to a limit for each dwelling."""
    others = np.maximum(dwelling_count - 1, 0)
    next_count = np.minimum(others, rules.next_dwellings)
    others_eur = rules.next_dwelling_eur * next_count + rules.further_dwelling_eur * (others - next_count)
    return np.asarray(rules.grant_share * np.minimum(cost_eur, rules.first_dwelling_eur + others_eur))


def subsidy_status(terms: Terms, buildings: pd.DataFrame, energy: pd.DataFrame, renewable_share: float) -> str:
    """Return `GRANTED` if a network as planned meets the conditions, or else the first that it fails.

    Args:
        terms: With the rules.
        buildings: Those that it counts on, with the `share` of each that connects.
        energy: Its rows of `NETWORK_ENERGY`.
        renewable_share: Of its heat.
    """
    rules = terms.business.subsidies.networks
    share = column(buildings, "share")
    customers = round(share.sum())
    dwelling_count = round(float(share @ dwellings(buildings, terms.business.dwelling_m2)))
    is_fossil = np.array([terms.supply.is_fossil(carrier) for carrier in energy["carrier"]], dtype=bool)
    heat_kwh = column(energy, "heat_kwh")
    boiler_kwh = heat_kwh[is_fossil & (column(energy, "power_sales_eur") == 0)].sum()
    if not terms.business.subsidies.is_on(rules):
        return OFF
    if not terms.is_paid(rules):
        return ABROAD
    if customers < rules.min_customers and dwelling_count < rules.min_dwellings:
        return TOO_SMALL
    if renewable_share < rules.min_renewable_share or boiler_kwh > rules.max_fossil_boiler_share * heat_kwh.sum():
        return TOO_FOSSIL
    if terms.network.supply_temperature_c > rules.max_supply_temperature_c:
        return TOO_HOT
    return GRANTED


def operating_aid_eur(terms: Terms, assets: pd.DataFrame, energy: pd.DataFrame) -> Floats:
    """Return the aid for a network's new heat pumps and solar fields as planned, at each year's price of power."""
    rules = terms.business.subsidies.networks
    power_eur_per_kwh = terms.supply.import_price_eur_per_kwh() + terms.surcharge_eur_per_kwh(GRID_POWER)
    standing = assets[assets["existing"]]
    made = energy.groupby(["node_id", "technology"], as_index=False)[["heat_kwh", "fuel_kwh", "co2_eur"]].sum()
    aid_eur = np.zeros(len(terms.business.years))
    for node, name, heat_kwh, power_kwh, co2_eur in made.itertuples(index=False):
        plant = terms.supply.plants[name]
        if plant.source == SUN:
            whole_eur = rules.solar_aid_eur_per_kwh * heat_kwh
        elif plant.heat_source and plant.carrier == GRID_POWER and heat_kwh >= rules.min_cop * power_kwh:
            by_formula_eur = rules.heat_aid_eur_per_kwh * heat_kwh + rules.power_aid_eur_per_kwh * power_kwh
            whole_eur = np.minimum(by_formula_eur, rules.max_aid_share * (power_eur_per_kwh * power_kwh + co2_eur))
        else:
            continue
        if terms.funds(rules, name, plant):
            aid_eur += whole_eur * (1 - _capacity_kw(standing, node, name) / _capacity_kw(assets, node, name))
    return aid_eur


def _capacity_kw(assets: pd.DataFrame, node: int, technology: str) -> float:
    return float(assets["capacity_kw"][assets["node_id"].isin([node]) & assets["technology"].isin([technology])].sum())
