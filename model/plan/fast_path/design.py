"""Find a plan's networks at the real costs of pipes and plants, and the lines that fit them.

Each round searches at the regional prices of the last forest, and fits the lines to what it has found.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from model.network.hydraulics import Flows
from model.network.pipe_costs import PipeCurve
from model.plan.cost_lines import CostLines, real_pipe_curve, real_pipe_investments, with_real_pipes, with_real_plants
from model.plan.fast_path.heat_prices import SitePricing
from model.plan.fast_path.master import Master, gain_of
from model.plan.fast_path.pricing import price_region
from model.plan.fast_path.relaxation import Column, Relaxation, counted_by
from model.plan.fast_path.search import Search, Trials
from model.plan.fast_path.subproblem import Forest
from model.plan.rates import Goal, Rates
from model.solving.arrays import Floats
from model.solving.clock import Clock

_MOST_ROUNDS, _MOST_PRICINGS = 14, 20
_CONVERGED = 2e-4
_SWEEPS = 12
# Sites are tried this often: once the prices have settled, or at the latest in these rounds.
_ROUNDS_WITH_TRIALS, _LATEST_TRIALS = 2, (4, 9)
# Trials are quick enough for every round with this many edges times sites, and for every pricing with this many sites.
_TINY, _FEW_SITES = 200, 8


@dataclass(frozen=True)
class Design:
    """The relaxation with the fitted lines, and forests that are good at its prices, the best first."""

    relaxation: Relaxation
    forests: list[Forest]
    loads_kw: Floats
    """The design, delivered and lost kW (columns) that each site (row) has, or would best have if it were open."""
    objective: float
    """Of the best blend of the forests that keeps the limits."""
    columns: list[Column] = field(default_factory=list)
    """The plans from which its prices come."""


def find_design(rates: Rates, goal: Goal, random: np.random.Generator, clock: Clock) -> Design:
    """Search and fit until that gains nothing, and then price the limits for the best fit."""
    problem, graph = rates.problem, rates.problem.graph
    sites = SitePricing(rates) if len(graph.site_node) and graph.edge_count else None
    relaxation = Relaxation(rates, goal, price_region(problem, goal, np.zeros(len(goal.limits))), sites)
    if sites is None:
        return Design(relaxation, [], np.zeros((0, 3)), np.inf)

    start = Design(relaxation, [], sites.likely_loads(), np.inf)
    rounds = _Rounds(start, random, clock, np.full(len(start.loads_kw), np.nan))
    is_tiny = graph.edge_count * len(graph.site_node) <= _TINY
    trials_left, is_settled = _ROUNDS_WITH_TRIALS, False
    for number in range(_MOST_ROUNDS):
        clock.report(f"laying out the networks, round {number + 1}")
        with_trials = is_tiny or (trials_left > 0 and (is_settled or number in _LATEST_TRIALS))
        if with_trials and not is_tiny:
            rounds.go_back_to_the_best()
            trials_left -= 1
        is_settled = rounds.play(number, "both" if with_trials else None)
        if clock.is_up() or (is_settled and (with_trials or not trials_left)):
            break
    return priced(replace(rounds.best, columns=rounds.columns), random, clock) if rounds.columns else rounds.best


def redesign(start: Design, rounds: Sequence[Trials | None], random: np.random.Generator, clock: Clock) -> Design:
    """Search and fit for a few rounds, each with its trials, from a design that was made at other costs."""
    is_used = np.isin(np.arange(len(start.loads_kw)), start.forests[0].supplier)
    known_kw = np.where(is_used, start.loads_kw[:, 0], np.nan)
    search = _Rounds(replace(start, objective=np.inf), random, clock, known_kw)
    for played, trials in enumerate(rounds):
        is_settled = search.play(search.first_real_round + played, trials)
        if clock.is_up() or (is_settled and not any(rounds[played + 1 :])):
            break
    return search.best


class _Rounds:
    """What the rounds of search and fit have found so far."""

    def __init__(self, start: Design, random: np.random.Generator, clock: Clock, known_kw: Floats) -> None:
        """`known_kw` is the design load that each site has had in a forest, or NaN."""
        problem = start.relaxation.rates.problem
        self.best = self._last = start
        self.columns: list[Column] = []
        self._at_real_cost: list[Column] = []
        self._known_kw = known_kw
        self._pipe_curve = real_pipe_curve(problem)
        # The first round takes plants at their reference sizes, so that none is ruled out for having started small.
        self._has_plant_curves = any(plant.cost_exponent < 1 for plant in problem.unit_technologies)
        self.first_real_round = 1 if self._has_plant_curves else 0
        self._graph, self._random, self._clock = problem.graph, random, clock

    def go_back_to_the_best(self) -> None:
        """Let the next round start from the best design, at the latest prices."""
        self._last = replace(self.best, relaxation=replace(self.best.relaxation, prices=self._last.relaxation.prices))

    def play(self, number: int, trials: Trials | None) -> bool:
        """Search, fit, and price the limits anew. Tell whether there was nothing to gain at the last prices."""
        relaxation = self._last.relaxation
        search, forest = _search(self._last, self._pipe_curve, trials, self._random, self._clock)
        if forest.cost == np.inf:
            return True
        found = self._fitted(search, forest, with_plants=self._has_plant_curves and number > 0)
        if found.objective < self.best.objective or number <= self.first_real_round:
            self.best = found
        self.columns += found.columns
        tried = [_at_real_cost(column, found.relaxation.rates) for column in found.columns]
        gain = gain_of(tried, self._at_real_cost, relaxation)
        self._at_real_cost += tried
        self._last = replace(found, relaxation=Master(found.relaxation, self._at_real_cost).relaxation)
        return number > self.first_real_round and gain <= _CONVERGED

    def _fitted(self, search: Search, forest: Forest, *, with_plants: bool) -> Design:
        """Give a forest the heaters and plants that keep the limits, and fit the lines to its pipes and plants."""
        relaxation = self._last.relaxation
        problem = relaxation.rates.problem
        is_open = np.isin(np.arange(len(self._known_kw)), forest.supplier)
        self._known_kw = np.where(is_open, forest.site_loads(self._graph)[:, 0], self._known_kw)
        loads_kw = search.likely_loads(forest, self._known_kw)
        if self._pipe_curve and is_open.any():
            relaxation = relaxation.with_lines(_fit_pipes(relaxation.rates, self._pipe_curve, forest, search))
        master = Master(relaxation)
        master.add(forest, self._clock)
        if with_plants and relaxation.sites:
            likely = relaxation.sites.cheapest_mix(relaxation.rates, master.relaxation.weights, loads_kw)
            capacity_kw = np.where(is_open[problem.unit_site], master.capacity_kw, likely.capacity_kw)
            lines = with_real_plants(relaxation.rates.lines, problem, capacity_kw)
            master = Master(master.relaxation.with_lines(lines), master.columns)
            master.add(forest, self._clock)
        return Design(master.relaxation, [forest], loads_kw, master.objective, master.columns)


def _search(
    last: Design, pipe_curve: PipeCurve | None, trials: Trials | None, random: np.random.Generator, clock: Clock
) -> tuple[Search, Forest]:
    start = next(iter(last.forests), None)
    search = Search(last.relaxation.subproblem(last.loads_kw, pipe_curve), start)
    forest = search.anneal(search.resumed(start), sweeps=_SWEEPS, random=random, clock=clock)
    if trials:
        forest = search.try_sites(forest, random, clock, trials)
    return search, forest if forest.fits else search.within_limits(forest, random, clock)


def _fit_pipes(rates: Rates, curve: PipeCurve, forest: Forest, search: Search) -> CostLines:
    """Give a forest's pipes their real costs, and each other edge the line around the flow that it would get."""
    graph = rates.problem.graph
    pipe_eur, pipe_eur_per_kw = curve.line_at(search.likely_flows(forest))
    layout = forest.layout(graph)
    inflow_kw = forest.flow_kw[graph.edge] * layout.pipe_built
    outflow_kw = (inflow_kw - graph.serving(forest.served).draw_kw[graph.edge]).clip(0)
    flows = Flows(layout.pipe_built, inflow_kw, outflow_kw, forest.site_loads(graph)[:, 0])
    real_eur = real_pipe_investments(rates.problem, counted_by(forest, rates), flows)
    lines = replace(rates.lines, pipe_eur=pipe_eur, pipe_eur_per_kw=pipe_eur_per_kw)
    return with_real_pipes(lines, curve, forest.flow_kw, layout.edges, real_eur)


