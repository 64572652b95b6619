"""Solve the multi-energy model: lay trees, bound and round by ever finer relaxations, then call the solver."""

from dataclasses import dataclass

import numpy as np

from gisdata.errors import InfeasibleError
from model.multi_energy.decisions import Decisions
from model.multi_energy.feasibility import explain, require_a_way_to_each_demand
from model.multi_energy.formulation import formulate, relax
from model.multi_energy.problem import MultiEnergyProblem
from model.multi_energy.result import MultiEnergyResult, read_result
from model.multi_energy.rounding import Supply, checked, complete, fixings, used_lines
from model.multi_energy.trees import lay_trees
from model.network.fast_path.rounds import compile_kernels
from model.settings import SolverSettings
from model.solving.arrays import Flags
from model.solving.clock import Clock
from model.solving.proof import ROUNDING, Proof, checked_bound, ending
from model.solving.solver import best_of, require_solver

_TREE_SHARE = 0.25
_NEARLY_BUILT = 0.9
# Without any supply, the search goes on for this long past the time limit.
_GRACE_S = 30


def solve_multi_energy(
    problem: MultiEnergyProblem, settings: SolverSettings, clock: Clock | None = None, start: Flags | None = None
) -> MultiEnergyResult:
    """Return the best supply found before the gap or the time limit is reached. `start` marks lines to try first."""
    require_solver(settings.name)
    require_a_way_to_each_demand(problem)
    problem = problem.with_outages() if problem.rules.outages else problem
    search = _Search(problem, settings, compile_kernels(clock or Clock(settings.time_limit_s)))
    best = search.run(start)
    bound = checked_bound(search.bound, best.solution.objective, turnover=best.solution.turnover)
    proof = Proof(ending(search.is_proved(), search.clock), best.solution.objective, bound, best.revenue_eur)
    return read_result(best.decisions, proof)


@dataclass
class _Search:
    problem: MultiEnergyProblem
    settings: SolverSettings
    clock: Clock
    best: Supply | None = None
    bound: float = -np.inf

    def run(self, start: Flags | None) -> Supply:
        problem, clock = self.problem, self.clock
        self._relax(np.ones(len(problem.steps), dtype=bool), None)
        if start is not None:
            self._complete(problem.laid(start))
        if self._goes_on():
            self._complete(self._trees(problem))
        took_s = clock.limit_s - clock.seconds_left()
        for pooled in np.unique([~problem.is_hard, np.zeros_like(problem.is_hard)], axis=0)[::-1]:
            if self._goes_on():
                self._relax(pooled, clock if self.best else None)
        if self.best is None or (not self.is_proved() and clock.has(min(took_s, _GRACE_S) / 2)):
            self._branch(clock.keeping(took_s / 4) if self.best else clock.with_at_least(_GRACE_S))
        if self.best is None:
            raise InfeasibleError(
                "No supply was found in time, and there may be none.\nRaise --time-limit, or ease a limit."
            )
        return self.best

    def allowed_gap(self) -> float:
        if self.best is None:
            return 0.0
        return (self.settings.gap + ROUNDING) * abs(self.best.solution.objective + self.best.revenue_eur) + 1e-9

    def is_proved(self) -> bool:
        return self.best is not None and self.best.solution.objective - self.bound <= self.allowed_gap()

    def _relax(self, pooled: Flags, clock: Clock | None) -> None:
        """Raise the bound. If the relaxation has any transport, round the lines that it uses."""
        self.clock.report(f"bounding, with the flows of {(~pooled).sum()} of {len(pooled)} steps")
        relaxed = relax(self.problem, pooled, connected=not pooled.all())
        solution = relaxed.program.linear_solver(interior=True, clock=clock)([])
        if solution is None and self.best is None:
            raise explain(self.problem)
        if solution:
            self.bound = max(self.bound, solution.objective)
        if solution and not pooled.all():
            self._round(relaxed.read(solution), solution.objective)

    def _round(self, x: Decisions, relaxed_eur: float) -> None:
        """Lay every line that the relaxation uses, if that can pay; then trees around those that it nearly builds."""
        problem, used, clock = self.problem, used_lines(x), self.clock
        clock.report("rounding")
        unpaid_eur = (problem.lines["cost_eur"] + problem.lines["upkeep_eur"]) @ (used * (1 - x.lines.in_service))
        if self._goes_on() and (self.best is None or relaxed_eur + unpaid_eur < self.best.solution.objective):
            self._complete(problem.laid(used))
        if self._goes_on():
            self._complete(self._trees(problem.laid(used & (x.lines.in_service > _NEARLY_BUILT), False)))

    def _trees(self, problem: MultiEnergyProblem) -> MultiEnergyProblem:
        return lay_trees(problem, seed=self.settings.seed, clock=self.clock.first(_TREE_SHARE))

    def _complete(self, laid: MultiEnergyProblem) -> None:
        self.clock.report("sizing the lines and plants")
        self.best = best_of(self.best, complete(self.problem, laid, self.clock, must_end=self.best is None))

    def _goes_on(self) -> bool:
        return self.best is None or not (self.is_proved() or self.clock.is_up())

    def _branch(self, clock: Clock) -> None:
        clock.report("building the whole model")
        exact = formulate(self.problem, connected=True)
        start = exact.program.solve_linear(fixings(exact, self.best.decisions)) if self.best else None
        outcome = exact.program.solve_integer(
            start,
            solver_name=self.settings.name,
            known_bound=self.bound,
            absolute_gap=self.allowed_gap() / 1.01,
            clock=clock,
        )
        if outcome.best is None and outcome.finished and self.best is None:
            raise explain(self.problem)
        if outcome.best:
            self.bound = max(self.bound, outcome.bound)
        if outcome.best and (self.best is None or outcome.best.objective < self.best.solution.objective):
            self.best = best_of(self.best, checked(self.problem, exact.read(outcome.best)))
