"""The decisions of a pathway and what follows from them, as Pyomo expressions or as the numbers of a solution."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from model.pathway.problem import PathwayProblem, ShareLimits
from model.solving.array_model import Declare, Terms, summed, times
from model.solving.arrays import Floats, Indices, column

# What may give way, to explain why there is no pathway.
OVER_CAP, MISSING, OFF_SHARE = "over_cap", "missing", "off_share"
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
    helper_kw: Terms
    """By pair of helper and heater."""
    output_kwh: Terms
    """By run, year and step: heat and power together."""
    fuel_kwh: Terms
    """By use."""
    import_kwh: Terms
    export_kwh: Terms
    over_cap: Terms
    missing_kw: Terms
    missing_kwh: Terms
    """By sector, year and step."""
    lacking_renewable_kwh: Terms
    excess_biomass_kwh: Terms
    """Both by network of the share limits."""

    @cached_property
    def capacity_kw(self) -> Terms:
        """The paper's `pow`."""
        return np.asarray(self.old_kw + self.new_kw)

    @cached_property
    def run_kw(self) -> Terms:
        """The capacity behind each run."""
        unit = self.problem.runs[0]
        return np.concatenate([self.capacity_kw[unit[: len(unit) - len(self.helper_kw)]], self.helper_kw])

    def by_step(self, per_kwh: Floats) -> Terms:
        """Return, by unit, year and step, the output times a rate by unit and step."""
        run_unit, rate = self.problem.runs[0], self._rates(per_kwh)
        amounts = times(rate * self._following_hours, self.capacity_kw[..., None])
        np.add.at(amounts, run_unit, times(rate[run_unit], self.output_kwh))
        return amounts

    def by_year(self, per_kwh: Floats) -> Terms:
        """Return the same for whole years."""
        run_unit, rate = self.problem.runs[0], self._rates(per_kwh)
        amounts = times((rate * self._following_hours).sum(axis=2), self.capacity_kw)
        np.add.at(amounts, run_unit, times(rate[run_unit], self.output_kwh).sum(axis=2))
        return amounts

    def network_heat_kwh(self, limits: ShareLimits, share: Floats | float = 1) -> Terms:
        """Return, by network of the limits, the heat that its plants make, times a share by unit and year."""
        feeds = limits.network >= 0
        heat_kwh = self.by_year((self.problem.heat_share * feeds.any(axis=1))[:, None])
        return grouped(
            limits.network[feeds], len(limits.least_renewable), times(np.where(feeds, share, 0.0), heat_kwh)[feeds]
        )

    def network_shares(self, limits: ShareLimits) -> tuple[Floats, Floats]:
        """Return a solution's shares of renewable heat and of biomass. They are NaN where a network makes no heat."""
        made_kwh = self.network_heat_kwh(limits)
        made_kwh = np.where(made_kwh > _LEAST_KWH, made_kwh, np.nan)
        renewable_kwh, biomass_kwh = (self.network_heat_kwh(limits, of) for of in (limits.renewable, limits.biomass))
        return renewable_kwh / made_kwh, biomass_kwh / made_kwh

    def _rates(self, per_kwh: Floats) -> Floats:
        return np.broadcast_to(per_kwh, self.problem.town.efficiency.shape)[:, None]

    @cached_property
    def _following_hours(self) -> Floats:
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
        """By pollutant and year."""
        town = self.problem.town
        burnt = times(town.emitted_per_kwh, self.fuel_kwh[:, None]).sum(axis=0)
        return np.asarray(burnt + times(town.imported_per_kwh, self.import_kwh.sum(axis=1)) + town.given_emitted)

    @cached_property
    def costs_eur(self) -> dict[str, Terms]:
        """By kind and year. Whatever is built pays its annuity for as long as it could last."""
        problem, town = self.problem, self.problem.town
        heat_eur, power_eur = (column(town.units, f"{name}_cost_eur_per_kwh") for name in ("heat", "power"))
        running_eur = heat_eur * problem.heat_share + power_eur * (1 - problem.heat_share)
        due_eur = problem.is_alive * problem.annuity_eur_per_kw[:, None]
        return {
            "investment": times(due_eur, self.built_kw[:, None]).sum(axis=(0, 2)),
            "upkeep": times(column(town.units, "upkeep_eur_per_kw")[:, None], self.capacity_kw).sum(axis=0),
            "running": self.by_year(running_eur[:, None]).sum(axis=0),
            "fuel": times(town.price_eur_per_kwh, self.fuel_kwh).sum(axis=0),
            "power_import": times(column(town.years, "import_price_eur_per_kwh"), self.import_kwh.sum(axis=1)),
            "power_sales": times(-column(town.years, "export_price_eur_per_kwh"), self.export_kwh.sum(axis=1)),
            "external": times(town.external_eur, self.emitted).sum(axis=0),
            **town.given_eur,
        }


def grouped(group: Indices, count: int, terms: Terms) -> Terms:
    """Add up the rows of each group."""
    return summed((count, *terms.shape[1:]), group, terms)


def decide(problem: PathwayProblem, declare: Declare, reliefs: tuple[str, ...]) -> Decisions:
    """Declare the variables. An entry that must be 0 gets none."""
    town = problem.town

    def free(name: str, where: ArrayLike, shape: tuple[int, ...]) -> Terms:
        return declare(name, np.where(np.broadcast_to(where, shape), np.inf, 0))

    (run_unit, _), by_unit, by_step = problem.runs, town.residual_kw.shape, town.power_kwh.shape
    has_new = (problem.is_alive & town.may_build[:, None]).any(axis=2)
    can_exist = has_new | (town.residual_kw > 0)
    can_run = can_exist[run_unit, :, None] & (problem.working_hours[run_unit, None] > 0)
    helper, use_unit = problem.helpers[0], town.uses["unit"].to_numpy(dtype=np.intp)
    lacks = (town.design_kw > 0) & (MISSING in reliefs)
    by_network = problem.share_limits.least_renewable.shape if problem.share_limits else (0,)
    return Decisions(
        problem,
        built_kw=free("built_kw", town.may_build, by_unit),
        old_kw=declare("old_kw", town.residual_kw),
        new_kw=free("new_kw", has_new, by_unit),
        helper_kw=free("helper_kw", can_exist[helper], can_exist[helper].shape),
        output_kwh=free("output_kwh", can_run, can_run.shape),
        fuel_kwh=free("fuel_kwh", can_exist[use_unit], town.price_eur_per_kwh.shape),
        import_kwh=free("import_kwh", (town.power_kwh > 0) | town.units["uses_power"].any(), by_step),
        export_kwh=free("export_kwh", (problem.heat_share < 1).any(), by_step),
        over_cap=free("over_cap", np.isfinite(town.cap) & town.cap_gives_way & (OVER_CAP in reliefs), town.cap.shape),
        missing_kw=free("missing_kw", lacks, lacks.shape),
        missing_kwh=free("missing_kwh", (lacks & problem.is_network[:, None])[..., None], town.heat_kwh.shape),
        lacking_renewable_kwh=free("lacking_renewable_kwh", OFF_SHARE in reliefs, by_network),
        excess_biomass_kwh=free("excess_biomass_kwh", OFF_SHARE in reliefs, by_network),
    )