def _at_real_cost(column: Column, rates: Rates) -> Column:
    """Return a plan whose cost no longer follows the lines. Those of its pipes have just been fitted to it."""
    lines = with_real_plants(rates.lines, rates.problem, column.capacity_kw)
    return replace(column, forest=None, other_accounts=column.accounts(replace(rates, lines=lines)))


def priced(design: Design, random: np.random.Generator, clock: Clock, rival: Forest | None = None) -> Design:
    """Find the limits' best prices for a design's lines. At those, other forests may blend with its own.

    The `rival` is a forest that beats the design's at its present prices.
    """
    if not design.relaxation.has_prices:
        return design
    master = Master(design.relaxation, design.columns)
    if rival:
        master.add(rival, clock)
    trials: Trials | None = "both" if len(design.loads_kw) <= _FEW_SITES else None
    for number in range(_MOST_PRICINGS):
        if clock.is_up():
            break
        clock.report(f"pricing the limits, round {number + 1}")
        _, forest = _search(replace(design, relaxation=master.relaxation), None, trials, random, clock)
        if forest.cost == np.inf or master.add(forest, clock) <= _CONVERGED:
            break
    own = design.forests[:1]
    others = [forest for forest in master.forests if all(forest is not each for each in own)]
    return Design(master.relaxation, own + others, design.loads_kw, master.objective, master.columns)
