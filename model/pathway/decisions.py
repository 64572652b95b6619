"""The decisions of a pathway and what follows from them, as Pyomo expressions or as the numbers of a solution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from model.pathway.problem import PathwayProblem, ShareLimits
from model.solving.array_model import Declare, Terms, summed, times
from model.solving.arrays import Floats, column

# The kinds of slack variable, which explain why there is no pathway.
OVER_CAP = "over_cap"
MISSING = "missing"
OFF_SHARE = "off_share"
# Less heat is the solver's rounding.
_LEAST_KWH = 1e-3


@dataclass(frozen=True)
class Decisions:
    """Each array has the year as its second axis, but those of trade, which have it first."""

    problem: PathwayProblem
    built_kw: Terms
    old_kw: Terms
    new_kw: Terms
    """By unit: what is built, and what is in service of the residual and of the built capacity."""
    auxiliary_kw: Terms
    """By pair of auxiliary and main heater."""
    output_kwh: Terms
    """By row of `PathwayProblem.output_unit`, year and step: heat and power together."""
    fuel_kwh: Terms
    """By use."""
    import_kwh: Terms
    export_kwh: Terms
    """Both by year and step."""
    over_cap: Terms
    """By pollutant. This and all that follow are slack variables."""
    missing_kw: Terms
    missing_kwh: Terms
    """Both by sector, and the latter also by step."""
    lacking_renewable_kwh: Terms
    excess_biomass_kwh: Terms
    """Both by network of the share limits."""

    @cached_property
    def capacity_kw(self) -> Terms:
        """By unit and year: `pow` of Juroszek and Kudełko."""
        return np.asarray(self.old_kw + self.new_kw)

    def by_step(self, per_kwh: Floats) -> Terms:
        """Return, by unit, year and step, the output times a rate by unit and step."""
        rate = np.broadcast_to(per_kwh, self.problem.town.efficiency.shape)[:, None]
        amounts = times(rate * self._following_hours, self.capacity_kw[..., None])
        np.add.at(amounts, self.problem.output_unit, times(rate[self.problem.output_unit], self.output_kwh))
        return amounts

    def by_year(self, per_kwh: Floats) -> Terms:
        """Return the same for whole years, in fewer terms than a sum of `by_step` has."""
        rate = np.broadcast_to(per_kwh, self.problem.town.efficiency.shape)[:, None]
        amounts = times((rate * self._following_hours).sum(axis=2), self.capacity_kw)
        np.add.at(amounts, self.problem.output_unit, times(rate[self.problem.output_unit], self.output_kwh).sum(axis=2))
        return amounts

    def network_heat_kwh(self, limits: ShareLimits, share: Floats | float = 1) -> Terms:
        """Return, by network of the limits, the heat that its plants make, times a share by unit and year."""
        feeds = limits.network >= 0
        made_kwh = self.by_year((self.problem.heat_share * feeds.any(axis=1))[:, None])
        heat_kwh = times(np.where(feeds, share, 0.0), made_kwh)
        return summed(limits.least_renewable.shape, limits.network[feeds], heat_kwh[feeds])

    def network_shares(self, limits: ShareLimits) -> tuple[Floats, Floats]:
        """Return a solution's shares of renewable heat and of biomass. They are NaN where a network makes no heat."""
        made_kwh = self.network_heat_kwh(limits)
        made_kwh = np.where(made_kwh > _LEAST_KWH, made_kwh, np.nan)
        renewable_kwh = self.network_heat_kwh(limits, limits.renewable)
        return renewable_kwh / made_kwh, self.network_heat_kwh(limits, limits.biomass) / made_kwh

    @cached_property
    def _following_hours(self) -> Floats:
        """By unit, year and step: the kWh of output per kW, of the heaters whose output has no variable."""
        return self.problem.follows_capacity[:, None, None] * self.problem.load_hours[self.problem.sector]

    @cached_property
    def power_made_kwh(self) -> Terms:
        """By year and step."""
        return np.asarray(self.by_step(1 - self.problem.heat_share[:, None]).sum(axis=0))

    @cached_property
    def power_used_kwh(self) -> Terms:
        """By year and step, what heaters take."""
        town = self.problem.town
        return np.asarray(self.by_step(column(town.units, "uses_power")[:, None] / town.efficiency).sum(axis=0))

    @cached_property
    def emitted(self) -> Terms:
        """By pollutant and year, in the pollutant's unit.

        emitted[z, t] = sum(emitted_per_kwh[u, f, z, t] * fuel_kwh[u, f, t] over u, f)
            + imported_per_kwh[z, t] * sum(import_kwh[t, s] over s) + given_emitted[z, t]
        """
        town = self.problem.town
        burnt = times(town.emitted_per_kwh, self.fuel_kwh[:, None]).sum(axis=0)
        return np.asarray(burnt + times(town.imported_per_kwh, self.import_kwh.sum(axis=1)) + town.given_emitted)

    @cached_property
    def costs_eur(self) -> dict[str, Terms]:
        """By kind and year. Whatever is built pays its annuity for as long as it could last.

        investment[t] = sum(is_alive[u, t, v] * annuity_eur_per_kw[u, v] * built_kw[u, v] over u, v)
        upkeep[t] = sum(upkeep_eur_per_kw[u] * capacity_kw[u, t] over u)
        running[t] = sum((heat_share[u] * heat_cost_eur_per_kwh[u] + power_share[u] * power_cost_eur_per_kwh[u])
            * output_kwh[u, t, s] over u, s)
        fuel[t] = sum(price_eur_per_kwh[u, f, t] * fuel_kwh[u, f, t] over u, f)
        power_import[t] = import_price_eur_per_kwh[t] * sum(import_kwh[t, s] over s)
        power_sales[t] = -export_price_eur_per_kwh[t] * sum(export_kwh[t, s] over s)
        external[t] = sum(external_eur[z, t] * emitted[z, t] over z)
        """
        town = self.problem.town
        heat_eur = column(town.units, "heat_cost_eur_per_kwh") * self.problem.heat_share
        power_eur = column(town.units, "power_cost_eur_per_kwh") * (1 - self.problem.heat_share)
        due_eur = town.is_alive * self.problem.annuity_eur_per_kw[:, None]
        return {
            "investment": times(due_eur, self.built_kw[:, None]).sum(axis=(0, 2)),
            "upkeep": times(column(town.units, "upkeep_eur_per_kw")[:, None], self.capacity_kw).sum(axis=0),
            "running": self.by_year((heat_eur + power_eur)[:, None]).sum(axis=0),
            "fuel": times(town.price_eur_per_kwh, self.fuel_kwh).sum(axis=0),
            "power_import": times(column(town.years, "import_price_eur_per_kwh"), self.import_kwh.sum(axis=1)),
            "power_sales": times(-column(town.years, "export_price_eur_per_kwh"), self.export_kwh.sum(axis=1)),
            "external": times(town.external_eur, self.emitted).sum(axis=0),
            **town.given_eur,
        }


