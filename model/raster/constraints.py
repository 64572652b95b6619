"""The constraint families of the raster model, beside those that it shares with the plan in `model.supply`.

"RESRO" numbers are the equations of Hausl, Biberacher and Gadocha (2012), and "the 2009 model" is that of Biberacher
and Gadocha. In the formulas u is a unit, k a technology, c a cell, a a link, t a period and b a block of a type day.
"""

import math
from collections import defaultdict

import numpy as np
import pyomo.environ as pyo

from gisdata.names import GRID_POWER, PV, SOLAR_HEAT
from model.raster.problem import Links, RasterProblem
from model.raster.units import Units, existing_grid_kw, grids_of, loss_share_per_m
from model.solving.arrays import Flags, Floats, Indices, column
from model.solving.solver import Relation, at_least
from model.supply import constraints as supply
from model.supply.accounts import Ledger, Posting
from model.supply.power import balance_power, panel_kw_per_m2


def grouped(place: Indices, kept: Flags | None = None) -> dict[int, list[int]]:
    """Return the positions of the kept entries by their place. Any other place has none."""
    groups = defaultdict(list)
    for position in range(len(place)) if kept is None else np.flatnonzero(kept).tolist():
        groups[int(place[position])].append(position)
    return groups


def run_chp_by_block(heat: pyo.Block, problem: RasterProblem, units: Units, groups: list[list[int]]) -> None:
    """Run each group g of CHP units by the blocks of the type days: RESRO (10) and (4).

    ready_kw[g, t] = sum(availability[u, t] * capacity_kw[u] for the units of g)
    block_kw[g, b] <= ready_kw[g, period of b]
    sum(hours[b] / hours[t] * block_kw[g, b] for the blocks of t) = sum(heat_kw[units of g, t])

    A block's hours are its length times its entry in the type-day matrix.
    """
    period = problem.block_period.tolist()
    blocks_of = grouped(problem.block_period)
    weights = (column(problem.blocks, "hours") / problem.hours[period]).tolist()
    heat.block_kw = pyo.Var(range(len(groups)), range(len(period)), domain=pyo.NonNegativeReals)
    heat.ready_kw = pyo.Var(range(len(groups)), heat.steps, domain=pyo.NonNegativeReals)

    @heat.Constraint(range(len(groups)), heat.steps)
    def chp_is_ready(h: pyo.Block, g: int, t: int) -> Relation:
        return h.ready_kw[g, t] == sum(units.availability[u, t] * h.capacity_kw[u] for u in groups[g])

    @heat.Constraint(range(len(groups)), range(len(period)))
    def chp_needs_capacity(h: pyo.Block, g: int, b: int) -> Relation:
        return h.block_kw[g, b] <= h.ready_kw[g, period[b]]

    @heat.Constraint(range(len(groups)), heat.steps)
    def chp_heat_adds_up(h: pyo.Block, g: int, t: int) -> Relation:
        return sum(weights[b] * h.block_kw[g, b] for b in blocks_of[t]) == sum(h.heat_kw[u, t] for u in groups[g])


def sum_by_technology(heat: pyo.Block, units: Units) -> None:
    """Sum the heat and the fuel of each technology, which keeps the rows of the regional limits short: RESRO (3).

    total_kw[k, t] = sum(heat_kw[units of k, t])
    fuel_kw[k, t] = sum(fuel_per_heat[u, t] * heat_kw[u, t] for the units of k)
    """
    units_of = grouped(units.technology)
    heat.total_kw = pyo.Var(range(len(units.kinds)), heat.steps)
    heat.fuel_kw = pyo.Var(range(len(units.kinds)), heat.steps)

    @heat.Constraint(list(heat.total_kw))
    def total_is_summed(h: pyo.Block, k: int, t: int) -> Relation:
        return h.total_kw[k, t] == sum(h.heat_kw[u, t] for u in units_of[k])

    @heat.Constraint(list(heat.fuel_kw))
    def fuel_is_summed(h: pyo.Block, k: int, t: int) -> Relation:
        per_heat = units.fuel_per_heat[units_of[k], t].tolist()
        if per_heat and math.isclose(min(per_heat), max(per_heat)):
            return h.fuel_kw[k, t] == per_heat[0] * h.total_kw[k, t]
        return h.fuel_kw[k, t] == sum(each * h.heat_kw[u, t] for u, each in zip(units_of[k], per_heat, strict=True))


