"""What counts as renewable heat, and how much of it a network needs: Germany's heat planning act (WPG).

Section 3 (1) nos. 13 and 15 define the heat, and sections 29 to 31 set the shares of each network.
"""

from collections.abc import Mapping
from typing import NamedTuple

from gisdata.names import GRID_POWER
from model.settings import Heater
from model.supply.settings import Supply

LONG_NETWORK_M = 50_000
# From each year on.
_LEAST_RENEWABLE_SHARE = {2030: 0.3, 2040: 0.8, 2045: 1.0}
_LEAST_RENEWABLE_SHARE_IF_NEW = {2025: 0.65}
_MOST_BIOMASS_SHARE_IF_LONG = {2024: 0.25, 2045: 0.15}


class Shares(NamedTuple):
    """Of some heat. What is neither renewable nor fossil comes from the rest of the grid's power."""

    renewable: float
    """With unavoidable waste heat."""
    biomass: float
    """A part of the renewable heat."""
    fossil: float


def shares_of(supply: Supply, heater: Heater, renewable_power_share: float | None = None) -> Shares:
    """Classify a heater's heat, at the country's renewable share of power in the target year or another one.

    All heat of a heat pump is renewable. The act asks that it is efficient enough, which is taken for granted.
    """
    if heater.carrier == GRID_POWER:
        of_power = supply.policy.renewable_power_share if renewable_power_share is None else renewable_power_share
        return Shares(1.0 if heater.heat_source else of_power, 0.0, 0.0)
    if supply.is_fossil(heater.carrier):
        return Shares(0.0, 0.0, 1.0)
    fuel = supply.carriers[heater.carrier]
    return Shares(1.0, float(fuel.biomass or fuel.biogenic), 0.0)


def shares_of_mix(supply: Supply, heaters: Mapping[str, Heater], heat_kwh: Mapping[str, float]) -> Shares:
    """Return the shares of the heat that these technologies make in the target year."""
    total_kwh = sum(heat_kwh.values()) or 1
    parts = [(shares_of(supply, heaters[name]), kwh / total_kwh) for name, kwh in heat_kwh.items()]
    return Shares(*(float(sum(shares[kind] * part for shares, part in parts)) for kind in range(len(Shares._fields))))


def least_renewable_share(year: int, *, is_new: bool) -> float:
    """Return the share of renewable and waste heat that a network needs in a year."""
    rules = list(_LEAST_RENEWABLE_SHARE.items())
    if is_new:
        rules += _LEAST_RENEWABLE_SHARE_IF_NEW.items()
    return max((share for first_year, share in rules if year >= first_year), default=0.0)


def most_biomass_share(year: int, length_m: float) -> float:
    """Return the share of biomass that a network of this length may have in a year."""
    if length_m <= LONG_NETWORK_M:
        return 1.0
    return min((share for first_year, share in _MOST_BIOMASS_SHARE_IF_LONG.items() if year >= first_year), default=1.0)
