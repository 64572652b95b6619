"""Solve the plan model: start from the relaxation's networks, then let the solver improve and prove."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gisdata.errors import InfeasibleError
from model.network.fast_path.rounds import compile_kernels
from model.network.feasibility import feasible_layout
from model.network.graph import Layout
from model.plan.fast_path.relaxation import relax
from model.plan.feasibility import names_of, require_heating
from model.plan.formulation import BiomassLimit, Formulation, formulate
from model.plan.networks import separate_networks, without_idle_ends
from model.plan.problem import PlanProblem
from model.plan.rates import Goal, Rates, annual_rates, least_cost
from model.plan.result import PlanResult, read_result
from model.settings import SolverSettings
from model.solving.arrays import Flags
from model.solving.clock import Clock
from model.solving.proof import ROUNDING, checked_bound, ending
from model.solving.solver import Solution, best_of, require_solver
from model.supply.accounts import CO2
from model.supply.heat_act import most_biomass_share

# The time that is kept back to check the networks in the formulation.
_CHECK_S, _CHECK_S_PER_EDGE, _CHECK_S_PER_BUILDING = 0.5, 1.5e-3, 2e-4
_LOWEST_LIMIT_GAP = 1e-5
# The solver gets through this many edges in seconds.
_FEW_EDGES = 300


@dataclass(frozen=True)
class _Checked:
    """A plan that the formulation has accepted. Its layout is that of the whole problem."""

    layout: Layout
    formulation: Formulation
    solution: Solution

    @property
    def counted(self) -> Flags:
        return self.formulation.counted(self.solution)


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
    rates = annual_rates(problem)
    require_heating(problem, rates.on_site)
    clock = clock or Clock(settings.time_limit_s)
    if len(problem.usable_sites):
        clock = compile_kernels(clock)
    optimum = _optimise(problem, rates, least_cost(problem), settings, clock)
    return read_result(
        optimum.best.formulation,
        optimum.best.solution,
        status=ending(optimum.proved, clock),
        lower_bound_eur=optimum.bound,
        on_site_only=(alone.formulation, alone.solution) if (alone := optimum.without_network) else None,
    )


def _optimise(problem: PlanProblem, rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock) -> _Optimum:
    graph = problem.graph
    check_s = _CHECK_S + _CHECK_S_PER_EDGE * graph.edge_count + _CHECK_S_PER_BUILDING * len(problem.buildings)
    relaxation = relax(problem, rates, goal, settings, clock.keeping(check_s))
    clock.report("checking the networks in the formulation")
    without_network = _check(problem, rates, goal, Layout.empty(graph))
    layouts = relaxation.layouts or ([feasible_layout(graph, names_of(problem), clock)] if graph.required.any() else [])
    good_enough = relaxation.bound + settings.gap * max(relaxation.bound, 0)
    best = best_of(
        None if graph.required.any() else without_network,
        _check_in_turn(problem, rates, goal, layouts, clock, good_enough),
    )
    if best is None:
        best = _start_within_limits(problem, rates, goal, settings, clock)

    objective = best.solution.objective
    bound = checked_bound(relaxation.bound, objective, turnover=best.solution.turnover)
    if not (len(graph.site_node) and graph.edge_count):
        # Without a site nothing is left to decide: the linear program's optimum is the plan's.
        bound = objective
    allowed_gap = settings.gap * max(bound, 0)

    def is_open(plan: _Checked) -> bool:
        return plan.solution.objective - bound > allowed_gap + ROUNDING / 100 * abs(objective) and clock.has(check_s)

    # Where a limit runs out between two villages, the best plan often lies between the networks that were found.
    found_edges = np.any([best.layout.edges, *(layout.edges for layout in layouts)], axis=0)
    if is_open(best) and len(layouts) > 1 and found_edges.sum() <= min(_FEW_EDGES, graph.edge_count / 2):
        best, _ = _solve_on(found_edges, problem, rates, goal, best, bound, settings, clock.first(0.3))
    if is_open(best):
        could_pay = relaxation.least_with_edge <= best.solution.objective + ROUNDING * abs(objective)
        open_edges = could_pay | best.layout.edges
        best, bound = _solve_on(open_edges, problem, rates, goal, best, bound, settings, clock.keeping(check_s / 2))
    bound = checked_bound(bound, best.solution.objective, turnover=best.solution.turnover)
    is_proved = best.solution.objective - bound <= allowed_gap + ROUNDING * abs(objective) + 1e-9
    return _Optimum(best, bound, is_proved, without_network)


def _solve_on(
    edges: Flags,
    problem: PlanProblem,
    rates: Rates,
    goal: Goal,
    start: _Checked,
    bound: float,
    settings: SolverSettings,
    clock: Clock,
) -> tuple[_Checked, float]:
    """Let the solver improve on a plan within these edges. Return the best plan, and the bound within them."""
    part = problem.restricted(edges)
    formulation = formulate(part, annual_rates(part, rates.on_site), goal)
    outcome = formulation.program.solve_integer(
        formulation.evaluate(start.layout.on(edges), start.counted),
        solver_name=settings.name,
        known_bound=bound,
        absolute_gap=settings.gap * max(bound, 0),
        clock=clock,
    )
    if outcome.best is None or outcome.best.objective >= start.solution.objective:
        return start, outcome.bound
    # Solving again with whole pipes clears the flows that the solver's tolerances let through.
    layout = formulation.layout(outcome.best).widened(edges)
    found = _check(problem, rates, goal, layout, formulation.counted(outcome.best))
    return best_of(start, found) or start, outcome.bound


def _check_in_turn(
    problem: PlanProblem, rates: Rates, goal: Goal, layouts: Iterable[Layout], clock: Clock, good_enough: float
) -> _Checked | None:
    """Check the layouts until one is good enough or the time is up, and keep the best."""
    distinct = {layout.pipe_built.tobytes() + layout.site_open.tobytes(): layout for layout in layouts}
    best = None
    for layout in distinct.values():
        best = best_of(best, _check(problem, rates, goal, layout))
        if best and (clock.is_up() or best.solution.objective <= good_enough):
            break
    return best


def _check(
    problem: PlanProblem, rates: Rates, goal: Goal, layout: Layout, counted: Flags | None = None
) -> _Checked | None:
    """Fix a layout in the formulation. Edges without a pipe add nothing to it, and are left out."""
    edges = layout.edges
    part, pipes = problem.restricted(edges), layout.on(edges)
    limits = _biomass_limits(part, pipes)
    formulation = formulate(part, annual_rates(part, rates.on_site), goal, tightened=False, biomass_limits=limits)
    solution = formulation.evaluate(pipes, counted)
    if solution is None:
        return None
    checked = _Checked(layout, formulation, solution)
    in_use = without_idle_ends(part.graph, pipes, checked.counted[part.customers])
    if (in_use.pipe_built == pipes.pipe_built).all() and (in_use.site_open == pipes.site_open).all():
        return checked
    if limits:
        # What is left may be other networks, with other limits.
        return best_of(_check(problem, rates, goal, in_use.widened(edges), checked.counted), checked)
    pruned = formulation.evaluate(in_use, checked.counted)
    return best_of(_Checked(in_use.widened(edges), formulation, pruned) if pruned else None, checked)


def _biomass_limits(problem: PlanProblem, layout: Layout) -> list[BiomassLimit]:
    """The limit depends on a network's length, so it holds for each layout that is checked and not for the bound."""
    policy, networks = problem.supply.policy, separate_networks(problem, layout)
    limits = [
        BiomassLimit(
            np.flatnonzero(networks.of_site == number).tolist(), most_biomass_share(policy.target_year, length_m)
        )
        for number, length_m in enumerate(networks.length_m)
    ]
    return [limit for limit in limits if limit.sites and limit.share < 1 and not policy.fossil_fuels]


