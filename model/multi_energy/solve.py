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
from model.solving.incumbent import Incumbent
from model.solving.solver import require_solver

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
    clock = compile_kernels(clock or Clock(settings.time_limit_s))
    incumbent = Incumbent[Supply](
        settings.name, lambda supply: settings.gap * abs(supply.solution.objective + supply.revenue_eur)
    )
    _Optimiser(problem, incumbent, settings.seed, clock).run(start)
    return read_result(incumbent.found.decisions, incumbent.proof(clock, incumbent.found.revenue_eur))


@dataclass(frozen=True)
class _Optimiser:
    problem: MultiEnergyProblem
    incumbent: Incumbent[Supply]
    seed: int
    clock: Clock

    def run(self, start: Flags | None) -> None:
        problem, incumbent, clock = self.problem, self.incumbent, self.clock
        self._relax(np.ones(len(problem.steps), dtype=bool), None)
        if start is not None:
            self._complete(problem.laid(start))
        if self._goes_on():
            self._complete(self._trees(problem))
        took_s = clock.limit_s - clock.seconds_left()
        # First only the hard steps get their transport, and then all do.
        if not problem.is_hard.all() and self._goes_on():
            self._relax(~problem.is_hard, clock if incumbent.best else None)
        if self._goes_on():
            self._relax(np.zeros(len(problem.steps), dtype=bool), clock if incumbent.best else None)
        if incumbent.best is None:
            self._branch(clock.with_at_least(_GRACE_S))
        elif not incumbent.is_proved() and clock.has(min(took_s, _GRACE_S) / 2):
            self._branch(clock.keeping(took_s / 4))
        if incumbent.best is None:
            raise InfeasibleError(
                "No supply was found in time, and there may be none.\nRaise --time-limit, or ease a limit."
            )

    def _relax(self, pooled: Flags, clock: Clock | None) -> None:
        """Raise the bound. If the relaxation has any transport, round the lines that it uses."""
        self.clock.report(f"bounding, with the flows of {(~pooled).sum()} of {len(pooled)} steps")
        relaxed = relax(self.problem, pooled, connected=not pooled.all())
        solution = relaxed.program.linear_solver(interior=True, clock=clock)([])
        if solution is None and self.incumbent.best is None:
            raise explain(self.problem)
        if solution:
            self.incumbent.raise_bound(solution.objective)
        if solution and not pooled.all():
            self._round(relaxed.read(solution), solution.objective)

    def _round(self, x: Decisions, relaxed_eur: float) -> None:
        """Lay every line that the relaxation uses, if that can pay; then trees around those that it nearly builds."""
        self.clock.report("rounding")
        lines = self.problem.lines
        used = used_lines(x)
        unpaid_eur = (lines["cost_eur"] + lines["upkeep_eur"]) @ (used * (1 - x.lines.in_service))
        if self._goes_on() and relaxed_eur + unpaid_eur < self.incumbent.objective:
            self._complete(self.problem.laid(used))
        if self._goes_on():
            self._complete(self._trees(self.problem.laid(used & (x.lines.in_service > _NEARLY_BUILT), False)))

    def _trees(self, problem: MultiEnergyProblem) -> MultiEnergyProblem:
        return lay_trees(problem, seed=self.seed, clock=self.clock.first(_TREE_SHARE))

    def _complete(self, laid: MultiEnergyProblem) -> None:
        self.clock.report("sizing the lines and plants")
        self.incumbent.offer(complete(self.problem, laid, self.clock, must_end=self.incumbent.best is None))

    def _goes_on(self) -> bool:
        return self.incumbent.best is None or not (self.incumbent.is_proved() or self.clock.is_up())

    def _branch(self, clock: Clock) -> None:
        clock.report("building the whole model")
        exact = formulate(self.problem, connected=True)
        best = self.incumbent.best
        outcome = self.incumbent.branch(
            exact.program,
            exact.program.solve_linear(fixings(exact, best.decisions)) if best else None,
            lambda solution: checked(self.problem, exact.read(solution)),
            absolute_gap=self.incumbent.tolerance() / 1.01,
            clock=clock,
        )
        if outcome.best:
            self.incumbent.raise_bound(outcome.bound)
        elif outcome.finished and best is None:
            raise explain(self.problem)
