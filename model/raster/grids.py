"""The constraint families of a heat or gas grid between cells."""

from collections import defaultdict

import numpy as np
import pyomo.environ as pyo

from model.raster.problem import Links, RasterProblem
from model.raster.units import Units, grid_eur_per_kw, grids_of, loss_share_per_m
from model.solving.arrays import Flags, Floats, Indices
from model.solving.solver import Relation
from model.supply import constraints as supply
from model.supply.accounts import Ledger, Posting


def grouped(place: Indices, kept: Flags | None = None) -> dict[int, list[int]]:
    """Return the positions of the kept entries by their place. Any other place has none."""
    groups = defaultdict(list)
    for position in range(len(place)) if kept is None else np.flatnonzero(kept).tolist():
        groups[int(place[position])].append(position)
    return groups


class Customers:
    """What the heaters on a grid draw from it, by cell."""

    def __init__(self, problem: RasterProblem, name: str, units: Units, heat: pyo.Block) -> None:
        self.units_of = grouped(units.cell, units.having("draws", name))
        self._draw, self._concurrence, self._heat = units["draw"].tolist(), problem.network.concurrence, heat

    def design_kw(self, cell: int) -> Relation:
        """Return their design load."""
        return sum(self._concurrence * self._draw[u] * self._heat.capacity_kw[u] for u in self.units_of.get(cell, ()))

    def load_kw(self, cell: int, period: int) -> Relation:
        """Return their mean load in a period."""
        return sum(self._draw[u] * self._heat.heat_kw[u, period] for u in self.units_of.get(cell, ()))


def lay_grid(
    block: pyo.Block, problem: RasterProblem, ledger: Ledger, name: str, units: Units, heat: pyo.Block, links: Links
) -> list[Posting]:
    """Connect the plants to the heaters that draw from the grid, through links that lose a share of their flow."""
    customers, plants_of = Customers(problem, name, units, heat), grouped(units.cell, units.having("feeds", name))
    leaving, entering = grouped(links.tail), grouped(links.head)
    nodes = {cell: plants_of[cell] for cell in sorted({*customers.units_of, *plants_of, *leaving, *entering})}
    arriving = (1 - loss_share_per_m(problem, name) * links.length_m).tolist()
    block.links, block.steps = pyo.RangeSet(0, len(links) - 1), pyo.RangeSet(0, len(problem.hours) - 1)
    block.link_kw = pyo.Var(block.links, domain=pyo.NonNegativeReals)
    block.flow_kw = pyo.Var(block.links, block.steps, domain=pyo.NonNegativeReals)
    block.new_kw = pyo.Var(list(nodes), domain=pyo.NonNegativeReals)

    def entering_kw(cell: int) -> Relation:
        return sum(arriving[a] * block.link_kw[a] for a in entering[cell])

    def design_kw(cell: int) -> Relation:
        return customers.design_kw(cell) + sum(block.link_kw[a] for a in leaving[cell]) - entering_kw(cell)

    def load_kw(cell: int, t: int) -> Relation:
        sent_kw = sum(block.flow_kw[a, t] for a in leaving[cell])
        return customers.load_kw(cell, t) + sent_kw - sum(arriving[a] * block.flow_kw[a, t] for a in entering[cell])

    supply.cover_design_load(block, heat, nodes, design_kw)
    supply.make_heat_in_each_step(block, heat, nodes, load_kw)
    limit_flow_to_links(block, problem.hours, grids_of(problem)[name].full_load_hours)
    size_grid_for_its_feed(
        block,
        existing_grid_kw(problem, name),
        lambda cell: sum(heat.capacity_kw[u] for u in nodes[cell]) + entering_kw(cell),
    )
    return [(block.new_kw, ledger.post({"pipes": grid_eur_per_kw(problem, name)[list(nodes)]}))]


def existing_grid_kw(problem: RasterProblem, name: str) -> Floats:
    """Return the capacity that each cell's grid already has."""
    return problem.stock_of(name)["existing_kw"].fillna(0).to_numpy(dtype=float)


def limit_flow_to_links(block: pyo.Block, hours: Floats, full_load_hours: float) -> None:
    """Carry no more in a year than a link is built for: RESRO (17).

    sum(hours[t] * flow_kw[a, t]) <= full_load_hours * link_kw[a]
    """
    weights = (hours / full_load_hours).tolist()

    @block.Constraint(block.links)
    def flow_needs_link(b: pyo.Block, a: int) -> Relation:
        return sum(weight * b.flow_kw[a, t] for t, weight in enumerate(weights)) - b.link_kw[a] <= 0


def size_grid_for_its_feed(block: pyo.Block, existing_kw: Floats, feed_kw: supply.Link) -> None:
    """Make each cell's grid as large as its plants and incoming links: RESRO (16).

    existing_kw[c] + new_kw[c] >= feed_kw(c)

    The feed covers the cell's heaters and outgoing links, so this holds (7) and (8) of the 2009 model too.
    """

    @block.Constraint(list(block.new_kw))
    def grid_is_large_enough(b: pyo.Block, c: int) -> Relation:
        return b.new_kw[c] - feed_kw(c) >= -existing_kw[c]