def declare_variables(problem: PathwayProblem, declare: Declare, slacks: tuple[str, ...]) -> Decisions:
    """Declare the variables, and the kinds of slack variable that `slacks` names. An entry that must be 0 gets none."""
    town = problem.town

    def unbounded(name: str, where: ArrayLike, shape: tuple[int, ...] | None = None) -> Terms:
        return declare(name, np.where(np.broadcast_to(where, shape or np.shape(where)), np.inf, 0))

    can_exist = town.can_be_new | (town.residual_kw > 0)
    can_run = can_exist[problem.output_unit, :, None] & (problem.working_hours[problem.output_unit, None] > 0)
    may_lack = (town.design_kw > 0) & (MISSING in slacks)
    by_network = problem.share_limits.least_renewable.shape if problem.share_limits else (0,)
    return Decisions(
        problem,
        built_kw=unbounded("built_kw", town.may_build),
        old_kw=declare("old_kw", town.residual_kw),
        new_kw=unbounded("new_kw", town.can_be_new),
        auxiliary_kw=unbounded("auxiliary_kw", can_exist[problem.auxiliary_pairs[0]]),
        output_kwh=unbounded("output_kwh", can_run),
        fuel_kwh=unbounded("fuel_kwh", can_exist[town.use_unit]),
        import_kwh=unbounded("import_kwh", (town.power_kwh > 0) | town.units["uses_power"].any()),
        export_kwh=unbounded("export_kwh", (problem.heat_share < 1).any(), town.power_kwh.shape),
        over_cap=unbounded("over_cap", np.isfinite(town.cap) & town.cap_is_soft & (OVER_CAP in slacks)),
        missing_kw=unbounded("missing_kw", may_lack),
        missing_kwh=unbounded("missing_kwh", (may_lack & problem.is_network[:, None])[..., None], town.heat_kwh.shape),
        lacking_renewable_kwh=unbounded("lacking_renewable_kwh", OFF_SHARE in slacks, by_network),
        excess_biomass_kwh=unbounded("excess_biomass_kwh", OFF_SHARE in slacks, by_network),
    )
