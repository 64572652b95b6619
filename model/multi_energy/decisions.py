"""What the multi-energy model decides, and the sums over it. Both work on variables and on a solution's numbers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from model.multi_energy.problem import HUBS, LINES, PLANTS, SOURCES, MultiEnergyProblem, is_lumpy
from model.multi_energy.upper_bounds import Ceilings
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
    room_kw: Floats
    """The most that can be new."""
    built: Terms
    """1 if anything is new. Without a fixed cost or a least size, it always is."""
    in_service: Terms

    @cached_property
    def capacity_kw(self) -> Terms:
        """What is kept of the existing capacity, and what is added."""
        return self.kept_kw + self.new_kw

    def costs_eur(self) -> dict[str, Terms]:
        """Return each asset's part of thesis (3.98) and (3.99)."""
        table = self.table
        return {
            INVESTMENT: times(column(table, "cost_eur"), self.built)
            + times(column(table, "cost_eur_per_kw"), self.new_kw),
            UPKEEP: times(column(table, "upkeep_eur"), self.in_service)
            + times(column(table, "upkeep_eur_per_kw"), self.capacity_kw),
        }


@dataclass(frozen=True)
class Decisions:
    """Arrays have the steps along their last axis. Flows have a row for each end of the lines."""

    problem: MultiEnergyProblem
    lines: Assets
    hubs: Assets
    plants: Assets
    in_use: Terms
    inflow_kw: Terms
    outflow_kw: Terms
    hub_kw: Terms
    plant_kw: Terms
    source_kw: Terms

    @cached_property
    def supply_kw(self) -> Terms:
        """What each line hands to its edge: thesis (3.102)."""
        lines = self.problem.lines
        arriving_kw = times(1 - column(lines, "loss_share")[:, None], self.inflow_kw.sum(axis=0))
        supply_kw: Terms = arriving_kw - self.outflow_kw.sum(axis=0)
        return supply_kw - times(column(lines, "loss_kw")[:, None], self.in_use)

    @cached_property
    def entering_kw(self) -> Terms:
        """What enters each line at each end, less what leaves it there."""
        return np.asarray(self.inflow_kw - self.outflow_kw)

    @cached_property
    def hub_yield_kw(self) -> Terms:
        """By commodity and edge: the hubs' output less their input."""
        return self.problem.hub_units.net(self.hub_kw, len(self.problem.edges))

    @cached_property
    def supplied_kw(self) -> Terms:
        """By commodity and edge: what its line hands to it."""
        problem = self.problem
        return summed(problem.demand_kw.shape, (problem.line_commodity, problem.line_edge), self.supply_kw)

    @cached_property
    def edge_surplus_kw(self) -> Terms:
        """By commodity and edge: the supply beyond the demand."""
        return np.asarray(self.supplied_kw + self.hub_yield_kw - self.problem.demand_kw)

    def node_surplus_kw(self) -> Terms:
        """Return, by commodity and node, what arrives or is made there less what leaves or is used."""
        problem = self.problem
        surplus_kw = problem.plant_units.net(self.plant_kw, len(problem.nodes))
        np.add.at(surplus_kw, (problem.source_commodity, problem.source_node), self.source_kw)
        np.add.at(surplus_kw, (problem.line_commodity, problem.line_ends), -self.entering_kw)
        return surplus_kw

    def generated(self, commodity: int) -> dict[str, Terms]:
        """Return the year's net output of a commodity by each hub, plant and source: thesis (3.112)."""
        problem, hours = self.problem, self.problem.hours
        return {
            HUBS: times(problem.hub_units.ratio[:, commodity] * hours, self.hub_kw).sum(axis=1),
            PLANTS: times(problem.plant_units.ratio[:, commodity] * hours, self.plant_kw).sum(axis=1),
            SOURCES: times(np.outer(problem.source_emission[:, commodity], hours), self.source_kw).sum(axis=1),
        }

    @cached_property
    def costs_eur(self) -> dict[str, dict[str, Terms]]:
        """The annual cost of each line, hub, plant and source, by kind: thesis (3.98) to (3.100)."""
        problem = self.problem

        def running(eur_per_kwh: Floats, kw: Terms) -> dict[str, Terms]:
            return {RUNNING: times(np.outer(eur_per_kwh, problem.hours), kw).sum(axis=1)}

        price = column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity]
        return {
            LINES: self.lines.costs_eur(),
            HUBS: self.hubs.costs_eur() | running(column(problem.hubs, "running_cost_eur_per_kwh"), self.hub_kw),
            PLANTS: self.plants.costs_eur()
            | running(column(problem.plants, "running_cost_eur_per_kwh"), self.plant_kw),
            SOURCES: running(price, self.source_kw),
        }


