"""A relaxation of a grid that has no links: all its plants stand in one pool, from which every cell draws.

It stays close to the true cost through one fact. Plants have a minimum size, so only a few cells hold one, and all
other heat crosses at least one link.
"""

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from model.raster.constraints import Customers, size_grid_for_its_feed
from model.raster.problem import RasterProblem
from model.raster.units import Units, existing_grid_kw, grids_of, loss_share_per_m
from model.solving.solver import Relation, at_least
from model.supply import constraints as supply

POOL = 0


def pool_plants(units: Units) -> Units:
    """Merge the plants that differ only in their place. The on-site units come first, in their order."""
    plants, on_site = units.among(units.is_plant), units.among(~units.is_plant)
    traits = plants.table.drop(columns=["cell", "max_kw"]).join(pd.DataFrame(plants.availability))
    group = traits.groupby(list(traits.columns), sort=False).ngroup().to_numpy()
    first = np.unique(group, return_index=True)[1]
    pooled = plants.table.iloc[first].assign(cell=POOL, max_kw=np.bincount(group, plants["max_kw"]), is_limited=True)
    table = pd.concat([on_site.table, pooled], ignore_index=True)
    availability = np.vstack([on_site.availability, plants.availability[first]])
    return Units(table, availability, np.vstack([on_site.fuel_per_heat, plants.fuel_per_heat[first]]), units.kinds)


def pool_grid(model: pyo.ConcreteModel, problem: RasterProblem, units: Units, name: str, placed: Units) -> None:
    """Serve the heaters on the grid `name` from the pool. `placed` has the plants in their cells.

    sum(capacity_kw[plants]) >= sum(customers.design_kw(c)) + least_loss * trunk_kw
    sum(heat_kw[plants, t]) = sum(customers.load_kw(c, t)) + lost_kw[t]
    sum(existing_kw[c]) + new_kw >= sum(capacity_kw[plants]) + (1 - most_loss) * trunk_kw
    trunk_kw >= sum(far_design_kw[c])
    usage * trunk_kw >= sum(far_mean_kw[c])
    mean of lost_kw[t] >= least_loss * sum(far_mean_kw[c])
    mean of lost_kw[t] <= most_loss * usage * trunk_kw

    `trunk_kw` stands for all links' capacity, and `lost_kw` for their losses. A straight link loses `least_loss` of
    its flow and a diagonal one `most_loss`. `usage` is the grid's full-load hours as a share of the year.
    """
    heat = model.heat
    customers = Customers(heat, problem, units, name)
    cells = list(customers.units_of)
    pool = {POOL: np.flatnonzero(units.having("feeds", name)).tolist()}
    usage = grids_of(problem)[name].full_load_hours / problem.hours.sum()
    least_loss, most_loss = loss_share_per_m(problem, name) * problem.cell_size_m * np.array([1, np.sqrt(2)])
    existing_kw = existing_grid_kw(problem, name).sum(keepdims=True)
    grid = model.grids[name]
    grid.trunk_kw = pyo.Var(domain=pyo.NonNegativeReals)
    grid.lost_kw = pyo.Var(heat.steps, domain=pyo.NonNegativeReals)
    grid.new_kw = pyo.Var([POOL], domain=pyo.NonNegativeReals)

    design_kw = sum(customers.design_kw(c) for c in cells) + least_loss * grid.trunk_kw
    load_kw = [sum(customers.load_kw(c, t) for c in cells) + grid.lost_kw[t] for t in heat.steps]
    supply.cover_design_load(grid, heat, pool, lambda _: design_kw)
    supply.make_heat_in_each_step(grid, heat, pool, lambda _, t: load_kw[t])
    size_grid_for_its_feed(grid, heat, pool, existing_kw, lambda _: (1 - most_loss) * grid.trunk_kw)
    serve_most_cells_from_afar(model, problem, units, name, placed.among(placed.having("feeds", name)))
    far_kw = sum(grid.far_mean_kw.values())
    lost_kw = sum(weight * grid.lost_kw[t] for t, weight in enumerate((problem.hours / problem.hours.sum()).tolist()))
    grid.trunk_is_sized = pyo.Constraint(expr=at_least(grid.trunk_kw, sum(grid.far_design_kw.values())))
    grid.trunk_carries_flow = pyo.Constraint(expr=at_least(usage * grid.trunk_kw, far_kw))
    grid.some_is_lost = pyo.Constraint(expr=at_least(lost_kw, least_loss * far_kw))
    grid.little_is_lost = pyo.Constraint(expr=lost_kw <= most_loss * usage * grid.trunk_kw)


def serve_most_cells_from_afar(
    model: pyo.ConcreteModel, problem: RasterProblem, units: Units, name: str, plants: Units
) -> None:
    """Bring a cell's load through a link unless it holds one of the `plants`, which only a few cells can.

    far_design_kw[c] >= customers.design_kw(c) - most_design_kw[c] * has_plant[c]
    far_mean_kw[c] >= mean of customers.load_kw(c, t) - most_mean_kw[c] * has_plant[c]
    sum(has_plant[c]) <= sum(capacity_kw[u] / min_kw[u] for the plants with a minimum size)
    """
    customers = Customers(model.heat, problem, units, name)
    of_any_size = set(plants.cell[plants["min_kw"] == 0].tolist())
    cells = [cell for cell in customers.units_of if cell not in of_any_size]
    year_h = problem.hours.sum()
    draw_kw = units.having("draws", name) * np.isin(units.cell, plants.cell) * units["draw"] * units["max_kw"]
    most_design_kw = np.bincount(units.cell, problem.network.concurrence * draw_kw)
    most_mean_kw = np.bincount(units.cell, draw_kw * np.minimum(units["full_load_hours"] / year_h, 1))
    grid = model.grids[name]
    grid.has_plant = pyo.Var(cells, bounds=(0, 1))
    grid.far_design_kw = pyo.Var(cells, domain=pyo.NonNegativeReals)
    grid.far_mean_kw = pyo.Var(cells, domain=pyo.NonNegativeReals)

    @grid.Constraint(cells)
    def design_load_comes_from_afar(_: pyo.Block, c: int) -> Relation:
        return at_least(grid.far_design_kw[c], customers.design_kw(c) - most_design_kw[c] * grid.has_plant[c])

    @grid.Constraint(cells)
    def heat_comes_from_afar(_: pyo.Block, c: int) -> Relation:
        mean_kw = sum(hours / year_h * customers.load_kw(c, t) for t, hours in enumerate(problem.hours.tolist()))
        return at_least(grid.far_mean_kw[c], mean_kw - most_mean_kw[c] * grid.has_plant[c])

    if cells:
        min_kw = units.having("feeds", name) * units["min_kw"]
        most_plants = sum(model.heat.capacity_kw[u] / min_kw[u] for u in np.flatnonzero(min_kw).tolist())
        grid.plants_are_few = pyo.Constraint(expr=sum(grid.has_plant.values()) <= most_plants)
