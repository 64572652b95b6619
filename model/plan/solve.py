"""Solve the plan model: start from the relaxation's networks, then let the solver improve and prove."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gisdata.errors import InfeasibleError, listed
from model.accounts import CO2
from model.arrays import Flags
from model.clock import Clock
from model.network.fast_path import compile_kernels
from model.network.feasibility import Names, feasible_layout, require_supply
from model.network.graph import Layout
from model.plan.formulation import Formulation, formulate
from model.plan.on_site import on_site_options
from model.plan.problem import PlanProblem
from model.plan.rates import Goal, annual_rates, least_cost
from model.plan.relaxation import relax
from model.plan.result import PlanResult, read_result
from model.proof import ROUNDING, ending
from model.settings import SolverSettings
from model.solver import Solution, best_of, require_solver

# The time that is kept back to check the networks in the formulation.
_CHECK_S, _CHECK_S_PER_EDGE = 0.5, 2.5e-3
_LOWEST_LIMIT_GAP = 1e-5


@dataclass(frozen=True)
class _Checked:
    """A plan that the formulation has accepted. Its layout is that of the whole problem."""

    layout: Layout
    formulation: Formulation
    solution: Solution


@dataclass(frozen=True)
class _Optimum:
    best: _Checked
    bound: float
    proved: bool
    without_network: _Checked | None


def solve_plan(problem: PlanProblem, settings: SolverSettings, clock: Clock | None = None) -> PlanResult:
    """Return the best plan found before the gap or the time limit is reached.

    There always is one, however short the time, unless a limit cannot be met: that raises `InfeasibleError`.
    """
    require_solver(settings.name)
    require_supply(problem.graph, _names(problem))
    _require_ground(problem)
    clock = clock or Clock(settings.time_limit_s)
    if len(problem.usable_sites):
        clock = compile_kernels(clock)
    optimum = _optimise(problem, least_cost(problem), settings, clock)
    return read_result(
        optimum.best.formulation,
        optimum.best.solution,
        status=ending(optimum.proved, clock),
        lower_bound_eur=optimum.bound,
        on_site_only=(alone.formulation, alone.solution) if (alone := optimum.without_network) else None,
    )


def _optimise(problem: PlanProblem, goal: Goal, settings: SolverSettings, clock: Clock) -> _Optimum:
    graph = problem.graph
    check_s = _CHECK_S + _CHECK_S_PER_EDGE * graph.edge_count
    relaxation = relax(problem, annual_rates(problem), goal, settings, clock.keeping(check_s))
    clock.report("checking the networks in the formulation")
    without_network = _check(problem, goal, [Layout.empty(graph)], clock)
    layouts = relaxation.layouts or ([feasible_layout(graph, _names(problem), clock)] if graph.required.any() else [])
    good_enough = relaxation.bound + settings.gap * max(relaxation.bound, 0)
    best = best_of(
        None if graph.required.any() else without_network, _check(problem, goal, layouts, clock, good_enough)
    )
    if best is None:
        best = _start_within_limits(problem, goal, settings, clock)

    # Without a site nothing is left to decide: the linear program's optimum is the plan's.
    objective = best.solution.objective
    bound = min(relaxation.bound, objective) if len(graph.site_node) and graph.edge_count else objective
    allowed_gap = settings.gap * max(bound, 0)
    if objective - bound > allowed_gap + ROUNDING / 100 * abs(objective) and clock.has(check_s):
        open_edges = (relaxation.least_with_edge <= objective + ROUNDING * abs(objective)) | best.layout.edges
        formulation = _formulate(problem, goal, open_edges, tightened=True)
        outcome = formulation.program.solve_integer(
            formulation.evaluate(best.layout.on(open_edges)),
            solver_name=settings.name,
            known_bound=bound,
            absolute_gap=allowed_gap,
            clock=clock.keeping(check_s / 2),
        )
        if outcome.best and outcome.best.objective < objective:
            # Solving again with whole pipes clears the flows that the solver's tolerances let through.
            layout = formulation.layout(outcome.best)
            if solution := formulation.evaluate(layout):
                best = best_of(best, _Checked(layout.widened(open_edges), formulation, solution)) or best
        bound = min(outcome.bound, best.solution.objective)
    proved = best.solution.objective - bound <= allowed_gap + ROUNDING * abs(objective) + 1e-9
    return _Optimum(best, bound, proved, without_network)


def _formulate(problem: PlanProblem, goal: Goal, edges: Flags, *, tightened: bool) -> Formulation:
    part = problem.restricted(edges)
    return formulate(part, annual_rates(part), goal, tightened=tightened)


def _check(
    problem: PlanProblem, goal: Goal, layouts: Iterable[Layout], clock: Clock, good_enough: float = -np.inf
) -> _Checked | None:
    """Fix the layouts in the formulation, until one is good enough or the time is up, and keep the best.

    Edges on which none of them has a pipe add nothing to it, and are left out.
    """
    distinct = list({layout.pipe_built.tobytes() + layout.site_open.tobytes(): layout for layout in layouts}.values())
    if not distinct:
        return None
    edges = np.any([layout.edges for layout in distinct], axis=0)
    formulation, best = _formulate(problem, goal, edges, tightened=False), None
    for layout in distinct:
        solution = formulation.evaluate(layout.on(edges))
        best = best_of(best, _Checked(layout, formulation, solution) if solution else None)
        if best and (clock.is_up() or best.solution.objective <= good_enough):
            break
    return best


def _start_within_limits(problem: PlanProblem, goal: Goal, settings: SolverSettings, clock: Clock) -> _Checked:
    """Minimise what the last limit restricts, within the others. That gives a start, or the lowest limit."""
    if not goal.limits:
        start = _check(problem, goal, [feasible_layout(problem.graph, _names(problem), clock)], clock)
        assert start is not None, "without regional limits every layout that carries its flow is a plan"
        return start
    *others, (account, limit) = goal.limits.items()
    exact = settings.model_copy(update={"gap": _LOWEST_LIMIT_GAP})
    quiet = replace(clock, report=lambda _: clock.report(f"looking for the lowest {account}"))
    lowest = _optimise(
        problem, Goal(problem.ledger.only(account), dict(others)), exact, quiet.with_at_least(clock.limit_s / 2)
    )
    start = _check(problem, goal, [lowest.best.layout], clock)
    if start is None:
        raise InfeasibleError(_explain(problem, account, limit, lowest))
    return start


def _require_ground(problem: PlanProblem) -> None:
    options = on_site_options(problem)
    lacking_kwh = np.maximum(options.least_ground_kwh() - options.ground_limit_kwh, 0)
    if lacking_kwh.any():
        raise InfeasibleError(
            f"The ground under the cells {listed(problem.patches['cell_id'][lacking_kwh > 0].unique(), 5)} gives "
            f"{lacking_kwh.sum():,.0f} kWh a year too little for ground heat pumps alone.\n"
            "Enable another on-site technology, or set potentials.as_limits=false."
        )


def _names(problem: PlanProblem) -> Names:
    edges = problem.usable_edges
    return Names(
        edges["edge_id"].astype(str) + (" (" + edges["name"] + ")").fillna(""),
        problem.usable_sites["node_id"].astype(str),
    )


def _explain(problem: PlanProblem, account: str, limit: float, lowest: _Optimum) -> str:
    key = "policy.co2_cap_t" if account == CO2 else problem.biomass_limit[0]
    no_wood = "allow an on-site technology that burns no wood"
    free, per_unit, unit, digits, remedy = {
        "policy.co2_cap_t": (0, 1.0, " t a year", 1, "allow cleaner technologies or more biomass"),
        "policy.biomass_share": (0, float(problem.patches["heat_demand_kwh"].sum()), "", 3, no_wood),
        "policy.biomass_import_kwh": (problem.biomass_kwh, 1.0, " kWh a year", 0, no_wood),
    }[key]
    # Rounded up, so that the figure works when it is typed in.
    least = math.ceil((lowest.best.solution.objective - free) / per_unit * 10**digits + 1e-6) / 10**digits
    given = (limit - free) / per_unit
    reach = "The lowest that can be met is" if lowest.proved else "The lowest found within the time limit is"
    floor = "" if lowest.proved else f" None can be below {(lowest.bound - free) / per_unit:.{digits}f}{unit}."
    return (
        f"No plan meets {key} = {given:.10g}. {reach} {least:.{digits}f}{unit}, "
        f"which is {least - given:.{digits}f} more.{floor}\nRaise {key} to that, or {remedy}."
    )
