"""The variables of the multi-energy model, and the sums over them. The same classes hold a solution's numbers.

Equation numbers are those of Dorfner's thesis, and indices are named as in `constraints`.
"""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from model.multi_energy.problem import HUBS, LINES, PLANTS, SOURCES, MultiEnergyProblem, is_lumpy
from model.multi_energy.upper_bounds import UpperBounds
from model.solving.array_model import Declare, Terms, summed, times
from model.solving.arrays import Flags, Floats, column

INVESTMENT, UPKEEP, RUNNING = "investment", "upkeep", "running"
IN_SERVICE, IN_USE, INFLOW = "in_service", "in_use", "inflow_kw"


@dataclass(frozen=True)
class Assets:
    """The lines, the hubs or the plants."""

    table: pd.DataFrame
    kept_kw: Terms
    new_kw: Terms
    max_new_kw: Floats
    built: Terms
    """1 if anything is new. Without a fixed cost or a least size, it always is."""
    in_service: Terms

    @cached_property
    def capacity_kw(self) -> Terms:
        """capacity_kw[a] = kept_kw[a] + new_kw[a]"""
        return self.kept_kw + self.new_kw

    def costs_eur(self) -> dict[str, Terms]:
        """Return each asset's annual investment and upkeep: (3.98) and (3.99).

        investment[a] = cost_eur[a] * built[a] + cost_eur_per_kw[a] * new_kw[a]
        upkeep[a] = upkeep_eur[a] * in_service[a] + upkeep_eur_per_kw[a] * capacity_kw[a]
        """
        rate = partial(column, self.table)
        return {
            INVESTMENT: times(rate("cost_eur"), self.built) + times(rate("cost_eur_per_kw"), self.new_kw),
            UPKEEP: times(rate("upkeep_eur"), self.in_service) + times(rate("upkeep_eur_per_kw"), self.capacity_kw),
        }


@dataclass(frozen=True)
class Decisions:
    """All variables. Arrays have the steps along their last axis, and flows a row for each end of the lines."""

    problem: MultiEnergyProblem
    bounds: UpperBounds
    pooled: Flags
    """The steps that are relaxed to have no transport."""
    lines: Assets
    hubs: Assets
    plants: Assets
    in_use: Terms
    inflow_kw: Terms
    outflow_kw: Terms
    hub_kw: Terms
    plant_kw: Terms
    source_kw: Terms

    @property
    def assets(self) -> dict[str, Assets]:
        """The lines, the hubs and the plants, by kind."""
        return {LINES: self.lines, HUBS: self.hubs, PLANTS: self.plants}

    @cached_property
    def supply_kw(self) -> Terms:
        """What each line hands to its edge: (3.102).

        supply_kw[l, t] = (1 - loss_share[l]) * (inflow_kw[0, l, t] + inflow_kw[1, l, t])
                          - (outflow_kw[0, l, t] + outflow_kw[1, l, t]) - loss_kw[l] * in_use[l, t]
        """
        arriving_kw = times(1 - column(self.problem.lines, "loss_share")[:, None], self.inflow_kw.sum(axis=0))
        lost_kw = times(column(self.problem.lines, "loss_kw")[:, None], self.in_use)
        return np.asarray(arriving_kw - self.outflow_kw.sum(axis=0) - lost_kw)

    @cached_property
    def entering_kw(self) -> Terms:
        """What enters each line at each end, less what leaves it there."""
        return np.asarray(self.inflow_kw - self.outflow_kw)

    @cached_property
    def supplied_kw(self) -> Terms:
        """supplied_kw[c, e, t] = supply_kw[line of c on e, t]"""
        problem = self.problem
        return summed(problem.demand_kw.shape, (problem.line_commodity, problem.line_edge), self.supply_kw)

    @cached_property
    def hub_net_kw(self) -> Terms:
        """hub_net_kw[c, e, t] = sum(ratio[h, c, t] * hub_kw[h, t] for the hubs on e)"""
        return self.problem.hub_units.net(self.hub_kw)

    @cached_property
    def plant_net_kw(self) -> Terms:
        """plant_net_kw[c, n, t] = sum(ratio[p, c, t] * plant_kw[p, t] for the plants at n)"""
        return self.problem.plant_units.net(self.plant_kw)

    @cached_property
    def sourced_kw(self) -> Terms:
        """sourced_kw[c, n, t] = sum(source_kw[s, t] for the sources of c at n)"""
        return summed(self.sent_kw.shape, (self.problem.source_commodity, self.problem.source_node), self.source_kw)

    @cached_property
    def sent_kw(self) -> Terms:
        """sent_kw[c, n, t] = sum(inflow_kw[end, l, t] - outflow_kw[end, l, t] for the ends of the lines of c at n)"""
        return summed(self.plant_net_kw.shape, (self.problem.line_commodity, self.problem.line_ends), self.entering_kw)

    def generated(self, commodity: int) -> dict[str, Terms]:
        """Return the year's net output of a commodity by each hub, plant and source: the left side of (3.112)."""
        problem = self.problem
        return {
            HUBS: times(problem.hub_units.ratio[:, commodity] * problem.hours, self.hub_kw).sum(axis=1),
            PLANTS: times(problem.plant_units.ratio[:, commodity] * problem.hours, self.plant_kw).sum(axis=1),
            SOURCES: self._over_the_year(problem.source_emission[:, commodity], self.source_kw),
        }

    @cached_property
    def running_eur(self) -> dict[str, Terms]:
        """The annual running cost of each hub, plant and source: (3.100).

        running_eur[h] = sum(hours[t] * running_cost_eur_per_kwh[h] * hub_kw[h, t])
        running_eur[p] = sum(hours[t] * running_cost_eur_per_kwh[p] * plant_kw[p, t])
        running_eur[s] = sum(hours[t] * price_eur_per_kwh[commodity of s] * source_kw[s, t])
        """
        price = column(self.problem.commodities, "price_eur_per_kwh")[self.problem.source_commodity]
        return {
            HUBS: self._over_the_year(column(self.hubs.table, "running_cost_eur_per_kwh"), self.hub_kw),
            PLANTS: self._over_the_year(column(self.plants.table, "running_cost_eur_per_kwh"), self.plant_kw),
            SOURCES: self._over_the_year(price, self.source_kw),
        }

    @cached_property
    def costs_eur(self) -> dict[str, dict[str, Terms]]:
        """The annual cost of each line, hub, plant and source, by kind. Their sum is the objective: (3.97).

        minimise sum(investment) + sum(upkeep) + sum(running_eur)
        """
        costs_eur = {kind: assets.costs_eur() for kind, assets in self.assets.items()}
        for kind, eur in self.running_eur.items():
            costs_eur.setdefault(kind, {})[RUNNING] = eur
        return costs_eur

    def _over_the_year(self, per_kwh: Floats, kw: Terms) -> Terms:
        return np.asarray(times(np.outer(per_kwh, self.problem.hours), kw).sum(axis=1))


