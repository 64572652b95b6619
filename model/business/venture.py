"""One network as its operator sees it: who may buy heat, what has to be built, and what it costs to run."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from gisdata.names import CONNECTED, HAS_SUBSTATION, REQUIRED
from model.business.subsidies import GRANTED, Terms, operating_aid_eur, subsidy_status
from model.solving.arrays import Flags, Floats, column

_CONNECTION_KINDS = ("service_pipes", "substations")
_GROWING_KINDS = ("plant", "tank")


class Customers(NamedTuple):
    """A group of buildings, all of them connected."""

    buildings: float
    new_connections: float
    heat_kwh: float
    peak_kw: float


class Part(NamedTuple):
    """A kind of asset. What exists has no investment, and is not renewed."""

    name: str
    investment_eur: float
    lifetime_years: int
    upkeep_eur: float
    is_funded: bool = True
    grows: bool = False
    """It has to be larger if more customers join than the plan counts on."""


@dataclass(frozen=True)
class Venture:
    """All that a network's cash flow follows from, beside the settings."""

    certain: Customers
    """Those that are connected or have to. They buy heat from the first year of operation."""
    optional: Customers
    """Those of whom the take-up connects."""
    planned_take_up: float
    section_count: int
    """It is built in so many equal sections, one year after the other."""
    works: list[Part]
    """What is built before the first heat is sold: pipes, sites, plants and tanks."""
    connection: list[Part]
    """What one customer needs."""
    loss_kwh: float
    energy_eur_per_kwh: Floats
    """By year, for a kWh that the plants make: fuel, power, CO2 price and running costs, less sales of power."""
    aid_eur_per_kwh: Floats
    """For such a kWh, if the conditions are met."""
    subsidy_status: str

    @property
    def is_eligible(self) -> bool:
        """Whether it meets the conditions of the subsidy."""
        return self.subsidy_status == GRANTED

    def peak_kw(self, take_up: float) -> float:
        """Return the sum of the customers' peaks."""
        return self.certain.peak_kw + take_up * self.optional.peak_kw


def venture(
    terms: Terms, totals: "pd.Series[float]", buildings: pd.DataFrame, assets: pd.DataFrame, energy: pd.DataFrame
) -> Venture:
    """Describe one network by its rows of the plan's tables.

    Args:
        terms: The settings.
        totals: Its row of `NETWORK_TOTALS`.
        buildings: Those that it counts on, as in `NETWORK_BUILDINGS`, with `connection`, `use` and `living_area_m2`.
        assets: Its rows of `NETWORK_ASSETS`.
        energy: Its rows of `NETWORK_ENERGY`.
    """
    is_there = (buildings["is_connected"] | buildings["connection"].isin([CONNECTED, HAS_SUBSTATION])).to_numpy(bool)
    is_certain = is_there | buildings["connection"].isin([REQUIRED]).to_numpy()
    share = column(buildings, "share")
    per_kwh_made = _each(1, column(buildings, "heat_kwh").sum() + totals["loss_kwh"])
    parts = _parts(terms, assets)
    return Venture(
        certain=_customers(buildings, is_certain, is_there),
        optional=_customers(buildings, ~is_certain, is_there),
        planned_take_up=terms.network.connection_share,
        section_count=terms.business.section_count(totals["new_length_m"]),
        works=[part for part in parts if part.name not in _CONNECTION_KINDS],
        connection=[
            part._replace(
                investment_eur=_each(part.investment_eur, share[~is_there].sum()),
                upkeep_eur=_each(part.upkeep_eur, share.sum()),
            )
            for part in parts
            if part.name in _CONNECTION_KINDS
        ],
        loss_kwh=float(totals["loss_kwh"]),
        energy_eur_per_kwh=per_kwh_made * _energy_eur(terms, energy),
        aid_eur_per_kwh=per_kwh_made * operating_aid_eur(terms, assets, energy),
        subsidy_status=subsidy_status(terms, buildings, energy, totals["renewable_share"]),
    )


def _energy_eur(terms: Terms, energy: pd.DataFrame) -> Floats:
    """Return what the plan's heat costs to make at each year's prices."""
    pays_co2_price = np.array([terms.pays_co2_price(carrier) for carrier in energy["carrier"]], dtype=bool)
    planned_eur = column(energy, "energy_eur") + column(energy, "running_eur") - column(energy, "power_sales_eur")
    planned_eur += pays_co2_price * column(energy, "co2_eur")
    yearly_eur = np.full(len(terms.business.years), planned_eur.sum())
    for carrier, fuel_kwh in zip(energy["carrier"], energy["fuel_kwh"], strict=True):
        yearly_eur += fuel_kwh * terms.surcharge_eur_per_kwh(carrier)
    return yearly_eur


def _customers(buildings: pd.DataFrame, is_member: Flags, is_there: Flags) -> Customers:
    share = column(buildings, "share")
    is_member = is_member & (share > 0)
    heat_kwh, peak_kw = (column(buildings, name)[is_member] / share[is_member] for name in ("heat_kwh", "peak_kw"))
    new_count = (is_member & ~is_there).sum()
    return Customers(float(is_member.sum()), float(new_count), float(heat_kwh.sum()), float(peak_kw.sum()))


def _parts(terms: Terms, assets: pd.DataFrame) -> list[Part]:
    """Sum the assets by kind, and the plants by technology. A cash flow by year takes lifetimes in whole years."""
    rules = terms.business.subsidies.networks
    parts: dict[str, Part] = {}
    for asset in assets.to_dict("records"):
        is_plant = asset["kind"] == "plant"
        name = asset["technology"] if is_plant else asset["kind"]
        is_funded = terms.funds(rules, name, terms.supply.plants[name] if is_plant else None)
        lifetime_years = round(asset["lifetime_years"])
        part = parts.get(name, Part(name, 0, lifetime_years, 0, is_funded, grows=asset["kind"] in _GROWING_KINDS))
        parts[name] = part._replace(
            investment_eur=part.investment_eur + asset["investment_eur"],
            upkeep_eur=part.upkeep_eur + asset["upkeep_eur"],
        )
    return list(parts.values())


def _each(amount: float, count: float) -> float:
    return float(amount / count) if count > 0 else 0.0
