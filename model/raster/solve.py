"""Solve the raster model: bound it by pooling, place real plants, then let the solver close what gap is left."""

from dataclasses import dataclass, replace

import numpy as np

from gisdata.errors import InfeasibleError, listed
from model.raster.formulation import Formulation, Goal, formulate
from model.raster.ledger import list_limits, make_ledger
from model.raster.problem import RasterProblem
from model.raster.result import RasterResult, read_result
from model.raster.siting import Choice, choose, everything, in_use, least_of_pool, round_plants
from model.raster.units import Units, list_units
from model.settings import SolverSettings
from model.solving.arrays import Floats
from model.solving.clock import Clock
from model.solving.incumbent import Incumbent
from model.solving.limits import Approach, start_within
from model.solving.solver import Solution, require_solver
from model.supply.accounts import POWER_SALES, totals

# The whole model is built only if the time left is this many times what the steps before it took.
_WHOLE_MODEL_FACTOR = 3
_MOST_RATIO_ROUNDS = 6
# The tries at placing plants, until one is good enough: whether the choice is narrow, and the plants per site.
_PLACINGS = ((True, 2), (True, 1.2), (False, 2), (True, 3))
# The share of the gap that a quick placing aims for. The rest is left for what solving it exactly adds.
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
        built = np.zeros(len(self.choice.units))
        heat = self.formulation.model.heat
        built[np.flatnonzero(self.choice.units)[list(heat.unit_built)]] = self.solution.value(heat.unit_built).round()
        return built


def solve_raster(problem: RasterProblem, settings: SolverSettings, clock: Clock | None = None) -> RasterResult:
    """Return the best result found before the gap or the time limit is reached. There always is a first one."""
    require_solver(settings.name)
    clock = clock or Clock(settings.time_limit_s)
    units = list_units(problem)
    _require_heaters(problem, units)
    ledger = make_ledger(problem, units)
    goal = Goal(ledger, ledger.annual_cost, list_limits(problem, ledger))
    incumbent = _Optimiser(problem, units, settings, clock).run(goal)
    best = incumbent.found
    proof = incumbent.proof(clock, revenue_eur=-float(best.totals @ ledger.only(POWER_SALES)))
    return read_result(best.formulation, best.solution, ledger, proof)


