"""Turn the pooled relaxation into real plants: choose a few sites and the links around them, and round the sizes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from model.raster.formulation import Formulation
from model.raster.problem import Links, RasterProblem
from model.raster.units import Units, grids_of
from model.solving.arrays import Flags, Floats, Indices
from model.solving.clock import Clock
from model.solving.solver import Fixings, Solution

_LEAST_KW = 1e-6
# A site is offered where it can gather this share of the smallest plant's load from this many cells.
_LEAST_LOAD_SHARE = 0.5
_MOST_CELLS = 60
_NEIGHBOURING_PLANTS = 3
# In each round, the units above this share of their minimum are built, and the smallest of the rest are given up.
_NEARLY_BUILT_SHARE = 0.8
_GIVEN_UP_QUANTILE = 0.4


@dataclass(frozen=True)
class Choice:
    """The units that a formulation gets, and each grid's links."""

    units: Flags
    links: dict[str, Links]


def everything(problem: RasterProblem, units: Units) -> Choice:
    """Return the whole model."""
    return Choice(np.ones(len(units), dtype=bool), dict.fromkeys(grids_of(problem), problem.links))


def choose(
    problem: RasterProblem,
    units: Units,
    pooled: Formulation,
    solution: Solution,
    *,
    narrow: bool,
    plants_per_site: float,
) -> Choice:
    """Keep the plants and links near the load that the relaxation put on each grid, and the CHP that it used.

    A `narrow` choice has only the heaters that it used, too. A site mixes technologies, so it is meant to serve
    `plants_per_site` smallest plants' worth of load.
    """
    pooled_kw = solution.value(pooled.model.heat.capacity_kw)
    used_kw = np.zeros(len(units))
    used_kw[~units.is_plant] = pooled_kw[~pooled.units.is_plant]
    is_used = used_kw > _LEAST_KW
    is_wanted = np.isin(units.technology, pooled.units.technology[pooled_kw > _LEAST_KW])
    # Any cell may end up off the grid, and then needs a heater that has no limit.
    is_safe = np.isin(units.cell, units.cell[is_used & units.having("draws", None) & (units["is_limited"] == 0)])
    kept = is_used | (~units.is_plant & (units["power_per_heat"] == 0) & ~(is_safe & narrow))
    links = {}
    for name in grids_of(problem):
        is_plant = units.having("feeds", name)
        draw_kw = problem.network.concurrence * units.having("draws", name) * units["draw"] * used_kw
        load_kw = np.bincount(units.cell, draw_kw, len(problem.cells)).astype(float)
        is_tied = is_plant & is_wanted & _is_tied_to_its_cell(units, is_plant, len(problem.cells))
        is_free = is_plant & ~is_tied & (is_wanted | (not narrow))
        least_kw = units["min_kw"][is_free].min(initial=np.inf)
        sites = _sites(problem, load_kw, least_kw, plants_per_site, units.cell[is_free])
        plants = is_tied | (is_free & np.isin(units.cell, sites))
        links[name] = _links(problem, load_kw > _LEAST_KW, units.cell[plants])
        reached = np.isin(units.cell, [*links[name].head, *units.cell[plants]])
        kept = plants | (kept & (reached | ~units.having("draws", name)))
    return Choice(kept, links)


def in_use(choice: Choice, formulation: Formulation, solution: Solution) -> Choice:
    """Return the choice without the plants and links that a solution leaves out."""
    model = formulation.model
    units = choice.units.copy()
    units[units] = (formulation.units["min_kw"] == 0) | (solution.value(model.heat.capacity_kw) > _LEAST_KW)
    links = {name: each.among(solution.value(model.grids[name].link_kw) > 0) for name, each in choice.links.items()}
    return Choice(units, links)


def least_of_pool(pooled: Formulation, clock: Clock) -> Solution | None:
    """Return a solution whose objective is a lower bound, by a best-first branch and bound on the pooled plants.

    In a small region even a pool can fall short of a minimum size. The cheapest open branch is a bound at any time.
    """
    solve = pooled.program.linear_solver()
    branches: list[tuple[Solution, Floats]] = []
    trials = [np.full(len(pooled.model.heat.unit_built), np.nan)]
    while True:
        for built in trials:
            if found := solve([(pooled.model.heat.unit_built, built)]):
                branches.append((found, built))
        if not branches:
            return None
        solution, built = branches.pop(int(np.argmin([found.objective for found, _ in branches])))
        share = _share_of_minimum(pooled, solution)
        short = np.flatnonzero(np.isnan(built) & (share > 1e-9) & (share < 1 - 1e-9))
        if not len(short) or clock.is_up():
            return solution
        trials = [np.where(np.arange(len(built)) == short[0], value, built) for value in (0, 1)]


def round_plants(formulation: Formulation, good_enough: float, clock: Clock) -> Solution | None:
    """Solve without minimum sizes, and decide the plants that fall short bit by bit, until none is left.

    The result is then improved until its objective is down to `good_enough`.
    """
    solve = formulation.program.linear_solver(interior=True)
    built = np.full(len(formulation.model.heat.unit_built), np.nan)
    given_up = np.zeros(len(built), dtype=bool)
    while True:
        solution = solve([(formulation.model.heat.unit_built, built)])
        if solution is None and not given_up.any():
            return None
        if solution is None:  # some of those were needed
            built[given_up] = 1
            given_up[:] = False
            continue
        if not np.isnan(built).any():
            return _flip_plants(formulation, solve, solution, built, good_enough, clock.first(0.2))
        share = _share_of_minimum(formulation, solution)
        is_short = np.isnan(built) & (share > 1e-9) & (share < 1 - 1e-9)
        clock.report(f"sizing the plants, {is_short.sum():,} to go")
        if not is_short.any() or clock.is_up():
            given_up = is_short & (share < 0.5)
            built = np.where(np.isnan(built), share >= 0.5, built)
            continue
        is_nearly_built = is_short & (share >= _NEARLY_BUILT_SHARE)
        given_up = is_short & ~is_nearly_built & (share <= np.quantile(share[is_short], _GIVEN_UP_QUANTILE))
        built[given_up] = 0
        built[is_nearly_built] = 1
        built[np.isnan(built) & (share <= 1e-9) & (is_short.sum() < len(built) / 20)] = 0