def declare_variables(problem: MultiEnergyProblem, bounds: UpperBounds, pooled: Flags, declare: Declare) -> Decisions:
    """Declare the variables of a model, or read their values from a solution, whichever `declare` does.

    The variables' own bounds hold (3.111) and the existing capacities. A hub with a `profile` has no throughput of its
    own, as in (4.9):

    source_kw[s, t] <= max_kw[s], or 0 in a step in which s is out
    kept_kw[a] <= existing_kw[a]
    hub_kw[h, t] = profile[h, t] * capacity_kw[h]
    """
    in_service = declare(IN_SERVICE, ~problem.is_certain, binary=True) + problem.is_certain.astype(int)
    in_use = declare(IN_USE, problem.may_idle, binary=True) + times(~problem.may_idle, in_service[:, None])
    max_kw = max_inflow_kw(bounds, pooled)
    hubs = _assets(HUBS, problem.hubs, bounds.hub_kw, declare)
    profile = problem.profile[problem.hub_units.process]
    free_kw = declare("hub_kw", np.where(np.isnan(profile), bounds.hub_kw, 0))
    return Decisions(
        problem,
        bounds,
        pooled,
        lines=_assets(LINES, problem.lines, max_kw.max(axis=0, initial=0), declare, in_service),
        hubs=hubs,
        plants=_assets(PLANTS, problem.plants, bounds.plant_kw, declare),
        in_use=in_use,
        inflow_kw=declare(INFLOW, max_kw),
        outflow_kw=declare("outflow_kw", np.where(~pooled & (max_kw[::-1] > 0), np.inf, 0)),
        hub_kw=free_kw + times(np.nan_to_num(profile), hubs.capacity_kw[:, None]),
        plant_kw=declare("plant_kw", bounds.plant_kw),
        source_kw=declare("source_kw", problem.source_kw),
    )


def max_inflow_kw(bounds: UpperBounds, pooled: Flags) -> Floats:
    """Return the most that enters each line at each end. In a pooled step that is its own edge's supply, at end 0."""
    own_kw = np.minimum(bounds.own_kw, bounds.inflow_kw.max(axis=0))
    return np.where(pooled, [own_kw, 0 * own_kw], bounds.inflow_kw)


def _assets(
    kind: str, table: pd.DataFrame, peak_kw: Floats, declare: Declare, in_service: Terms | None = None
) -> Assets:
    """Declare the sizes of assets whose flow in each step is at most `peak_kw`.

    Only lines bring an `in_service` of their own, since only they can go out of service. For a line where none
    exists, that variable stands for `built` too.
    """
    existing_kw, min_kw, max_kw = (column(table, key) for key in ("existing_kw", "min_kw", "max_kw"))
    useful_kw = peak_kw.max(axis=1)
    kept_kw = np.minimum(existing_kw, useful_kw)
    can_grow = (useful_kw > kept_kw) & (kept_kw + min_kw <= max_kw)
    max_new_kw = np.where(can_grow, np.maximum(useful_kw - kept_kw, min_kw), 0)
    is_new_line = (existing_kw == 0) & (kind == LINES)
    built = declare(f"{kind}_built", is_lumpy(table) & can_grow & ~is_new_line, binary=True)
    built = built + (~is_lumpy(table) & ~is_new_line).astype(int)
    if in_service is None:
        in_service = times(existing_kw == 0, built) + (existing_kw > 0).astype(int)
    return Assets(
        table,
        kept_kw=declare(f"{kind}_kept_kw", kept_kw),
        new_kw=declare(f"{kind}_new_kw", max_new_kw),
        max_new_kw=max_new_kw,
        built=built + times(is_new_line, in_service),
        in_service=in_service,
    )