def heat_cells(cells: pyo.Block, heat: pyo.Block, problem: RasterProblem, units: Units) -> None:
    """Meet each cell's peak and demand, less insulation and solar heat: RESRO (2), and (3) of the 2009 model.

    sum(capacity_kw[heaters of c]) >= peak_kw[c] - saved_peak_kw[c] * insulated[c]
    sum(heat_kw[heaters of c, t]) = load_kw[c, t] - saving_kw[c, t] * insulated[c] - solar_kw[c, t]
    """
    peak_kw = problem.column("peak_kw")
    saved_peak_kw = peak_kw * (problem.saving_kw @ problem.hours) / np.maximum(problem.demand_kwh, 1e-9)

    def design_kw(c: int) -> Relation:
        return float(peak_kw[c]) - float(saved_peak_kw[c]) * _or_zero(cells.insulated, c)

    def load_kw(c: int, t: int) -> Relation:
        saved_kw = float(problem.saving_kw[c, t]) * _or_zero(cells.insulated, c)
        return float(problem.load_kw[c, t]) - saved_kw - _or_zero(cells.solar_kw, (c, t))

    heaters_of = grouped(units.cell, ~units.is_plant)
    supply.cover_design_load(cells, heat, heaters_of, design_kw)
    supply.make_heat_in_each_step(cells, heat, heaters_of, load_kw)


def collect_solar_heat(cells: pyo.Block, problem: RasterProblem) -> None:
    """Take no more solar heat than falls on the collectors: RESRO (11).

    solar_kw[c, t] <= efficiency * irradiance[t] * availability[c, t] * collector_m2[c]
    """
    block_kwh = column(problem.blocks, "hours") * panel_kw_per_m2(problem.supply.solar_heat, problem.blocks)
    period_kwh = np.bincount(problem.block_period, block_kwh, len(problem.hours))
    kw_per_m2 = period_kwh / problem.hours * problem.availability_of(SOLAR_HEAT)

    @cells.Constraint(list(cells.solar_kw))
    def solar_heat_needs_sun(_: pyo.Block, c: int, t: int) -> Relation:
        return cells.solar_kw[c, t] <= float(kw_per_m2[c, t]) * cells.collector_m2[c]


def share_roofs(cells: pyo.Block, problem: RasterProblem) -> None:
    """Fit a cell's collectors and PV on its roofs: RESRO (13).

    collector_m2[c] + pv_m2[c] <= roof_m2[c]
    """
    roof_m2 = problem.column("roof_m2").tolist()
    limits = {c: roof_m2[c] for c in sorted({*cells.collector_m2, *cells.pv_m2})}
    supply.keep_local_limits(
        cells, "roof_suffices", limits, lambda c: _or_zero(cells.collector_m2, c) + _or_zero(cells.pv_m2, c)
    )


def limit_ground_heat(cells: pyo.Block, heat: pyo.Block, problem: RasterProblem, units: Units) -> None:
    """Take no more from a cell's ground in a year than its potential: RESRO (14). Both sides are stated per hour.

    sum(hours[t] * ground_per_heat[u, t] * heat_kw[u, t] for the heaters of c) <= ground_heat_kwh[c]
    """
    weights = units.ground_per_heat * problem.hours / problem.hours.sum()
    limit_kw = problem.column("ground_heat_kwh") / problem.hours.sum()
    users = grouped(units.cell, weights.any(axis=1) & np.isfinite(limit_kw)[units.cell])

    def drawn_kw(c: int) -> Relation:
        return sum(w * heat.heat_kw[u, t] for u in users[c] for t, w in enumerate(weights[u].tolist()))

    supply.keep_local_limits(cells, "ground_suffices", {c: limit_kw[c] for c in users}, drawn_kw)


def supply_power(
    model: pyo.ConcreteModel, problem: RasterProblem, ledger: Ledger, units: Units, chp_groups: list[list[int]]
) -> list[Posting]:
    """Put PV and heating into the region's power balance, and return the postings of its import and export.

    ready_m2[t] = sum(availability[c, t] * pv_m2[c])
    heating_kw(b) = sum(fuel_kw[k, period of b] for the k that run on power) - sum(power_per_heat[g] * block_kw[g, b])

    Heat pumps take their power evenly through a period: RESRO (6), with the heat divided by the COP.
    """
    period = problem.block_period.tolist()
    availability = problem.availability_of(PV)
    on_power = [k for k, kind in enumerate(units.kinds.values()) if kind.carrier == GRID_POWER]
    power_per_heat = units["power_per_heat"][[group[0] for group in chp_groups]].tolist()
    model.power.ready_m2 = pyo.Var(model.heat.steps)

    @model.power.Constraint(model.heat.steps)
    def pv_is_summed(power: pyo.Block, t: int) -> Relation:
        return power.ready_m2[t] == sum(float(availability[c, t]) * m2 for c, m2 in model.cells.pv_m2.items())

    def heating_kw(b: int) -> Relation:
        used_kw = sum(model.heat.fuel_kw[k, period[b]] for k in on_power)
        return used_kw - sum(per_heat * model.heat.block_kw[g, b] for g, per_heat in enumerate(power_per_heat))

    def pv_m2(b: int) -> Relation:
        return model.power.ready_m2[period[b]]

    return balance_power(model.power, ledger, problem.supply, problem.blocks, pv_m2=pv_m2, heating_kw=heating_kw)


