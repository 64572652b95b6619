"""The course that every mixed-integer model takes: start, check, hand to the solver, and say what is proved.

1. A fast method of the model's own offers starts and raises the bound.
2. Each start is checked: its yes-or-no decisions are fixed in the formulation, which decides the rest and costs it.
3. If the gap is still open, the solver branches from the best start, and what it finds is checked in the same way.
4. The proof compares the best solution with the bound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import numpy as np

from model.solving.clock import Clock
from model.solving.proof import ROUNDING, Proof, checked_bound
from model.solving.solver import Outcome, Program, Solution

_LEAST_GAP = 1e-6


class _HasSolution(Protocol):
    @property
    def solution(self) -> Solution: ...


# A solution that a model's formulation has accepted, with whatever else that model needs to know about it.
Checked = TypeVar("Checked", bound=_HasSolution)


def best_of(*candidates: Checked | None) -> Checked | None:
    """Return the first candidate whose solution has the lowest objective, if there is any."""
    return min(filter(None, candidates), key=lambda candidate: candidate.solution.objective, default=None)


@dataclass
class Incumbent(Generic[Checked]):
    """The best checked solution so far, and the best bound."""

    solver_name: str
    allowed_gap: Callable[[Checked], float]
    """How far above the bound a solution may lie, in the unit of the objective."""
    best: Checked | None = None
    bound: float = -np.inf

    @property
    def found(self) -> Checked:
        """The best solution, once there is one."""
        assert self.best is not None
        return self.best

    @property
    def objective(self) -> float:
        """The best solution's objective, or infinity without one."""
        return self.best.solution.objective if self.best else np.inf

    def offer(self, *candidates: Checked | None) -> None:
        """Keep the best of these if it is better."""
        self.best = best_of(self.best, *candidates)

    def raise_bound(self, bound: float) -> None:
        """Keep a bound on the whole problem if it is higher."""
        self.bound = max(self.bound, bound)

    def tolerance(self, rounding: float = ROUNDING) -> float:
        """Return the allowed gap, plus this share of the turnover for the solver's rounding. It is 0 without a best."""
        if self.best is None:
            return 0.0
        return self.allowed_gap(self.best) + rounding * self.best.solution.turnover + _LEAST_GAP

    def is_proved(self, rounding: float = ROUNDING) -> bool:
        """Tell whether the best solution lies within the gap."""
        return self.best is not None and self.objective - self.bound <= self.tolerance(rounding)

    def branch(
        self,
        program: Program,
        start: Solution | None,
        check: Callable[[Solution], Checked | None],
        *,
        absolute_gap: float,
        clock: Clock,
    ) -> Outcome:
        """Let the solver improve on `start`, and keep what it finds if `check` accepts that.

        Checking solves again with whole pipes and plants, which clears what the solver's tolerances let through.
        The outcome's bound holds for `program`, which may be only a part of the problem, so the caller raises it.
        """
        outcome = program.solve_integer(
            start, solver_name=self.solver_name, known_bound=self.bound, absolute_gap=absolute_gap, clock=clock
        )
        if outcome.best and outcome.best.objective < self.objective:
            self.offer(check(outcome.best))
        return outcome

    def check_bound(self) -> None:
        """Fail the run if the bound lies above the best solution by more than rounding."""
        self.bound = checked_bound(self.bound, self.objective, turnover=self.found.solution.turnover)

    def proof(self, clock: Clock, revenue_eur: float) -> Proof:
        """Check the bound, and say why the solve has ended."""
        self.check_bound()
        if self.is_proved():
            return Proof("optimal", self.objective, self.bound, revenue_eur)
        return Proof("interrupted" if clock.interrupted() else "time_limit", self.objective, self.bound, revenue_eur)