@dataclass(frozen=True)
class _Optimiser:
    problem: RasterProblem
    units: Units
    settings: SolverSettings
    clock: Clock

    def run(self, goal: Goal, allowed_gap: float | None = None) -> Incumbent[_Found]:
        """Return the best solution and its bound. `allowed_gap` takes the place of the settings' share."""
        clock = self.clock
        seconds_at_start = clock.seconds_left()
        clock.report("bounding")
        pooled = formulate(self.problem, goal, self.units, None, pooled_chp=True)
        relaxed = least_of_pool(pooled, clock.first(0.3))
        if relaxed is None:
            start = self._start_within_limits(goal, is_possible=False)
            return Incumbent(self.settings.name, lambda _: 0, start, bound=np.inf)
        revenue = -float(totals(pooled.postings, relaxed) @ goal.ledger.only(POWER_SALES))
        gap = self.settings.gap * max(relaxed.objective + revenue, 0) if allowed_gap is None else allowed_gap
        incumbent = Incumbent[_Found](self.settings.name, lambda _: gap, bound=relaxed.objective)

        took_s = 0.0
        for narrow, plants_per_site in _PLACINGS:
            if incumbent.best and (incumbent.is_proved(rounding=0) or not clock.has(took_s)):
                break
            choice = choose(self.problem, self.units, pooled, relaxed, narrow=narrow, plants_per_site=plants_per_site)
            incumbent.offer(self._place(goal, choice, incumbent.bound + _AIM * gap, pooled_chp=narrow))
            took_s = took_s or seconds_at_start - clock.seconds_left()
        if incumbent.best is None:
            incumbent.offer(self._start_within_limits(goal, is_possible=True))
        if not incumbent.is_proved() and clock.has(_WHOLE_MODEL_FACTOR * took_s):
            self._branch(goal, incumbent, incumbent.tolerance() / 1.01, clock.keeping(took_s))
        return incumbent

    def _place(self, goal: Goal, choice: Choice, good_enough: float, *, pooled_chp: bool) -> _Found | None:
        """With `pooled_chp` the plants are sized more quickly, and then solved exactly on their own."""
        self.clock.report("placing the plants")
        quick = formulate(self.problem, goal, self.units.among(choice.units), choice.links, pooled_chp=pooled_chp)
        if (solution := round_plants(quick, good_enough, self.clock)) is None:
            return None
        found = _Found(choice, quick, solution)
        if all(len(group) == 1 for group in quick.chp_groups):
            return found
        self.clock.report("running each CHP unit on its own")
        used = in_use(choice, quick, solution)
        return self._with_plants_of(found, used, self._formulate(goal, used))

    def _formulate(self, goal: Goal, choice: Choice) -> Formulation:
        return formulate(self.problem, goal, self.units.among(choice.units), choice.links)

    def _with_plants_of(self, found: _Found, choice: Choice, formulation: Formulation) -> _Found | None:
        heat = formulation.model.heat
        built = found.built[choice.units][list(heat.unit_built)]
        solution = formulation.program.solve_linear([(heat.unit_built, built)], interior=True)
        return _Found(choice, formulation, solution) if solution else None

    def _branch(self, goal: Goal, incumbent: Incumbent[_Found], absolute_gap: float, clock: Clock) -> None:
        """Hand the whole model to the solver."""
        clock.report("building the whole model")
        choice = everything(self.problem, self.units)
        formulation = self._formulate(goal, choice)
        start = self._with_plants_of(incumbent.best, choice, formulation) if incumbent.best else None
        incumbent.offer(start)
        outcome = incumbent.branch(
            formulation.program,
            start.solution if start else None,
            lambda solution: self._with_plants_of(_Found(choice, formulation, solution), choice, formulation),
            absolute_gap=absolute_gap,
            clock=clock,
        )
        incumbent.raise_bound(outcome.bound)

    def _any_start(self, goal: Goal, *, is_possible: bool) -> _Found:
        """Let the solver find any solution of a model without limits."""
        incumbent = Incumbent[_Found](self.settings.name, lambda _: np.inf)
        if is_possible:
            self._branch(goal, incumbent, np.inf, self.clock)
        if incumbent.best:
            return incumbent.best
        if is_possible and incumbent.bound < np.inf:
            raise InfeasibleError("No result was found in time, and there may be none.\nRaise --time-limit.")
        raise InfeasibleError(
            "No result heats every cell, even without any cap or share.\nCheck each technology's max_kw and "
            "availability and the ground heat, or enable a technology that has no such limit."
        )

    def _start_within_limits(self, goal: Goal, *, is_possible: bool) -> _Found:
        """Get as near to the last limit as the others allow. That gives a start, or the nearest value that works."""
        patient = replace(self, clock=self.clock.with_at_least(max(self.clock.limit_s / 2, 5)))
        if not goal.limits:
            return patient._any_start(goal, is_possible=is_possible)
        *others, limit = goal.limits

        def approach(nearest: Approach[_Found] | None) -> Approach[_Found]:
            self.clock.report(f"looking for the nearest {limit.key}")
            reached, allowed_gap = limit.value, np.inf
            if nearest:
                amount, per = (abs(float(nearest.found.totals @ weights)) for weights in (limit.amount, limit.per))
                reached = nearest.reached
                allowed_gap = max(per / 10 ** (limit.digits + 1), self.settings.gap * amount)
            least = patient.run(Goal(goal.ledger, limit.excess(reached), others), allowed_gap)
            least.check_bound()
            per = max(float(least.found.totals @ limit.per), 1e-9)
            is_proved = least.objective - least.bound <= per / 10**limit.digits
            return Approach(least.found, float(least.found.totals @ limit.amount) / per, is_proved)

        def check(found: _Found) -> _Found | None:
            return self._with_plants_of(found, found.choice, self._formulate(goal, found.choice))

        return start_within(limit, approach, check, most_rounds=_MOST_RATIO_ROUNDS, subject="result")


def _require_heaters(problem: RasterProblem, units: Units) -> None:
    on_site = units.among(~units.is_plant)
    is_served = np.zeros(problem.load_kw.shape, dtype=bool)
    np.logical_or.at(is_served, on_site.cell, on_site.availability > 0)
    cell, period = np.nonzero((problem.load_kw > 0) & ~is_served)
    if len(cell):
        raise InfeasibleError(
            f"No heater is available in {problem.periods['period'].iloc[period[0]]} for the cells "
            f"{listed(problem.cells['cell_id'].iloc[cell[period == period[0]]], 5)}.\n"
            "Raise a technology's availability or max_kw there."
        )
