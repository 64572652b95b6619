"""Turn a choice of lines into a valid supply: decide the plants and the directions, then check it in the model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from model.multi_energy.constraints import FORTH
from model.multi_energy.decisions import IN_SERVICE, IN_USE, INFLOW, Decisions
from model.multi_energy.formulation import Formulation, formulate, relax
from model.multi_energy.problem import LINES, PLANTS, MultiEnergyProblem, is_lumpy
from model.solving.arrays import Flags, Floats, column
from model.solving.clock import Clock
from model.solving.solver import Fixings, Solution

NO_FLOW_KW = 1e-6

# By the name of a variable: its values, and NaN where it is free.
Choices = dict[str, Floats]


@dataclass(frozen=True)
class Supply:
    """A solution of the whole model on some of the lines and plants."""

    decisions: Decisions
    solution: Solution

    @property
    def revenue_eur(self) -> float:
        """What the negative prices bring in."""
        return -float(sum(eur.clip(max=0).sum() for eur in self.decisions.running_eur.values()))


def used_lines(x: Decisions) -> Flags:
    """Tell the lines that carry more than their own loss in some step."""
    passed_kw = x.supply_kw - x.entering_kw.clip(max=0).sum(axis=0)
    return np.asarray((passed_kw > NO_FLOW_KW).any(axis=1))


def complete(
    whole: MultiEnergyProblem, laid: MultiEnergyProblem, clock: Clock, *, must_end: bool = False
) -> Supply | None:
    """Round the linear relaxation of a choice of lines to a valid supply, if that succeeds.

    Args:
        whole: The problem with all its lines and plants.
        laid: A part of it whose lines are all in service.
        must_end: Whether to finish the rounding even past the time limit, which then only ends the improving.
    """
    relaxed = relax(laid)
    found = _Dive(relaxed, None if must_end else clock).run(clock)
    return checked(whole, relaxed.read(found)) if found else None


def checked(whole: MultiEnergyProblem, x: Decisions) -> Supply | None:
    """Fix the yes-or-no decisions in the model. Lines and plants that do nothing are left out of it."""
    lines = whole.lines.index.isin(x.problem.lines.index[used_lines(x)])
    plants = whole.plants.index.isin(x.problem.plants.index[x.plants.capacity_kw > NO_FLOW_KW])
    exact = formulate(whole.laid(lines).with_plants(plants))
    solution = exact.program.solve_linear(fixings(exact, x))
    return Supply(exact.read(solution), solution) if solution else None


def fixings(exact: Formulation, x: Decisions) -> Fixings:
    """Return the binaries of `x` for a model that has more or fewer lines and plants."""

    def moved(kind: str, flags: Flags) -> Flags:
        rows = x.assets[kind].table.index.get_indexer(getattr(exact.problem, kind).index)
        return np.asarray(np.concatenate([flags, np.zeros((1, *flags.shape[1:]), dtype=bool)])[rows])

    in_service = used_lines(x)
    in_use = in_service[:, None] & ((x.entering_kw > NO_FLOW_KW).any(axis=0) | ~x.problem.may_idle)
    choices = {
        IN_SERVICE: moved(LINES, in_service),
        IN_USE: moved(LINES, in_use),
        FORTH: moved(LINES, x.entering_kw[0] > np.maximum(x.entering_kw[1], NO_FLOW_KW)),
        **{f"{kind}_built": moved(kind, assets.new_kw > NO_FLOW_KW) for kind, assets in x.assets.items()},
    }
    return [exact.model.fixing(name, values) for name, values in choices.items()]


class _Dive:
    """A diving heuristic: it fixes what the relaxation leaves open, a family at a time, and solves again."""

    def __init__(self, relaxed: Formulation, clock: Clock | None) -> None:
        self._relaxed = relaxed
        self._solve = relaxed.program.linear_solver(interior=True, clock=clock)
        self._choices: Choices = {}

    def run(self, clock: Clock) -> Solution | None:
        solution = self._settle(self._solve([]), self._units)
        if solution:
            solution = self._without_needless_plants(solution, clock)
        return self._settle(solution, lambda x: self._units(x) or self._directions(x))

    def _settle(self, solution: Solution | None, open_in: Callable[[Decisions], list[Choices]]) -> Solution | None:
        """Take the first feasible of the alternatives, until none are left."""
        while solution and (alternatives := open_in(self._relaxed.read(solution))):
            solution = next(filter(None, map(self._try, alternatives)), None)
        return solution

    def _try(self, more: Choices) -> Solution | None:
        """Add choices, and keep them if they are feasible."""
        old = {name: self._choices.get(name, np.full(values.shape, np.nan)) for name, values in more.items()}
        choices = {name: np.where(np.isnan(values), old[name], values) for name, values in more.items()}
        fixed = self._choices | choices
        solution = self._solve([self._relaxed.model.fixing(name, values) for name, values in fixed.items()])
        self._choices |= choices if solution else old
        return solution

    def _units(self, x: Decisions) -> list[Choices]:
        """Close the plants that are far too small, the smallest first. Build all others that are partly built."""
        partly = {kind: (assets.built > 1e-9) & (assets.built < 1 - 1e-9) for kind, assets in x.assets.items()}
        if not any(flags.any() for flags in partly.values()):
            return []
        min_kw = column(x.problem.plants, "min_kw")
        small = partly[PLANTS] & (x.plants.new_kw < min_kw / 2)
        if not small.any():
            return [{f"{kind}_built": np.where(flags, 1, np.nan) for kind, flags in partly.items()}]
        share = x.plants.new_kw / np.maximum(min_kw, NO_FLOW_KW)
        closed = small & (share <= np.median(share[small]))
        largest = np.arange(len(share)) == np.where(small, share, -1).argmax()
        return [{"plants_built": np.where(closed, 0, np.nan)}, {"plants_built": np.where(largest, 1, np.nan)}]

    def _directions(self, x: Decisions) -> list[Choices]:
        """Shut the end at which less enters a line, and let a line that carries anything bear its whole loss."""
        flows = x.entering_kw > NO_FLOW_KW
        is_two_way = flows.all(axis=0)
        partly_used = flows.any(axis=0) & (x.in_use < 1 - 1e-9)
        if not (is_two_way | partly_used).any():
            return []
        is_lesser = np.arange(2)[:, None, None] == x.entering_kw.argmin(axis=0)
        in_use = np.where(partly_used, 1, np.nan)
        return [{INFLOW: np.where(is_two_way & end, 0, np.nan), IN_USE: in_use} for end in (is_lesser, ~is_lesser)]

    def _without_needless_plants(self, best: Solution, clock: Clock) -> Solution:
        """Close the plants that have a fixed cost or a least size one by one, the smallest first, where that saves."""
        x = self._relaxed.read(best)
        built = (x.plants.new_kw > NO_FLOW_KW).astype(float)
        by_size = np.argsort(x.plants.new_kw)
        for plant in by_size[(built * is_lumpy(x.problem.plants))[by_size] > 0]:
            if clock.is_up():
                break
            before = dict(self._choices)
            fewer = np.where(np.arange(len(built)) == plant, 0, built)
            solution = self._settle(self._try({"plants_built": fewer}), self._units)
            if solution and solution.objective < best.objective:
                best = solution
                built = fewer
            else:
                self._choices = {key: before.get(key, np.nan * values) for key, values in self._choices.items()}
        return best