def _start_within_limits(
    problem: PlanProblem, rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock
) -> _Checked:
    """Minimise what the last limit restricts, within the others. That gives a start, or the lowest limit."""
    if not goal.limits:
        layout = feasible_layout(problem.graph, names_of(problem), clock)
        if start := _check(problem, rates, goal, layout):
            return start
        raise InfeasibleError(
            "The required network is over 50 km long, and its plants cannot keep the heat planning act's limit on "
            "biomass.\nEnable a plant technology that burns none, or set policy.fossil_fuels=true to lift the rule."
        )
    *others, (account, limit) = goal.limits.items()
    exact = settings.model_copy(update={"gap": _LOWEST_LIMIT_GAP})
    quiet = replace(clock, report=lambda _: clock.report(f"looking for the lowest {account}"))
    least_use = Goal(problem.ledger.only(account), dict(others))
    lowest = _optimise(problem, rates, least_use, exact, quiet.with_at_least(clock.limit_s / 2))
    layout = lowest.best.layout
    start = _check(problem, rates, goal, layout) or _check(problem, rates, goal, layout, lowest.best.counted)
    if start is None:
        raise InfeasibleError(_explain(problem, account, limit, lowest))
    return start


def _explain(problem: PlanProblem, account: str, limit: float, lowest: _Optimum) -> str:
    key = "policy.co2_cap_t" if account == CO2 else problem.biomass_limit[0]
    no_wood = "allow an on-site technology that burns no wood"
    free, per_unit, unit, digits, remedy = {
        "policy.co2_cap_t": (0, 1.0, " t a year", 1, "allow cleaner technologies or more biomass"),
        "policy.biomass_share": (0, float(problem.buildings["heat_demand_kwh"].sum()), "", 3, no_wood),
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