class Customers:
    """What the heaters on a grid draw from it, by cell."""

    def __init__(self, heat: pyo.Block, problem: RasterProblem, units: Units, name: str) -> None:
        self.units_of = grouped(units.cell, units.having("draws", name))
        self._draw = units["draw"].tolist()
        self._concurrence = problem.network.concurrence
        self._heat = heat

    def design_kw(self, cell: int) -> Relation:
        """customers.design_kw(c) = sum(concurrence * draw[u] * capacity_kw[u] for the grid's heaters in c)"""
        return sum(self._concurrence * self._draw[u] * self._heat.capacity_kw[u] for u in self.units_of.get(cell, ()))

    def load_kw(self, cell: int, period: int) -> Relation:
        """customers.load_kw(c, t) = sum(draw[u] * heat_kw[u, t] for the grid's heaters in c)"""
        return sum(self._draw[u] * self._heat.heat_kw[u, period] for u in self.units_of.get(cell, ()))


def lay_grid(model: pyo.ConcreteModel, problem: RasterProblem, units: Units, name: str, links: Links) -> None:
    """Balance the heat or gas grid `name` in each cell: (9) of the 2009 model, and RESRO (18).

    sum(capacity_kw[plants of c]) >= customers.design_kw(c) + sum(link_kw[a] leaving c)
                                     - sum(arriving[a] * link_kw[a] entering c)
    sum(heat_kw[plants of c, t]) = customers.load_kw(c, t) + sum(flow_kw[a, t] leaving c)
                                   - sum(arriving[a] * flow_kw[a, t] entering c)

    `arriving` is the share of its flow that a link does not lose. The grid's other two families follow.
    """
    customers = Customers(model.heat, problem, units, name)
    plants_of = grouped(units.cell, units.having("feeds", name))
    leaving, entering = grouped(links.tail), grouped(links.head)
    nodes = {c: plants_of[c] for c in sorted({*customers.units_of, *plants_of, *leaving, *entering})}
    arriving = (1 - loss_share_per_m(problem, name) * links.length_m).tolist()
    grid = model.grids[name]
    grid.link_kw = pyo.Var(range(len(links)), domain=pyo.NonNegativeReals)
    grid.flow_kw = pyo.Var(range(len(links)), model.heat.steps, domain=pyo.NonNegativeReals)
    grid.new_kw = pyo.Var(list(nodes), domain=pyo.NonNegativeReals)

    def entering_kw(c: int) -> Relation:
        return sum(arriving[a] * grid.link_kw[a] for a in entering[c])

    def design_kw(c: int) -> Relation:
        return customers.design_kw(c) + sum(grid.link_kw[a] for a in leaving[c]) - entering_kw(c)

    def load_kw(c: int, t: int) -> Relation:
        sent_kw = sum(grid.flow_kw[a, t] for a in leaving[c])
        return customers.load_kw(c, t) + sent_kw - sum(arriving[a] * grid.flow_kw[a, t] for a in entering[c])

    supply.cover_design_load(grid, model.heat, nodes, design_kw)
    supply.make_heat_in_each_step(grid, model.heat, nodes, load_kw)
    limit_flow_to_links(grid, problem.hours, grids_of(problem)[name].full_load_hours)
    size_grid_for_its_feed(grid, model.heat, nodes, existing_grid_kw(problem, name), entering_kw)


def limit_flow_to_links(grid: pyo.Block, hours: Floats, full_load_hours: float) -> None:
    """Carry no more in a year than a link is built for: RESRO (17).

    sum(hours[t] / full_load_hours * flow_kw[a, t]) <= link_kw[a]
    """
    weights = (hours / full_load_hours).tolist()

    @grid.Constraint(list(grid.link_kw))
    def flow_needs_link(_: pyo.Block, a: int) -> Relation:
        return sum(weight * grid.flow_kw[a, t] for t, weight in enumerate(weights)) <= grid.link_kw[a]


def size_grid_for_its_feed(
    grid: pyo.Block, heat: pyo.Block, plants_of: supply.Groups, existing_kw: Floats, entering_kw: supply.Link
) -> None:
    """Make each cell's grid as large as its plants and what its incoming links can deliver: RESRO (16).

    existing_kw[c] + new_kw[c] >= sum(capacity_kw[plants of c]) + entering_kw(c)

    The feed covers the cell's heaters and outgoing links, so this holds (7) and (8) of the 2009 model too.
    """

    @grid.Constraint(list(plants_of))
    def grid_is_large_enough(_: pyo.Block, c: int) -> Relation:
        feed_kw = sum(heat.capacity_kw[u] for u in plants_of[c]) + entering_kw(c)
        return at_least(existing_kw[c] + grid.new_kw[c], feed_kw)


def _or_zero(variable: pyo.Var, index: int | tuple[int, int]) -> Relation:
    """Return a variable's entry, or 0 for a cell that does not have that option."""
    return variable[index] if index in variable else 0  # noqa: SIM401
