"""Solve the network model: the fast path first, then the solver on the edges that it could not rule out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gisdata.errors import InfeasibleError
from model.network.fast_path.rounds import Exploration, compile_kernels, explore
from model.network.fast_path.search import Candidate
from model.network.feasibility import Names, feasible_layout, require_supply
from model.network.formulation import NetworkFormulation, formulate
from model.network.graph import Layout, edges_of
from model.network.outages import explore_step, redundant_arcs
from model.network.problem import NetworkProblem, Step
from model.network.result import NetworkResult, read_result
from model.solving.arrays import Flags
from model.solving.clock import Clock
from model.solving.incumbent import Incumbent
from model.solving.proof import ROUNDING
from model.solving.solver import Solution, require_solver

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
    def revenue_eur(self) -> float:
        """The formulation has only the edges that are built."""
        problem = self.formulation.problem
        return problem.parameters.heat_price_eur_per_kwh * float(problem.sold_kwh.sum())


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

    starts, explored = _explore(problem, clock.keeping(check_s))
    incumbent = Incumbent[_Checked](
        settings.name, lambda found: settings.gap * (found.solution.objective + found.revenue_eur), bound=explored.bound
    )
    clock.report("checking the network in the formulation")
    incumbent.offer(*(_check(problem, arcs) for arcs in starts))
    if incumbent.best is None:
        # Each step may need other pipes, so this can fail where the whole model still has a solution.
        layouts = [feasible_layout(problem.graph_in(step), _names(problem, step), clock) for step in problem.steps]
        incumbent.offer(_check(problem, [layout.pipe_built for layout in layouts]))

    open_edges = explored.edges_within(incumbent.objective - explored.bound)
    solver_can_help = clock.has(check_s) and open_edges.sum() * len(problem.steps) <= _MOST_SOLVER_EDGES
    if incumbent.best is None or (solver_can_help and not incumbent.is_proved(ROUNDING / 100)):
        _branch_on(open_edges, problem, incumbent, clock.keeping(check_s))
    best = incumbent.found
    return read_result(best.formulation, best.solution, incumbent.proof(clock, best.revenue_eur))


def _explore(problem: NetworkProblem, clock: Clock) -> tuple[list[list[Flags]], Exploration]:
    """Return networks to start from, and what is proved about all networks."""
    graph, settings = problem.graph, problem.parameters.solver
    prices, cheapest = problem.prices(), problem.prices(cheapest_heat=True)
    revenue_eur = problem.parameters.heat_price_eur_per_kwh * problem.sold_kwh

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
    if not graph.required.any():
        starts.append([Layout.empty(graph).pipe_built] * len(problem.steps))
    return starts, found


def _branch_on(edges: Flags, problem: NetworkProblem, incumbent: Incumbent[_Checked], clock: Clock) -> None:
    """Hand these edges to the solver. No better network has any other, so its bound holds for all.

    The best network's own edges are added, so a true bound on that part does not lie above it.
    """
    edges = edges | problem.graph.required
    if incumbent.best:
        edges |= incumbent.best.edges
    open_arcs = np.tile(edges, 2)
    clock.report(f"building the model for {edges.sum():,} edges")
    formulation = formulate(problem.restricted(edges))

    def check(solution: Solution) -> _Checked | None:
        arcs = np.zeros((len(problem.steps), len(open_arcs)), dtype=bool)
        arcs[:, open_arcs] = formulation.arcs(solution)
        return _check(problem, list(arcs))

    while True:
        best = incumbent.best
        start = formulation.evaluate([arcs[open_arcs] for arcs in best.arcs]) if best else None
        asked_eur = incumbent.allowed_gap(best) if best else 0
        outcome = incumbent.branch(formulation.program, start, check, absolute_gap=asked_eur, clock=clock)
        if incumbent.best is None:
            cause = "Within the time limit no pipes were found that serve"
            raise InfeasibleError(
                f"{'No one set of pipes serves' if outcome.finished else cause} the required edges in every step, "
                "although each step alone can be served.\n"
                "Raise the limits of pipes and sources or the time limit, or require fewer edges."
            )
        incumbent.raise_bound(outcome.bound)
        # A better network can cost less, and then the same share of its cost is fewer euros.
        reached_eur = min(asked_eur, incumbent.objective - incumbent.bound)
        if not outcome.finished or reached_eur <= incumbent.allowed_gap(incumbent.best):
            return


def _check(problem: NetworkProblem, arcs: Sequence[Flags]) -> _Checked | None:
    """Fix a network in the formulation. Edges without a pipe add nothing to it, and are left out."""
    edges = edges_of(*arcs) | problem.graph.required
    formulation = formulate(problem.restricted(edges), tightened=False)
    solution = formulation.evaluate([used[np.tile(edges, 2)] for used in arcs])
    return _Checked(list(arcs), formulation, solution) if solution else None


def _names(problem: NetworkProblem, step: Step) -> Names:
    when = "" if step.out is None else f" during the {step.name}"
    return Names(problem.edges["edge_id"].astype(str), problem.sources["node_id"].astype(str), when)
