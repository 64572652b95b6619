"""A proof can fail: false bounds, other solvers' claims, and solvers that break off."""

from dataclasses import replace

import highspy
import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx  # noqa: PT013

from gisdata.errors import BalanceError, InfeasibleError, SolverError
from model.multi_energy import solve as multi_energy_solve
from model.network import solve as network_solve
from model.raster import solve as raster_solve
from model.solving import solver
from model.solving.clock import Clock
from model.solving.proof import checked_bound
from model.solving.solver import Program
from tests.model.multi_energy import problems as multi_energy
from tests.model.plan.problems import network, plant
from tests.model.raster import problems as raster

FALSE_BOUND = "A self-check failed: the lower bound is"


def one_street():
    """10,000 EUR of pipe and 8,000 of heat earn 20,000."""
    return network_solve.solve_network(network([(0, 1, 100, 200)]))


def one_cell():
    """A plant of the least size costs 2,000 EUR, and its heat 4,000."""
    return raster.solve(raster.HOMES, plants={"works": plant(cost_eur_per_kw=10)}, min_plant_kw=200)


def one_line():
    """The line costs 100 EUR, and its power 2,000."""
    power = {"power": multi_energy.line(price_eur_per_kwh=0.2)}
    return multi_energy.solved(multi_energy.grid(power, [(0, 1, {"power": 10})], [(0, "power", 1e4)]))


def alter(monkeypatch, owner, name, change):
    """Pass what a function returns through `change`."""
    original = getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *arguments, **options: change(original(*arguments, **options)))


def shift_network_bound(monkeypatch, eur):
    alter(monkeypatch, network_solve, "explore", lambda found: replace(found, bound=found.bound + eur))


def shift_raster_bound(monkeypatch, eur):
    alter(monkeypatch, raster_solve, "least_of_pool", lambda pool: replace(pool, objective=pool.objective + eur))


def shift_multi_energy_bound(monkeypatch, eur):
    def shifted(relaxed):
        relaxed.program._offset += eur
        return relaxed

    alter(monkeypatch, multi_energy_solve, "relax", shifted)


MODELS = pytest.mark.parametrize(
    ("solve", "shift_bound", "optimum_eur"),
    [
        (one_street, shift_network_bound, -2000),
        (one_cell, shift_raster_bound, 6000),
        (one_line, shift_multi_energy_bound, 2100),
    ],
)


@MODELS
def test_false_bound_fails_the_run(monkeypatch, solve, shift_bound, optimum_eur):
    shift_bound(monkeypatch, 1)

    with pytest.raises(BalanceError, match=f"{FALSE_BOUND} .* objective {optimum_eur:,.3f}") as failure:
        solve()
    assert failure.value.exit_status == 1


@MODELS
def test_bound_that_rounding_lifts_above_the_objective_is_a_gap_of_zero(monkeypatch, solve, shift_bound, optimum_eur):
    shift_bound(monkeypatch, 1e-4)

    proof = solve().proof

    assert (proof.status, proof.objective_eur, proof.gap) == ("optimal", approx(optimum_eur), 0)


@MODELS
def test_false_bound_of_the_solver_fails_the_run(monkeypatch, solve, shift_bound, optimum_eur):
    shift_bound(monkeypatch, -500)  # so weak that the solver is needed
    assert solve().proof.lower_bound_eur == approx(optimum_eur)

    alter(monkeypatch, Program, "solve_integer", lambda outcome: replace(outcome, bound=outcome.bound + 1))
    with pytest.raises(BalanceError, match=FALSE_BOUND):
        solve()


def test_rounding_grows_with_the_turnover_where_costs_and_revenue_cancel():
    assert checked_bound(0.5, 0, turnover=1e6) == 0
    for false in (2, np.inf, np.nan):
        with pytest.raises(BalanceError, match=FALSE_BOUND):
            checked_bound(false, 0, turnover=1e6)


def boilers(domain=pyo.NonNegativeIntegers, most=10, revenue_eur=0):
    """Boilers of 2 kW cost 100 EUR each and have to cover 5 kW: three whole ones, or two and a half."""
    model = pyo.ConcreteModel()
    model.count = pyo.Var(domain=domain, bounds=(0, most))
    model.covered = pyo.Constraint(expr=2 * model.count >= 5)
    model.cost = pyo.Objective(expr=100 * model.count - revenue_eur)
    return Program(model)


