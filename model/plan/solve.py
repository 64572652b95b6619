"""Solve the plan model: start from the relaxation's networks, then let the solver improve and prove."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

from gisdata.errors import InfeasibleError
from model.clock import Clock
from model.network.graph import Layout
from model.network.kernels import compile_kernels
from model.plan.formulation import Formulation, formulate
from model.plan.problem import PlanProblem
from model.plan.rates import BIOMASS, CO2, Goal, Rates, annual_rates, least_cost, only
from model.plan.relaxation import relax
from model.plan.result import PlanResult, Status, read_result
from model.settings import SolverSettings
from model.solver import Solution, require_solver

# The rest of the time is for building the model, checking the networks in it, and the solver.
_SEARCH_TIME_SHARE = 0.5
_ROUNDING = 1e-9
_LOWEST_LIMIT_GAP = 1e-5


@dataclass(frozen=True)
class _Optimum:
    formulation: Formulation
    best: Solution
    bound: float
    proved: bool
    without_network: Solution | None


def solve_plan(problem: PlanProblem, settings: SolverSettings, clock: Clock | None = None) -> PlanResult:
    """Return the best plan found before the gap or the time limit is reached.

    There always is one, however short the time, unless a limit cannot be met: that raises `InfeasibleError`.
    """
    require_solver(settings.name)
    compile_kernels()
    clock = (clock or Clock(settings.time_limit_s)).restarted()
    optimum = _optimise(problem, annual_rates(problem), least_cost(problem), settings, clock)
    status: Status = "optimal" if optimum.proved else "interrupted" if clock.interrupted() else "time_limit"
    return read_result(
        problem,
        optimum.formulation,
        optimum.best,
        status=status,
        lower_bound_eur=optimum.bound,
        on_site_only_eur=optimum.without_network.objective if optimum.without_network else None,
    )


def _optimise(problem: PlanProblem, rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock) -> _Optimum:
    relaxation = relax(problem, rates, goal, gap=settings.gap, clock=clock.first(_SEARCH_TIME_SHARE))
    clock.report("building the model")
    formulation = formulate(problem, rates, goal)
    without_network = formulation.evaluate(Layout.empty(problem.graph))
    best = _cheapest(formulation, relaxation.layouts, without_network, clock)
    if best is None:
        best = _start_within_limits(problem, rates, goal, formulation, settings, clock)

    # Without a site nothing is left to decide: the linear program's optimum is the plan's.
    bound = min(relaxation.bound, best.objective) if len(problem.usable_sites) else best.objective
    allowed_gap = max(settings.gap * bound, _ROUNDING * abs(best.objective))
    proved = best.objective - bound <= allowed_gap
    if not proved and not clock.is_up():
        outcome = formulation.program.solve_integer(
            best,
            solver_name=settings.name,
            known_bound=bound,
            absolute_gap=allowed_gap,
            clock=clock,
            on_progress=lambda found, proof: clock.report(f"solving, gap {(found - proof) / (abs(found) or 1):.2%}"),
        )
        if outcome.best is not best:
            # Solving again with whole pipes clears the flows that the solver's tolerances let through.
            best = _cheapest(formulation, [formulation.layout(outcome.best)], best, clock) or best
        bound = min(outcome.bound, best.objective)
        proved = best.objective - bound <= allowed_gap + outcome.finished * 1e-6 * abs(best.objective)
    return _Optimum(formulation, best, bound, proved, without_network)


def _cheapest(
    formulation: Formulation, layouts: Iterable[Layout], best: Solution | None, clock: Clock
) -> Solution | None:
    """Check the layouts in the formulation: the first one always, and the others while there is time."""
    distinct = {layout.pipe_built.tobytes() + layout.site_open.tobytes(): layout for layout in layouts}
    for layout in distinct.values():
        found = formulation.evaluate(layout)
        if found and (best is None or found.objective < best.objective):
            best = found
        if best and clock.is_up():
            break
    return best


def _start_within_limits(
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    formulation: Formulation,
    settings: SolverSettings,
    clock: Clock,
) -> Solution:
    """Minimise what the last limit restricts, within the others. That gives a start, or the lowest limit."""
    *others, (account, limit) = goal.limits.items()
    exact = settings.model_copy(update={"gap": _LOWEST_LIMIT_GAP})
    quiet = replace(clock, report=lambda _: clock.report(f"looking for the lowest {account}"))
    lowest = _optimise(problem, rates, Goal(only(account), dict(others)), exact, quiet)
    start = formulation.evaluate(lowest.formulation.layout(lowest.best))
    if start is None:
        raise InfeasibleError(_explain(problem, account, limit, lowest))
    return start


def _explain(problem: PlanProblem, account: str, limit: float, lowest: _Optimum) -> str:
    demand_kwh = float(problem.patches["heat_demand_kwh"].sum())
    key, per_unit, unit, digits, remedy = {
        CO2: ("policy.co2_cap_t", 1.0, " t a year", 1, "allow cleaner technologies or more biomass"),
        BIOMASS: (
            "policy.biomass_share",
            demand_kwh,
            "",
            3,
            "allow an on-site technology that burns no wood",
        ),
    }[account]
    # Rounded up, so that the figure works when it is typed in.
    least = math.ceil(lowest.best.objective / per_unit * 10**digits + 1e-6) / 10**digits
    given = limit / per_unit
    reach = "The lowest that can be met is" if lowest.proved else "The lowest found within the time limit is"
    floor = "" if lowest.proved else f" None can be below {lowest.bound / per_unit:.{digits}f}{unit}."
    return (
        f"No plan meets {key} = {given:.10g}. {reach} {least:.{digits}f}{unit}, "
        f"which is {least - given:.{digits}f} more.{floor}\nRaise {key} to that, or {remedy}."
    )