def decide(problem: MultiEnergyProblem, ceilings: Ceilings, pooled: Flags, declare: Declare) -> Decisions:
    """Lay out the decisions. In a pooled step, a line only takes its own edge's supply in at its first end."""
    certain, lines = problem.is_certain, problem.lines
    in_service = declare(IN_SERVICE, ~certain, binary=True) + certain.astype(int)
    in_use = declare(IN_USE, problem.may_idle, binary=True) + times(~problem.may_idle, in_service[:, None])
    inflow_kw = inflow_limits(ceilings, pooled)

    hubs = _assets(HUBS, problem.hubs, ceilings.hub_kw, declare)
    profile = problem.profile[problem.hub_units.process]
    free_kw = declare("hub_kw", np.where(np.isnan(profile), ceilings.hub_kw, 0))
    return Decisions(
        problem,
        lines=_assets(LINES, lines, inflow_kw.max(axis=0, initial=0), declare, in_service),
        hubs=hubs,
        plants=_assets(PLANTS, problem.plants, ceilings.plant_kw, declare),
        in_use=in_use,
        inflow_kw=declare(INFLOW, inflow_kw),
        outflow_kw=declare("outflow_kw", np.where(~pooled & (inflow_kw[::-1] > 0), np.inf, 0)),
        hub_kw=free_kw + times(np.nan_to_num(profile), hubs.capacity_kw[:, None]),
        plant_kw=declare("plant_kw", ceilings.plant_kw),
        source_kw=declare("source_kw", problem.source_kw),
    )


def inflow_limits(ceilings: Ceilings, pooled: Flags) -> Floats:
    """Return the most that enters each line at each end."""
    own_kw = np.minimum(ceilings.own_kw, ceilings.inflow_kw.max(axis=0))
    return np.where(pooled, [own_kw, 0 * own_kw], ceilings.inflow_kw)


def _assets(
    name: str, table: pd.DataFrame, ceiling_kw: Floats, declare: Declare, in_service: Terms | None = None
) -> Assets:
    """Only lines can go out of service."""
    existing_kw, min_kw, max_kw = (column(table, key) for key in ("existing_kw", "min_kw", "max_kw"))
    useful_kw = ceiling_kw.max(axis=1)
    kept_kw = np.minimum(existing_kw, useful_kw)
    room_kw = np.where(useful_kw > kept_kw, np.maximum(useful_kw - kept_kw, min_kw), 0)
    room_kw = np.where(kept_kw + min_kw <= max_kw, room_kw, 0)
    is_whole = is_lumpy(table)
    is_first = (existing_kw == 0) & (in_service is not None)
    built = declare(f"{name}_built", is_whole & (room_kw > 0) & ~is_first, binary=True)
    built = built + (~is_whole & ~is_first).astype(int)
    if in_service is None:
        in_service = times(existing_kw == 0, built) + (existing_kw > 0).astype(int)
    return Assets(
        table,
        kept_kw=declare(f"{name}_kept_kw", kept_kw),
        new_kw=declare(f"{name}_new_kw", room_kw),
        room_kw=room_kw,
        built=built + times(is_first, in_service),
        in_service=in_service,
    )
