"""A relaxation of a grid that has no links: all its plants stand in one pool, from which every cell draws.

It stays close to the true cost through one fact. Plants have a minimum size, so only a few cells hold one, and all
other heat crosses at least one link.
"""

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from model.raster.grids import Customers, existing_grid_kw, size_grid_for_its_feed
from model.raster.problem import RasterProblem
from model.raster.units import Units, grid_eur_per_kw, grids_of, loss_share_per_m
from model.solving.solver import Relation
from model.supply import constraints as supply
from model.supply.accounts import Ledger, Posting

POOL = 0


def pool_plants(units: Units) -> Units:
    """Merge the plants that differ only in their place. The on-site units come first, in their order."""
    is_plant = ~units.having("feeds", None)
    plants, on_site = units.among(is_plant), units.among(~is_plant)
    traits = plants.table.drop(columns=["cell", "max_kw"]).join(pd.DataFrame(plants.availability))
    group = traits.groupby(list(traits.columns), sort=False).ngroup().to_numpy()
    first = np.unique(group, return_index=True)[1]
    pooled = plants.table.iloc[first].assign(cell=POOL, max_kw=np.bincount(group, plants["max_kw"]), is_limited=True)
    table = pd.concat([on_site.table, pooled], ignore_index=True)
    availability = np.vstack([on_site.availability, plants.availability[first]])
    return Units(table, availability, np.vstack([on_site.fuel_per_heat, plants.fuel_per_heat[first]]), units.kinds)


def pool_grid(
    block: pyo.Block, problem: RasterProblem, ledger: Ledger, name: str, units: Units, heat: pyo.Block, placed: Units
) -> list[Posting]:
    """Serve the grid's heaters from the pool. `placed` has the plants in their cells.

    `trunk_kw` stands for all links' capacity, and `lost_kw` for their losses.
    """
    customers, plants = Customers(problem, name, units, heat), np.flatnonzero(units.having("feeds", name)).tolist()
    weights, year_h = (problem.hours / problem.hours.sum()).tolist(), problem.hours.sum()
    usage = grids_of(problem)[name].full_load_hours / year_h
    least_loss, most_loss = loss_share_per_m(problem, name) * problem.cell_size_m * np.array([1, np.sqrt(2)])
    block.steps = pyo.RangeSet(0, len(weights) - 1)
    block.trunk_kw = pyo.Var(domain=pyo.NonNegativeReals)
    block.lost_kw = pyo.Var(block.steps, domain=pyo.NonNegativeReals)
    block.new_kw = pyo.Var([POOL], domain=pyo.NonNegativeReals)

    cells = list(customers.units_of)
    supply.cover_design_load(
        block, heat, {POOL: plants}, lambda _: sum(map(customers.design_kw, cells)) + least_loss * block.trunk_kw
    )
    supply.make_heat_in_each_step(
        block, heat, {POOL: plants}, lambda _, t: sum(customers.load_kw(c, t) for c in cells) + block.lost_kw[t]
    )
    size_grid_for_its_feed(
        block,
        existing_grid_kw(problem, name).sum(keepdims=True),
        lambda _: sum(heat.capacity_kw[u] for u in plants) + (1 - most_loss) * block.trunk_kw,
    )
    _serve_most_cells_from_afar(block, problem, name, units, heat, customers, placed)
    far_kw, lost_kw = sum(block.far_mean_kw.values()), sum(w * block.lost_kw[t] for t, w in enumerate(weights))
    block.trunk_is_sized = pyo.Constraint(expr=block.trunk_kw - sum(block.far_design_kw.values()) >= 0)
    block.trunk_carries_flow = pyo.Constraint(expr=usage * block.trunk_kw - far_kw >= 0)
    block.some_is_lost = pyo.Constraint(expr=lost_kw - least_loss * far_kw >= 0)
    block.little_is_lost = pyo.Constraint(expr=lost_kw - most_loss * usage * block.trunk_kw <= 0)
    return [(block.new_kw, ledger.post({"pipes": grid_eur_per_kw(problem, name).min(keepdims=True)}))]


def _serve_most_cells_from_afar(
    block: pyo.Block,
    problem: RasterProblem,
    name: str,
    units: Units,
    heat: pyo.Block,
    customers: Customers,
    placed: Units,
) -> None:
    """far[c] >= load[c] - most_load[c] * has_plant[c], and sum(has_plant) <= sum(capacity_kw / min_kw)."""
    plants, count = placed.among(placed.having("feeds", name)), len(problem.cells)
    of_any_size = set(plants.cell[plants["min_kw"] == 0].tolist())
    cells = [cell for cell in customers.units_of if cell not in of_any_size]
    can_hold = np.isin(np.arange(count), plants.cell)
    year_h, draw_kw = problem.hours.sum(), units.having("draws", name) * units["draw"] * units["max_kw"]
    most_design_kw = can_hold * np.bincount(units.cell, problem.network.concurrence * draw_kw, count)
    most_mean_kw = can_hold * np.bincount(units.cell, draw_kw * np.minimum(units["full_load_hours"] / year_h, 1), count)
    block.has_plant = pyo.Var(cells, bounds=(0, 1))
    block.far_design_kw = pyo.Var(cells, domain=pyo.NonNegativeReals)
    block.far_mean_kw = pyo.Var(cells, domain=pyo.NonNegativeReals)

    @block.Constraint(cells)
    def design_load_comes_from_afar(b: pyo.Block, c: int) -> Relation:
        return b.far_design_kw[c] - customers.design_kw(c) + most_design_kw[c] * b.has_plant[c] >= 0

    @block.Constraint(cells)
    def heat_comes_from_afar(b: pyo.Block, c: int) -> Relation:
        mean_kw = sum(hours / year_h * customers.load_kw(c, t) for t, hours in enumerate(problem.hours.tolist()))
        return b.far_mean_kw[c] - mean_kw + most_mean_kw[c] * b.has_plant[c] >= 0

    if cells:
        min_kw = units.having("feeds", name) * units["min_kw"]
        most_plants = sum(heat.capacity_kw[u] / min_kw[u] for u in np.flatnonzero(min_kw).tolist())
        block.plants_are_few = pyo.Constraint(expr=sum(block.has_plant.values()) - most_plants <= 0)