def _share_of_minimum(formulation: Formulation, solution: Solution) -> Floats:
    """Return the capacity of each unit that has a minimum size, as a share of that."""
    min_kw = formulation.units["min_kw"]
    return np.asarray(solution.value(formulation.model.heat.capacity_kw)[min_kw > 0] / min_kw[min_kw > 0])


def _flip_plants(
    formulation: Formulation,
    solve: Callable[[Fixings], Solution | None],
    best: Solution,
    built: Floats,
    good_enough: float,
    clock: Clock,
) -> Solution:
    """Try to give up each plant that stands at its minimum size, and to build each that was given up."""
    at_minimum = _share_of_minimum(formulation, best) <= 1 + 1e-6
    for unit in sorted(np.flatnonzero(at_minimum), key=lambda unit: -built[unit]):
        if best.objective <= good_enough or clock.is_up():
            break
        trial = np.where(np.arange(len(built)) == unit, 1 - built, built)
        found = solve([(formulation.model.heat.unit_built, trial)])
        if found and found.objective < best.objective:
            best = found
            built = trial
    return best


def _is_tied_to_its_cell(units: Units, is_plant: Flags, cell_count: int) -> Flags:
    """Tell the plants that exist, or whose technology only a few cells can hold."""
    places = np.bincount(units.technology[is_plant & (units["existing"] == 0)], minlength=len(units.kinds))
    return (units["existing"] > 0) | (places[units.technology] < cell_count / 2)


def _graph(problem: RasterProblem) -> csr_array:
    count = len(problem.cells)
    return csr_array((problem.links.length_m, (problem.links.tail, problem.links.head)), shape=(count, count))


def _sites(problem: RasterProblem, load_kw: Floats, least_kw: float, plants_per_site: float, free: Indices) -> Indices:
    """Choose sites greedily: of the `free` cells, the one that gathers a site's load over the shortest distance."""
    loaded = np.flatnonzero(load_kw > _LEAST_KW)
    if least_kw == 0 or not np.isfinite(least_kw) or not len(loaded):
        return loaded
    # A third coordinate keeps apart the cells that no links could join.
    xy = problem.cells[["column", "row"]].to_numpy(dtype=float)
    apart = 2 * np.ptp(xy) + 2
    places = np.column_stack([xy, connected_components(_graph(problem))[1] * apart])[loaded]
    distance, near = map(np.asarray, KDTree(places).query(places, k=[*range(1, min(_MOST_CELLS, len(loaded)) + 1)]))
    left_kw = load_kw[loaded]
    rows = np.flatnonzero(np.isin(loaded, free))
    sites = []
    while len(rows):
        reachable_kw = left_kw[near[rows]] * (distance[rows] < apart)
        gathered_kw = np.minimum(reachable_kw.cumsum(axis=1), plants_per_site * least_kw)
        taken_kw = np.diff(gathered_kw, axis=1, prepend=0)
        effort = ((taken_kw * distance[rows]).sum(axis=1) + least_kw) / gathered_kw[:, -1]
        effort[gathered_kw[:, -1] < _LEAST_LOAD_SHARE * least_kw] = np.inf
        best = effort.argmin()
        if not np.isfinite(effort[best]):
            break
        sites.append(loaded[rows[best]])
        left_kw[near[rows[best]][taken_kw[best] > 0]] = 0
        rows = rows[left_kw[rows] > _LEAST_KW]
    return np.array(sites or loaded[[load_kw[loaded].argmax()]], dtype=np.intp)


def _links(problem: RasterProblem, is_loaded: Flags, plant_cells: Indices) -> Links:
    """Keep the shortest way from the nearest plant to each loaded cell, and both ways between neighbouring plants."""
    links = problem.links
    if not len(plant_cells):
        return links.among(np.zeros(len(links), dtype=bool))
    found = dijkstra(_graph(problem), indices=np.unique(plant_cells), min_only=True, return_predecessors=True)
    distance_m, before, plant = found

    def on_the_way(ends: Indices) -> Flags:
        marked = np.zeros(len(problem.cells), dtype=bool)
        while len(ends):
            marked[ends] = True
            ends = np.unique(before[ends][before[ends] >= 0])
        return marked

    ways = pd.DataFrame({"start": plant[links.tail], "end": plant[links.head]})
    ways = ways.assign(length_m=distance_m[links.tail] + links.length_m + distance_m[links.head])
    ways = ways[ways["start"] != ways["end"]].sort_values("length_m", kind="stable").drop_duplicates(["start", "end"])
    border = ways.groupby("start").head(_NEIGHBOURING_PLANTS).index.to_numpy()
    two_way = on_the_way(np.append(links.tail[border], links.head[border]))
    outward = (before[links.head] == links.tail) & (on_the_way(np.flatnonzero(is_loaded)) | two_way)[links.head]
    inward = (before[links.tail] == links.head) & two_way[links.tail]
    pair = np.minimum(links.tail, links.head) * len(problem.cells) + np.maximum(links.tail, links.head)
    return links.among(outward | inward | np.isin(pair, pair[border]))
