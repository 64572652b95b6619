"""Solve the network model: the fast path first, then the solver on the edges that it could not rule out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gisdata.errors import InfeasibleError
from model.network.fast_path.rounds import compile_kernels, explore
from model.network.fast_path.search import Candidate
from model.network.feasibility import Names, feasible_layout, require_supply
from model.network.formulation import NetworkFormulation, formulate
from model.network.graph import edges_of
from model.network.outages import explore_step, redundant_arcs
from model.network.problem import NetworkProblem, Step
from model.network.result import NetworkResult, read_result
from model.solving.arrays import Flags, Floats
from model.solving.clock import Clock
from model.solving.proof import ROUNDING, checked_bound, ending
from model.solving.solver import Solution, best_of, require_solver

# The time that is kept back, per edge and step, to check the network in the formulation.
_CHECK_S, _CHECK_S_PER_EDGE = 0.3, 1.3e-4
# The search's cost is a little off the formulation's, so it aims a little inside the gap.
_AIM = 0.97
# Beyond this many edges times steps, the whole model takes gigabytes and the solver gets nowhere with it.
_MOST_SOLVER_EDGES = 30_000


@dataclass(frozen=True)
class _Checked:
    """A network that the formulation has accepted, as the arcs of the whole problem that each step uses."""

    arcs: list[Flags]
    formulation: NetworkFormulation
    solution: Solution

    @property
    def edges(self) -> Flags:
        return edges_of(*self.arcs)

    @property
    def cost_eur(self) -> float:
        """The annual cost before revenue."""
        problem = self.formulation.problem
        return self.solution.objective + problem.parameters.heat_price_eur_per_kwh * float(problem.sold_kwh.sum())


def solve_network(problem: NetworkProblem, clock: Clock | None = None) -> NetworkResult:
    """Return the best network found before the gap or the time limit is reached.

    Raise `InfeasibleError` if the required edges cannot be served.
    """
    settings = problem.parameters.solver
    require_solver(settings.name)
    for step in problem.steps:
        require_supply(problem.graph_in(step), _names(problem, step))
    clock = compile_kernels(clock or Clock(settings.time_limit_s))
    check_s = _CHECK_S + _CHECK_S_PER_EDGE * len(problem.edges) * len(problem.steps)

    starts, bound, penalties = _explore(problem, clock.keeping(check_s))
    clock.report("checking the network in the formulation")
    best = best_of(*(_check(problem, arcs) for arcs in starts))
    if best is None:
        # Each step may need other pipes, so this can fail where the whole model still has a solution.
        layouts = [feasible_layout(problem.graph_in(step), _names(problem, step), clock) for step in problem.steps]
        best = _check(problem, [layout.pipe_built for layout in layouts])

    def is_proved(tolerance: float) -> bool:
        return best is not None and best.solution.objective - bound <= (settings.gap + tolerance) * best.cost_eur + 1e-6

    if best is None or (not is_proved(ROUNDING / 100) and clock.has(check_s)):
        open_edges = penalties <= (best.solution.objective - bound + ROUNDING * (abs(bound) + 1) if best else np.inf)
        if best is None or open_edges.sum() * len(problem.steps) <= _MOST_SOLVER_EDGES:
            best, bound = _solve_exactly(problem, best, bound, open_edges, clock.keeping(check_s))
    assert best is not None
    bound = checked_bound(bound, best.solution.objective, turnover=best.solution.turnover)
    return read_result(best.formulation, best.solution, status=ending(is_proved(ROUNDING), clock), bound=bound)


def _explore(problem: NetworkProblem, clock: Clock) -> tuple[list[list[Flags]], float, Floats]:
    """Return networks to start from, a bound, and how far above it any network with each edge lies."""
    graph, prices, settings = problem.graph, problem.prices(), problem.parameters.solver
    nothing = [] if graph.required.any() else [[np.zeros(len(graph.edge), dtype=bool)] * len(problem.steps)]
    cheapest, revenue_eur = (
        problem.prices(cheapest_heat=True),
        problem.parameters.heat_price_eur_per_kwh * problem.sold_kwh,
    )

    def allowed_gap(tree: Candidate) -> float:
        return _AIM * settings.gap * (tree.cost + float(revenue_eur @ tree.layout(graph).edges))

    situations = {None: graph} | {step.out: problem.graph_in(step) for step in problem.steps if step.out is not None}
    if len(situations) == 1:
        found = explore(graph, prices, allowed_gap=allowed_gap, seed=settings.seed, clock=clock, floor=cheapest)
        arcs = [found.best.layout(graph).pipe_built] if found.best.cost < np.inf else None
    else:
        arcs = redundant_arcs(list(situations.values()), prices, seed=settings.seed, clock=clock)
        # The network must work at the peak of every situation, so each gives a bound.
        proofs = (explore_step(each, cheapest, seed=settings.seed, clock=clock) for each in situations.values())
        found = max(proofs, key=lambda proof: proof.bound)
    starts = [[arcs[list(situations).index(step.out)] for step in problem.steps]] if arcs else []
    return starts + nothing, found.bound, found.penalties


def _solve_exactly(
    problem: NetworkProblem, best: _Checked | None, bound: float, open_edges: Flags, clock: Clock
) -> tuple[_Checked, float]:
    """Hand the open edges to the solver. No better network has any other, so its bound holds for all.

    The best network's own edges are among them, so a true bound on that part does not lie above it.
    """
    settings = problem.parameters.solver
    open_edges = open_edges | problem.graph.required | (best.edges if best else False)
    open_arcs = np.tile(open_edges, 2)
    clock.report(f"building the model for {open_edges.sum():,} edges")
    formulation = formulate(problem.restricted(open_edges))
    while True:
        allowed_eur = settings.gap * best.cost_eur if best else 0
        outcome = formulation.program.solve_integer(
            formulation.evaluate([arcs[open_arcs] for arcs in best.arcs]) if best else None,
            solver_name=settings.name,
            known_bound=bound,
            absolute_gap=allowed_eur,
            clock=clock,
        )
        if outcome.best:
            arcs = np.zeros((len(problem.steps), len(open_arcs)), dtype=bool)
            arcs[:, open_arcs] = formulation.arcs(outcome.best)
            best = best_of(best, _check(problem, list(arcs)))
        if best is None:
            cause = (
                "No one set of pipes serves"
                if outcome.finished
                else "Within the time limit no pipes were found that serve"
            )
            raise InfeasibleError(
                f"{cause} the required edges in every step, although each step alone can be served.\n"
                "Raise the limits of pipes and sources or the time limit, or require fewer edges."
            )
        bound = max(bound, outcome.bound)
        # A better network can cost less, and then the same share of its cost is fewer euros.
        if not outcome.finished or settings.gap * best.cost_eur >= min(allowed_eur, best.solution.objective - bound):
            return best, bound


def _check(problem: NetworkProblem, arcs: Sequence[Flags]) -> _Checked | None:
    """Fix a network in the formulation. Edges without a pipe add nothing to it, and are left out."""
    edges = edges_of(*arcs) | problem.graph.required
    formulation = formulate(problem.restricted(edges), tightened=False)
    solution = formulation.evaluate([used[np.tile(edges, 2)] for used in arcs])
    return _Checked(list(arcs), formulation, solution) if solution else None


def _names(problem: NetworkProblem, step: Step) -> Names:
    when = "" if step.out is None else f" during the {step.name}"
    return Names(problem.edges["edge_id"].astype(str), problem.sources["node_id"].astype(str), when)
