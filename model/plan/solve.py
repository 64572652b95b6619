"""Solve the plan model: start from the relaxation's networks, then let the solver improve and prove."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gisdata.errors import InfeasibleError
from model.network.feasibility import feasible_layout
from model.network.graph import Layout
from model.plan.checking import check_layout
from model.plan.fast_path.design import Design, find_design, priced
from model.plan.fast_path.proof import Proof
from model.plan.fast_path.warm_up import compile_kernels
from model.plan.feasibility import limit_setting, names_of, require_heating
from model.plan.fit import fits_its_lines, refitted
from model.plan.formulation import CheckedPlan, formulate
from model.plan.network_results import read_networks
from model.plan.outlook import find_outlook
from model.plan.problem import PlanProblem
from model.plan.rates import Goal, Rates, annual_rates, least_cost
from model.plan.result import PlanResult, read_result
from model.plan.site_flows import edges_in_reach
from model.settings import SolverSettings
from model.solving.arrays import Flags
from model.solving.clock import Clock
from model.solving.incumbent import Incumbent, best_of
from model.solving.limits import Approach, start_within
from model.solving.proof import ROUNDING
from model.solving.solver import Solution, require_solver
from model.supply.accounts import POWER_SALES

# The time that is kept back to check the networks in the formulation.
_CHECK_S, _CHECK_S_PER_EDGE, _CHECK_S_PER_BUILDING = 0.5, 1.5e-3, 2e-4
_LOWEST_LIMIT_GAP = 1e-5
# The solver gets through this many edges in seconds.
_FEW_EDGES = 300
# Counting an edge once for each site that can feed it: the solver can beat the fast path up to the first number, and
# beyond the second its model takes gigabytes.
_MOST_EDGES, _HOPELESS_EDGES = 1500, 10_000
# The larger the town, the more idle rounds the fast path gets before the solver takes over.
_EDGES_PER_IDLE_ROUND = 200
# A network that comes this near the blend, as a share of the gap, leaves the others nothing to gain.
_NEAR_BLEND = 0.05
_MOST_FITS, _MOST_CHECKS = 5, 6
_OUTLOOK_SHARE = 0.5


def solve_plan(
    problem: PlanProblem, settings: SolverSettings, clock: Clock | None = None, *, with_outlook: bool = False
) -> PlanResult:
    """Return the best plan found before the gap or the time limit is reached.

    There always is one, however short the time, unless a limit cannot be met: that raises `InfeasibleError`.
    The outlook comes on top of the time limit, and gets half of it at most.
    """
    require_solver(settings.name)
    rates = annual_rates(problem)
    require_heating(problem, rates.on_site)
    clock = clock or Clock(settings.time_limit_s)
    if len(problem.usable_sites):
        clock = compile_kernels(clock)
    incumbent, without_network, design = optimise(rates, least_cost(problem), settings, clock)
    proof = incumbent.proof(clock, revenue_eur=-incumbent.found.accounts[POWER_SALES])
    results = read_networks(incumbent.found)
    outlook = None
    if with_outlook:
        outlook_clock = Clock(_OUTLOOK_SHARE * clock.limit_s, clock.interrupted, clock.report)
        outlook = find_outlook(results, without_network, design, np.random.default_rng(settings.seed), outlook_clock)
    return read_result(results, proof, without_network, outlook)


def optimise(
    rates: Rates, goal: Goal, settings: SolverSettings, clock: Clock
) -> tuple[Incumbent[CheckedPlan], CheckedPlan | None, Design]:
    """Return the best plan with its bound, the best one without any network if that keeps the limits, and the design.

    A plan whose real investments stray from the lines gets lines of its own, and is solved again.
    """
    random = np.random.default_rng(settings.seed)
    design = find_design(rates, goal, random, clock.first(0.4))
    graph = rates.problem.graph
    layouts = [forest.layout(graph) for forest in design.forests]
    clock.report("checking the networks in the formulation")
    without_network = _Optimiser(design, settings, clock).check(Layout.empty(graph))
    for fits_left in reversed(range(_MOST_FITS)):
        optimiser = _Optimiser(design, settings, clock)
        incumbent = optimiser.start(layouts, without_network)
        if fits_its_lines(incumbent.found) or not fits_left:
            optimiser.close_gap(incumbent, layouts, random)
            if fits_its_lines(incumbent.found) or not fits_left:
                break
        design = replace(design, relaxation=design.relaxation.with_lines(refitted(optimiser.rates, incumbent.found)))
        layouts = [incumbent.found.whole_layout]
    return incumbent, without_network, design


@dataclass(frozen=True)
class _Optimiser:
    """Solves the model with a design's lines."""

    design: Design
    settings: SolverSettings
    clock: Clock

    @property
    def rates(self) -> Rates:
        return self.design.relaxation.rates

    @property
    def goal(self) -> Goal:
        return self.design.relaxation.goal

    @property
    def problem(self) -> PlanProblem:
        return self.rates.problem

    def start(self, layouts: list[Layout], without_network: CheckedPlan | None) -> Incumbent[CheckedPlan]:
        """Return the best of these networks, or else any plan."""
        problem, graph, gap = self.problem, self.problem.graph, self.settings.gap
        incumbent = Incumbent[CheckedPlan](self.settings.name, lambda _: gap * max(incumbent.bound, 0))
        if not graph.required.any():
            incumbent.offer(without_network)
        elif not layouts:
            layouts = [feasible_layout(graph, names_of(problem), self.clock)]
        incumbent.offer(self._check_in_turn(layouts))
        if incumbent.best is None:
            incumbent.offer(self._start_within_limits())
        return incumbent

    def close_gap(self, incumbent: Incumbent[CheckedPlan], layouts: list[Layout], random: np.random.Generator) -> None:
        """Search and bound, and leave the rest of the gap to the solver if the town is small enough for it."""
        graph, clock = self.problem.graph, self.clock
        if self.design.relaxation.sites is None:
            # Without a site nothing is left to decide: the linear program's optimum is the plan's.
            incumbent.raise_bound(incumbent.objective)
            return
        proof, better_layouts = self._narrow(incumbent, random)
        layouts = [*layouts, *better_layouts]

        # Where a limit runs out between two villages, the best plan often lies between the networks that were found.
        found_edges = np.any([incumbent.found.whole_layout.edges, *(layout.edges for layout in layouts)], axis=0)
        if self._is_open(incumbent) and len(layouts) > 1 and found_edges.sum() <= min(_FEW_EDGES, graph.edge_count / 2):
            self._branch_on(found_edges, incumbent, clock.first(0.3))
        could_pay = proof.least_with_edge <= incumbent.objective + ROUNDING * abs(incumbent.objective)
        open_edges = could_pay | incumbent.found.whole_layout.edges
        if self._is_open(incumbent) and edges_in_reach(graph)[:, open_edges].sum() <= _HOPELESS_EDGES:
            incumbent.raise_bound(self._branch_on(open_edges, incumbent, clock.keeping(self._check_s / 2)))

    @property
    def _check_s(self) -> float:
        edge_count, building_count = self.problem.graph.edge_count, len(self.problem.buildings)
        return _CHECK_S + _CHECK_S_PER_EDGE * edge_count + _CHECK_S_PER_BUILDING * building_count

    def _is_open(self, incumbent: Incumbent[CheckedPlan]) -> bool:
        return not incumbent.is_proved(ROUNDING / 100) and self.clock.has(self._check_s)

    def _narrow(self, incumbent: Incumbent[CheckedPlan], random: np.random.Generator) -> tuple[Proof, list[Layout]]:
        """Run the fast path, and check the better networks that it finds. Return its last proof and those networks."""
        graph, gap = self.problem.graph, self.settings.gap
        size = edges_in_reach(graph).sum()
        patience = 1 + size // _EDGES_PER_IDLE_ROUND if size <= _MOST_EDGES else np.inf
        clock = self.clock.keeping(self._check_s)
        design = self.design
        proof = Proof(design)
        layouts = []
        for _ in range(_MOST_CHECKS):
            before = incumbent.objective
            better = proof.narrow(before, max(before, 0) * gap / (1 + gap), patience, random, clock)
            if better:
                layouts.append(better.layout(graph))
                incumbent.offer(self.check(layouts[-1]))
            incumbent.raise_bound(proof.bound)
            incumbent.check_bound()
            if not better or clock.is_up():
                break
            if incumbent.objective == before and design.relaxation.has_prices:
                # The forest was better only by breaking a limit, so that limit's price was too low.
                design = priced(design, random, clock, better)
                proof = Proof(design)
            elif not self._is_open(incumbent):
                break
        return proof, layouts

    def check(self, layout: Layout, counted: Flags | None = None) -> CheckedPlan | None:
        """Return the plan with this layout, if one keeps the limits."""
        return check_layout(self.rates, self.goal, layout, counted)

    def _branch_on(self, edges: Flags, incumbent: Incumbent[CheckedPlan], clock: Clock) -> float:
        """Let the solver improve on the best plan within these edges, and return the bound within them."""
        best = incumbent.found
        formulation = formulate(self.rates.restricted(edges), self.goal)

        def check(solution: Solution) -> CheckedPlan | None:
            plan = CheckedPlan(formulation, solution, edges)
            return self.check(plan.whole_layout, plan.counted)

        start = formulation.evaluate(best.whole_layout.on(edges), best.counted)
        gap = incumbent.allowed_gap(best)
        return incumbent.branch(formulation.program, start, check, absolute_gap=gap, clock=clock).bound

    def _check_in_turn(self, layouts: Iterable[Layout]) -> CheckedPlan | None:
        """Check the layouts until one is as good as their blend or the time is up, and keep the best."""
        distinct = {layout.pipe_built.tobytes() + layout.site_open.tobytes(): layout for layout in layouts}
        blend = self.design.objective
        good_enough = blend + _NEAR_BLEND * self.settings.gap * abs(blend)
        best = None
        for layout in distinct.values():
            best = best_of(best, self.check(layout))
            if best and (self.clock.is_up() or best.solution.objective <= good_enough):
                break
        return best

    def _start_within_limits(self) -> CheckedPlan:
        """Minimise what the last limit restricts, within the others. That gives a start, or the lowest limit."""
        problem, clock = self.problem, self.clock
        if not self.goal.limits:
            if start := self.check(feasible_layout(problem.graph, names_of(problem), clock)):
                return start
            raise InfeasibleError(
                "The required network is over 50 km long, and its plants cannot keep the heat planning act's limit on "
                "biomass.\nEnable a plant technology that burns none, or set policy.fossil_fuels=true to lift the rule."
            )
        *others, (account, most) = self.goal.limits.items()
        setting, as_setting = limit_setting(problem, account, most)
        quiet = replace(clock, report=lambda _: clock.report(f"looking for the lowest {account}"))
        least_use = Goal(problem.ledger.only(account), dict(others))
        settings = self.settings.model_copy(update={"gap": _LOWEST_LIMIT_GAP})

        def approach(_: object) -> Approach[CheckedPlan]:
            lowest, *_ = optimise(self.rates, least_use, settings, quiet.with_at_least(clock.limit_s / 2))
            lowest.check_bound()
            # A limit that is met only to the last bit would leave the solver no room for its rounding.
            reached = as_setting(lowest.objective) + 1e-6 / 10**setting.digits
            return Approach(lowest.found, reached, lowest.is_proved(), floor=as_setting(lowest.bound))

        def check(plan: CheckedPlan) -> CheckedPlan | None:
            return self.check(plan.whole_layout) or self.check(plan.whole_layout, plan.counted)

        return start_within(setting, approach, check, most_rounds=1, subject="plan")
