"""Solve the pathway model."""

from dataclasses import replace
from typing import Any

import numpy as np

from gisdata.errors import InfeasibleError
from model.pathway.feasibility import cap_findings, least_excess, reachable_shares
from model.pathway.formulation import optimum
from model.pathway.problem import PathwayProblem
from model.pathway.result import PathwayResult, read_result
from model.solving.clock import Clock
from model.solving.solver import require_solver

# A cap that is raised to the least that can be met gets this much more, for the solver's rounding.
_MARGIN = 1e-6


def solve_pathway(problem: PathwayProblem, solver_name: str = "highs", clock: Clock | None = None) -> PathwayResult:
    """Return what to build in which year, at the least discounted social cost.

    A network whose plants cannot keep its share limits comes as near to them as it can.
    """
    require_solver(solver_name)
    clock, town = clock or Clock(np.inf), problem.town
    if x := optimum(problem, solver_name, clock):
        return read_result(x, [])
    clock.report("looking for what falls short")
    if problem.share_limits:
        problem = replace(problem, share_limits=reachable_shares(problem, solver_name, clock))
        if x := optimum(problem, solver_name, clock):
            return read_result(x, [])
    # The caps that give way do so only as far as they must on their own, and not to make room for the others.
    excess = least_excess(_with(problem, cap=np.where(town.cap_gives_way, town.cap, np.inf)), solver_name, clock)
    eased = _with(problem, cap=town.cap + excess + _MARGIN * np.abs(np.where(town.cap_gives_way, town.cap + excess, 0)))
    if excess.any() and (x := optimum(eased, solver_name, clock)):
        return read_result(x, [f"{finding} It was raised." for finding in cap_findings(problem, excess)])
    excess = least_excess(_with(eased, cap_gives_way=~town.cap_gives_way), solver_name, clock)
    if findings := cap_findings(problem, excess):
        raise InfeasibleError("\n".join(["No pathway keeps the caps.", *findings, problem.cap_remedy]))
    raise InfeasibleError("There is no pathway: the solver found the limits to be just too tight.\nEase them a little.")


def _with(problem: PathwayProblem, **changes: Any) -> PathwayProblem:
    return replace(problem, town=replace(problem.town, **changes))
