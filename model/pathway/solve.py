"""Solve the pathway model."""

from dataclasses import replace

import numpy as np

from gisdata.errors import InfeasibleError
from model.clock import Clock
from model.pathway.feasibility import cap_findings, least_excess
from model.pathway.formulation import optimum
from model.pathway.problem import PathwayProblem
from model.pathway.result import PathwayResult, read_result
from model.solver import require_solver

# A cap that is raised to the least that can be met gets this much more, for the solver's rounding.
_MARGIN = 1e-6


def solve_pathway(problem: PathwayProblem, solver_name: str = "highs", clock: Clock | None = None) -> PathwayResult:
    """Return what to build in which year, at the least discounted social cost."""
    require_solver(solver_name)
    clock, town = clock or Clock(np.inf), problem.town
    if x := optimum(problem, solver_name, clock):
        return read_result(x, [])
    clock.report("looking for what falls short")
    excess = least_excess(problem, solver_name, clock)
    if findings := cap_findings(problem, excess * ~town.cap_gives_way):
        remedy = "Ease the cap, or let cleaner heat come sooner."
        raise InfeasibleError("\n".join(["No pathway keeps the caps.", *findings, remedy]))
    raised = town.cap + excess + _MARGIN * np.abs(town.cap + excess)
    if x := optimum(replace(problem, town=replace(town, cap=raised)), solver_name, clock):
        return read_result(x, [f"{finding} It was raised." for finding in cap_findings(problem, excess)])
    raise InfeasibleError("There is no pathway: the solver found the limits to be just too tight.\nEase them a little.")
