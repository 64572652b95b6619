"""Solve the pathway model."""

from dataclasses import replace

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

    A network whose plants cannot keep its share limits comes as near to them as it can. Soft caps are raised as far
    as they must be on their own, and not to make room for the other caps.

    Args:
        problem: The town, with capacities in kW, energy in kWh and money in EUR.
        solver_name: A solver that Pyomo knows.
        clock: The time limit and the progress display. Without one there is no limit.

    Raises:
        InfeasibleError: A demand or a cap that is not soft cannot be met, or the time ran out.
    """
    require_solver(solver_name)
    clock = clock or Clock(np.inf)
    if x := optimum(problem, solver_name, clock):
        return read_result(x, [])
    clock.report("looking for what falls short")
    if problem.share_limits:
        problem = replace(problem, share_limits=reachable_shares(problem, problem.share_limits, solver_name, clock))
        if x := optimum(problem, solver_name, clock):
            return read_result(x, [])
    cap = problem.town.cap
    is_soft = problem.town.cap_is_soft
    excess = least_excess(problem.with_town(cap=np.where(is_soft, cap, np.inf)), solver_name, clock)
    relaxed = problem.with_town(cap=cap + excess + _MARGIN * np.abs(np.where(is_soft, cap + excess, 0)))
    if excess.any() and (x := optimum(relaxed, solver_name, clock)):
        return read_result(x, [f"{finding} It was raised." for finding in cap_findings(problem, excess)])
    excess = least_excess(relaxed.with_town(cap_is_soft=~is_soft), solver_name, clock)
    if findings := cap_findings(problem, excess):
        raise InfeasibleError("\n".join(["No pathway keeps the caps.", *findings, problem.cap_remedy]))
    raise InfeasibleError("There is no pathway: the solver found the limits to be just too tight.\nEase them a little.")
