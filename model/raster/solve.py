"""Solve the raster model: bound it by pooling, place real plants, then let the solver close what gap is left."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gisdata.errors import InfeasibleError, listed
from model.raster.formulation import Formulation, Goal, formulate
from model.raster.ledger import Limit, list_limits, make_ledger
from model.raster.problem import RasterProblem
from model.raster.result import RasterResult, read_result
from model.raster.siting import Choice, choose, everything, in_use, least_of_pool, round_plants
from model.raster.units import Units, list_units
from model.settings import SolverSettings
from model.solving.arrays import Floats
from model.solving.clock import Clock
from model.solving.proof import ROUNDING, Proof, checked_bound, ending
from model.solving.solver import Solution, best_of, require_solver
from model.supply.accounts import POWER_SALES, totals

# The whole model is built only if the time left is this many times what the steps before it took.
_WHOLE_MODEL_FACTOR = 3
_MOST_RATIO_ROUNDS = 6
# The tries at placing plants, until one is good enough: whether the choice is narrow, and the plants per site.
_PLACINGS = ((True, 2), (True, 1.2), (False, 2), (True, 3))
# The share of the gap that a draft aims for. The rest is left for what solving it exactly adds.
_AIM = 0.95


@dataclass(frozen=True)
class _Found:
    """A solution of the formulation, with the units and links that it had."""

    choice: Choice
    formulation: Formulation
    solution: Solution

    @property
    def totals(self) -> Floats:
        return totals(self.formulation.postings, self.solution)

    @property
    def built(self) -> Floats:
        """Whether each unit with a minimum size is built, by its place among all units."""
        built, heat = np.zeros(len(self.choice.units)), self.formulation.model.heat
        built[np.flatnonzero(self.choice.units)[list(heat.unit_built)]] = self.solution.value(heat.unit_built).round()
        return built


def solve_raster(problem: RasterProblem, settings: SolverSettings, clock: Clock | None = None) -> RasterResult:
    """Return the best result found before the gap or the time limit is reached. There always is a first one."""
    require_solver(settings.name)
    clock, units = clock or Clock(settings.time_limit_s), list_units(problem)
    _require_heaters(problem, units)
    ledger = make_ledger(problem, units)
    search = _Search(problem, units, settings, clock)
    found, bound, proved = search.optimise(Goal(ledger, ledger.annual_cost, list_limits(problem, ledger)))
    revenue_eur = -float(found.totals @ ledger.only(POWER_SALES))
    proof = Proof(ending(proved, clock), found.solution.objective, bound, revenue_eur)
    return read_result(found.formulation, found.solution, ledger, proof)


@dataclass(frozen=True)
class _Search:
    problem: RasterProblem
    units: Units
    settings: SolverSettings
    clock: Clock

    def optimise(self, goal: Goal, allowed_gap: float | None = None) -> tuple[_Found, float, bool]:
        """Return the best solution, a bound, and whether they lie within the gap."""
        clock, seconds = self.clock, self.clock.seconds_left()
        clock.report("bounding")
        pooled = formulate(self.problem, goal, self.units, None, pooled_chp=True)
        relaxed, best = least_of_pool(pooled, clock.first(0.3)), None
        bound, revenue = np.inf, 0.0
        if relaxed:
            bound, revenue = relaxed.objective, -float(totals(pooled.postings, relaxed) @ goal.ledger.only(POWER_SALES))
        if allowed_gap is None:
            allowed_gap = self.settings.gap * max(bound + revenue, 0) if relaxed else 0
        took_s = 0.0
        for narrow, plants_per_site in _PLACINGS if relaxed else ():
            if best and (best.solution.objective <= bound + allowed_gap or not clock.has(took_s)):
                break
            assert relaxed is not None
            choice = choose(self.problem, self.units, pooled, relaxed, narrow=narrow, plants_per_site=plants_per_site)
            best = best_of(best, self._place(goal, choice, bound + _AIM * allowed_gap, pooled_chp=narrow))
            took_s = took_s or seconds - clock.seconds_left()
        best = best or self._start_within_limits(goal, is_possible=relaxed is not None)
        allowed_gap += ROUNDING * abs(best.solution.objective) + 1e-9
        if best.solution.objective - bound > allowed_gap and clock.has(_WHOLE_MODEL_FACTOR * took_s):
            best, bound = self._solve_whole(goal, best, bound, allowed_gap / 1.01, clock.keeping(took_s))
            assert best is not None
        bound = checked_bound(bound, best.solution.objective, turnover=best.solution.turnover)
        return best, bound, best.solution.objective - bound <= allowed_gap

    def _place(self, goal: Goal, choice: Choice, good_enough: float, *, pooled_chp: bool) -> _Found | None:
        """With `pooled_chp` the plants are sized more quickly, and then solved exactly on their own."""
        self.clock.report("placing the plants")
        draft = formulate(self.problem, goal, self.units.among(choice.units), choice.links, pooled_chp=pooled_chp)
        if (solution := round_plants(draft, good_enough, self.clock)) is None:
            return None
        found = _Found(choice, draft, solution)
        if all(len(group) == 1 for group in draft.chp_groups):
            return found
        self.clock.report("running each CHP unit on its own")
        used = in_use(choice, draft, solution)
        return self._with_plants_of(found, used, self._formulate(goal, used))

    def _formulate(self, goal: Goal, choice: Choice) -> Formulation:
        return formulate(self.problem, goal, self.units.among(choice.units), choice.links)

    def _with_plants_of(self, found: _Found, choice: Choice, formulation: Formulation) -> _Found | None:
        heat = formulation.model.heat
        built = found.built[choice.units][list(heat.unit_built)]
        solution = formulation.program.solve_linear([(heat.unit_built, built)], interior=True)
        return _Found(choice, formulation, solution) if solution else None

    def _solve_whole(
        self, goal: Goal, best: _Found | None, bound: float, allowed_gap: float, clock: Clock
    ) -> tuple[_Found | None, float]:
        clock.report("building the whole model")
        choice = everything(self.problem, self.units)
        formulation = self._formulate(goal, choice)
        start = self._with_plants_of(best, choice, formulation) if best else None
        outcome = formulation.program.solve_integer(
            start.solution if start else None,
            solver_name=self.settings.name,
            known_bound=bound,
            absolute_gap=allowed_gap,
            clock=clock,
        )
        candidates = [best, start]
        if outcome.best and (start is None or outcome.best.objective < start.solution.objective):
            # Solving again with whole plants clears what the solver's tolerances let through.
            candidates.append(self._with_plants_of(_Found(choice, formulation, outcome.best), choice, formulation))
        return best_of(*candidates), outcome.bound

    def _start_within_limits(self, goal: Goal, *, is_possible: bool) -> _Found:
        """Get as near to the last limit as the others allow. That gives a start, or the nearest value that works."""
        clock = self.clock.with_at_least(max(self.clock.limit_s / 2, 5))
        if not goal.limits:
            found, bound = self._solve_whole(goal, None, -np.inf, np.inf, clock) if is_possible else (None, np.inf)
            if found is None and bound < np.inf:
                raise InfeasibleError("No result was found in time, and there may be none.\nRaise --time-limit.")
            if found is None:
                raise InfeasibleError(
                    "No result heats every cell, even without any cap or share.\nCheck each technology's max_kw and "
                    "availability and the ground heat, or enable a technology that has no such limit."
                )
            return found
        *others, limit = goal.limits
        nearest, reached, proved = replace(self, clock=clock)._nearest(replace(goal, limits=others), limit)
        start = self._with_plants_of(nearest, nearest.choice, self._formulate(goal, nearest.choice))
        if start is None:
            raise InfeasibleError(_explain(limit, reached, proved=proved))
        return start

    def _nearest(self, goal: Goal, limit: Limit) -> tuple[_Found, float, bool]:
        """Minimise the limit's ratio by Dinkelbach's method: weigh its two sums by the best ratio so far."""
        reached, best = limit.value, None
        for _ in range(_MOST_RATIO_ROUNDS):
            self.clock.report(f"looking for the nearest {limit.key}")
            enough = np.inf
            if best:
                amount, per = (abs(float(best.totals @ weights)) for weights in (limit.amount, limit.per))
                enough = max(per / 10 ** (limit.digits + 1), self.settings.gap * amount)
            found, bound, _ = self.optimise(replace(goal, weights=limit.excess(reached)), enough)
            per = max(float(found.totals @ limit.per), 1e-9)
            ratio = float(found.totals @ limit.amount) / per
            is_better = best is None or limit.sign * (ratio - reached) < 0
            is_settled = best is not None and abs(ratio - reached) < 0.1 ** (limit.digits + 1)
            if is_better:
                best, reached = found, ratio
            proved = found.solution.objective - bound <= per / 10**limit.digits
            if is_settled or not is_better or limit.sign * (reached - limit.value) <= 0:
                break
        assert best is not None
        return best, reached, proved


def _require_heaters(problem: RasterProblem, units: Units) -> None:
    on_site = units.among(units.having("feeds", None))
    is_served = np.zeros(problem.load_kw.shape, dtype=bool)
    np.logical_or.at(is_served, on_site.cell, on_site.availability > 0)
    cell, period = np.nonzero((problem.load_kw > 0) & ~is_served)
    if len(cell):
        raise InfeasibleError(
            f"No heater is available in {problem.periods['period'].iloc[period[0]]} for the cells "
            f"{listed(problem.cells['cell_id'].iloc[cell[period == period[0]]], 5)}.\n"
            "Raise a technology's availability or max_kw there."
        )


def _explain(limit: Limit, reached: float, *, proved: bool) -> str:
    # Rounded to the safe side, so that the figure works when it is typed in.
    nearest = limit.sign * math.ceil(limit.sign * reached * 10**limit.digits - 1e-9) / 10**limit.digits + 0
    most, direction, change = ("lowest", "more", "Raise") if limit.sign > 0 else ("highest", "less", "Lower")
    reach = f"The {most} that can be met is" if proved else f"The {most} found within the gap and the time limit is"
    return (
        f"No result meets {limit.key} = {limit.value:.10g}. {reach} {nearest:.{limit.digits}f}, which is "
        f"{abs(nearest - limit.value):.{limit.digits}f} {direction}.\n"
        f"{change} {limit.key} to that, or ease another limit."
    )
