"""The raster model's own accounts, and the limits on them."""

from dataclasses import dataclass

import numpy as np

from gisdata.names import GRID_POWER, INSULATION, PV, SOLAR_HEAT
from model.raster.problem import RasterProblem
from model.raster.units import Kind, Units
from model.solving.arrays import Floats
from model.solving.limits import LimitSetting
from model.supply.accounts import BIOMASS, CO2, IMPORT, Amounts, Ledger, running
from model.supply.heat_act import shares_of

# `ONE` holds 1, so that a constant is an account like any other.
ONE, HEAT_DEMAND, POWER_DEMAND = "one", "heat_demand_kwh", "power_demand_kwh"
# All heat and power that is made or imported is one or the other.
RENEWABLE, NOT_RENEWABLE = "renewable_kwh", "not_renewable_kwh"


def output(technology: str) -> str:
    """Name the account of a technology's kWh."""
    return f"output {technology}"


def fuel(carrier: str) -> str:
    """Name the account of a carrier's kWh."""
    return f"fuel {carrier}"


def make_ledger(problem: RasterProblem, units: Units) -> Ledger:
    """Open an account for each technology and carrier."""
    technologies = dict.fromkeys([*units.kinds, SOLAR_HEAT, INSULATION, PV, *problem.settings.technologies])
    own = (ONE, HEAT_DEMAND, POWER_DEMAND, RENEWABLE, NOT_RENEWABLE)
    return Ledger((*own, *map(output, technologies), *map(fuel, problem.supply.carriers)))


def running_rates(problem: RasterProblem, ledger: Ledger, name: str, kind: Kind) -> tuple[Floats, Floats]:
    """Return the accounts of a kW of a technology's heat through each period, and those of a kW of its carrier."""
    without_fuel, with_fuel = (ledger.post(_per_kwh(problem, name, kind, fuel_kwh)) for fuel_kwh in (0, 1))
    return np.outer(problem.hours, without_fuel), np.outer(problem.hours, with_fuel - without_fuel)


def _per_kwh(problem: RasterProblem, name: str, kind: Kind, fuel_kwh: float) -> Amounts:
    """Return what a kWh of heat adds if it takes this much of its carrier. Each amount is linear in that.

    Power counts as renewable or not where it is made, so a heat pump adds only its ambient heat.
    """
    amounts: Amounts = {output(name): 1, POWER_DEMAND: fuel_kwh * (kind.carrier == GRID_POWER)}
    if kind.carrier:
        amounts[fuel(kind.carrier)] = fuel_kwh
    if heater := kind.heater:
        efficiency = np.array(1 / fuel_kwh if fuel_kwh else np.inf)
        amounts |= running(problem.supply, heater, efficiency, is_plant=bool(kind.feeds), balanced=True)
        if heater.carrier != GRID_POWER:
            is_renewable = shares_of(problem.supply, heater).renewable
            amounts[RENEWABLE if is_renewable else NOT_RENEWABLE] = 1 + heater.power_per_heat
        elif heater.heat_source or heater.efficiency > 1:
            amounts[RENEWABLE] = 1 - fuel_kwh
    return amounts


@dataclass(frozen=True, kw_only=True)
class Limit(LimitSetting):
    """A setting that bounds the ratio of two sums of accounts, each given by its weights."""

    amount: Floats
    per: Floats

    def excess(self, value: float | None = None) -> Floats:
        """Return the weights whose sum is above 0 where the limit is broken."""
        return self.sign * (self.amount - (self.value if value is None else value) * self.per)


def list_limits(problem: RasterProblem, ledger: Ledger) -> list[Limit]:
    """Return the limits. Where they clash, a later one is blamed before an earlier one."""
    only, settings, policy = ledger.only, problem.settings, problem.supply.policy
    limits = []
    if np.isfinite(problem.biomass_kwh):
        beyond_potential = only(BIOMASS) - problem.biomass_kwh * only(ONE)
        limits.append(
            Limit("policy.biomass_import_kwh", policy.biomass_import_kwh, 0, amount=beyond_potential, per=only(ONE))
        )
    if policy.biomass_share is not None:
        limits.append(
            Limit("policy.biomass_share", policy.biomass_share, 3, amount=only(BIOMASS), per=only(HEAT_DEMAND))
        )
    for carrier, kwh in settings.max_fuel_kwh.items():
        limits.append(Limit(f"raster.max_fuel_kwh.{carrier}", kwh, 0, amount=only(fuel(carrier)), per=only(ONE)))
    for name, rules in settings.technologies.items():
        made = only(output(name))
        per = only(POWER_DEMAND if name == PV else HEAT_DEMAND)
        key = f"raster.technologies.{name}"
        if rules.max_share is not None:
            limits.append(Limit(f"{key}.max_share", rules.max_share, 3, amount=made, per=per))
        if rules.min_share is not None and name not in problem.ruled_out:
            limits.append(Limit(f"{key}.min_share", rules.min_share, 3, sign=-1, amount=made, per=per))
    if settings.max_import_share is not None:
        limits.append(
            Limit("raster.max_import_share", settings.max_import_share, 3, amount=only(IMPORT), per=only(POWER_DEMAND))
        )
    if policy.co2_cap_t is not None:
        limits.append(Limit("policy.co2_cap_t", policy.co2_cap_t, 1, amount=only(CO2), per=only(ONE)))
    return limits