def test_program_without_integers_is_bounded_by_its_own_optimum():
    program = boilers(pyo.Reals, revenue_eur=1000)

    outcome = program.solve_integer(None, known_bound=-np.inf, absolute_gap=0, clock=Clock(60))

    assert (outcome.best.objective, outcome.bound, outcome.finished) == (approx(-750), approx(-750), True)


def test_other_solver_needs_no_time_limit():
    outcome = boilers(pyo.Reals).solve_once(solver_name="appsi_highs", clock=Clock(np.inf), unit=1, interior=False)

    assert outcome.best.objective == approx(250)


def by_other_solver(monkeypatch, change):
    """Solve to a gap of 20 EUR by HiGHS through Pyomo, and change its report. Return the outcome and its options."""
    other, given = pyo.SolverFactory("appsi_highs"), {}
    solve = other.solve

    def changed(model, **arguments):
        given.update(arguments["options"])
        results = solve(model, **arguments)
        change(results)
        return results

    monkeypatch.setattr(other, "solve", changed)
    monkeypatch.setattr(solver, "_other_solver", lambda _: other)
    outcome = boilers().solve_integer(None, solver_name="appsi_highs", known_bound=200, absolute_gap=20, clock=Clock(9))
    return outcome, given


@pytest.mark.parametrize(("stated", "bound"), [(250.0, 250), (None, 200), (-np.inf, 200), (310.0, 310)])
def test_other_solvers_bound_is_what_it_states_and_not_the_gap_that_was_asked_for(monkeypatch, stated, bound):
    outcome, options = by_other_solver(monkeypatch, lambda results: setattr(results.problem, "lower_bound", stated))

    assert (outcome.best.objective, outcome.bound, outcome.finished) == (approx(300), bound, True)
    assert options == {"mip_abs_gap": 20, "mip_rel_gap": 0}


def test_other_solver_without_a_solution_is_infeasible_out_of_time_or_failed(monkeypatch):
    def ending_in(condition):
        def change(results):
            results.solution.clear()
            results.solver.termination_condition = condition

        with monkeypatch.context() as patch:
            outcome, _ = by_other_solver(patch, change)
        return outcome.best, outcome.bound, outcome.finished

    assert ending_in(pyo.TerminationCondition.infeasible) == (None, np.inf, True)
    assert ending_in(pyo.TerminationCondition.maxTimeLimit) == (None, 200, False)
    with pytest.raises(SolverError, match='appsi_highs ended with the status "error"'):
        ending_in(pyo.TerminationCondition.error)


@pytest.fixture
def failing_highs(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: None)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError)


def solve_once(program, clock):
    return program.solve_once(solver_name="highs", clock=clock, unit=1, interior=False)


@pytest.mark.usefixtures("failing_highs")
@pytest.mark.parametrize(
    "solve",
    [
        one_street,
        one_cell,
        one_line,
        lambda: solve_once(boilers(pyo.Reals), Clock(60)),
        lambda: boilers().solve_integer(None, known_bound=0, absolute_gap=0, clock=Clock(60)),
    ],
)
def test_failed_solve_is_an_error_and_not_an_infeasible_problem(solve):
    with pytest.raises(SolverError, match='HiGHS ended with the status "Solve error"') as failure:
        solve()
    assert failure.value.exit_status == 1


@pytest.mark.usefixtures("failing_highs")
def test_linear_program_that_the_clock_ends_has_not_failed():
    outcome = solve_once(boilers(pyo.Reals), Clock(0))

    assert (outcome.best, outcome.finished) == (None, False)
    assert boilers().linear_solver(clock=Clock(0))([]) is None


def test_infeasible_linear_program_has_not_failed():
    outcome = solve_once(boilers(pyo.Reals, most=2), Clock(60))

    assert (outcome.best, outcome.bound, outcome.finished) == (None, np.inf, True)
    assert boilers(most=2).solve_linear() is None


def test_interior_point_method_takes_over_where_the_simplex_fails(monkeypatch):
    run = highspy.Highs.run
    monkeypatch.setattr(highspy.Highs, "run", lambda highs: highs.getOptions().solver == "ipm" and run(highs))

    assert boilers().solve_linear().objective == approx(250)


def test_raster_solve_that_runs_out_of_time_does_not_say_that_no_result_exists(monkeypatch):
    monkeypatch.setattr(raster_solve, "round_plants", lambda *_: None)
    monkeypatch.setattr(Program, "solve_integer", lambda *_, **__: solver.Outcome(None, -np.inf, finished=False))

    with pytest.raises(InfeasibleError, match="No result was found in time"):
        one_cell()
