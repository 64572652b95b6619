"""Search for a plan's networks: anneal the forest, and try opening and closing its sites."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from model.network.fast_path.rounds import explore
from model.network.fast_path.search import COLD, HOT, WARM
from model.network.fast_path.tree import OUTSIDE
from model.network.fast_path.vertices import steps
from model.network.graph import Customers, NetworkPrices
from model.plan.fast_path.annealing import Draft, typical_vertices
from model.plan.fast_path.forest_costs import ForestCosts
from model.plan.fast_path.subproblem import Forest, Subproblem
from model.solving.arrays import Floats
from model.solving.clock import Clock

# A trial sweeps over this many vertices around its sites, and over those that it has cut off.
_NEARBY_VERTICES = 500
# From a site to its node, its pipe, and the junction at which that ends.
_TAKEOVER_HOPS = 3
_TRIAL_TEMPERATURES = np.array([0.2, 0.1, 0.03])
_TRIAL_GENEROSITY = 1.2
# Among more open sites than this, one makes way for another by itself.
_FEW_SITES = 5

# What a search tries with the sites.
Trials = Literal["open", "close", "both"]


class _Trial(NamedTuple):
    """A site to open, one to close, and a vertex whose branch is cut off to make room."""

    opened: int | None = None
    closed: int | None = None
    cut: int | None = None


class Search:
    """The search on one subproblem."""

    def __init__(self, subproblem: Subproblem, reference: Forest | None) -> None:
        """The search is most exact near the `reference`."""
        self._costs = costs = ForestCosts(subproblem, reference)
        self._typical = g = typical_vertices(costs)
        self._alive = np.flatnonzero(np.diff(g.first)[:-1])
        count = len(g.fixed)
        self._hops: Floats = dijkstra(steps(g, np.ones(count))[:-1, :-1], indices=np.arange(count)[costs.sites])

    @property
    def size(self) -> int:
        """The number of vertices that the reductions have left."""
        return len(self._alive)

    def resumed(self, start: Forest | None) -> Forest:
        """Return the best part of a forest from other prices."""
        draft = self._draft(start)
        draft.prune()
        return draft.finished()

    def anneal(self, start: Forest, *, sweeps: int, random: np.random.Generator, clock: Clock) -> Forest:
        """Overbuild the start, cool it down slowly, and prune it. Return the start if that is no better.

        Overbuilding keeps marginal quarters in the forest until their inner layout is good enough to judge them.
        """
        sweeps = min(sweeps, 2 + self.size // 4)
        draft = self._draft(start)
        draft.regrow(1 + random.uniform(0.1, 0.7), random)
        draft.cool(np.geomspace(HOT, WARM / 2, sweeps), self._alive, random, clock)
        draft.prune()
        draft.regrow(1, random)
        draft.cool(np.geomspace(WARM, COLD, 2 + sweeps // 10), self._alive, random, clock)
        draft.prune()
        return _cheaper(start, draft.finished())

    def try_sites(self, start: Forest, random: np.random.Generator, clock: Clock, trials: Trials = "both") -> Forest:
        """Open or close each site in turn, and keep what pays."""
        best = start
        for site in random.permutation(len(self._hops)).tolist():
            before = best
            for trial in self._trials(before, site):
                is_wanted = trials in ("both", "close" if trial.opened is None else "open")
                if is_wanted and best is before and not clock.is_up():
                    best = _cheaper(best, self._try(trial, before, random, clock))
        return best

    def within_limits(self, start: Forest, random: np.random.Generator, clock: Clock) -> Forest:
        """Let the network model's search find a tree that keeps the limits with the required loads, and grow that."""
        subproblem = self._costs.subproblem
        edge, capacity = subproblem.pipe_costs(start.flow_kw)
        prices = NetworkPrices(edge.clip(0), capacity, subproblem.site, feed=self._costs.price[:, 0])
        graph = replace(subproblem.graph, customers=Customers.none())
        found = explore(graph, prices, allowed_gap=None, seed=int(random.integers(2**31)), clock=clock).best
        if found.cost == np.inf:
            return start
        draft = self._draft(replace(start, parent=found.parent))
        draft.regrow(1, random)
        return _cheaper(start, draft.finished())

    def likely_loads(self, forest: Forest, known_kw: Floats) -> Floats:
        """Return the design, delivered and lost kW (columns) of each site (row): in a forest, or if it were opened.

        A closed site has the design load that is `known_kw` from an earlier forest. Without one it has that of the
        others, unless its own best size is less. A size that it cannot reach would make its plants look too cheap.
        """
        costs = self._costs
        loads_kw = forest.site_loads(costs.graph)
        is_known = known_kw > 0
        usual_kw = np.median(known_kw[is_known]) if is_known.any() else np.inf
        closed_kw = np.where(is_known, known_kw, np.minimum(costs.best_kw, usual_kw))
        return np.where(loads_kw[:, :1] > 0, loads_kw, np.outer(closed_kw, costs.heat.usual_load))

    def likely_flows(self, forest: Forest) -> Floats:
        """Return a forest's flows, and for each other edge what it would carry if it were added."""
        costs = self._costs
        added_kw = np.maximum(self._draft(forest).grow(costs.typical_kw), costs.typical_kw)
        return np.where(forest.supplier >= 0, forest.flow_kw, np.maximum(added_kw, costs.site_pipe_kw))

    def _draft(self, start: Forest | None) -> Draft:
        return Draft(self._costs, self._typical, start)

    def _trials(self, forest: Forest, site: int) -> list[_Trial]:
        """A closed site can join the others, take over where it meets their pipes, or replace the nearest."""
        is_inside = forest.parent[:-1] != OUTSIDE
        first = self._costs.sites.start
        if is_inside[first + site]:
            return [_Trial(closed=site)]
        if np.isfinite(self._hops[site]).sum() == 1:
            return []
        trials = [_Trial(opened=site)]
        hops = np.where(is_inside, self._hops[site], np.inf)
        if hops.min() <= _TAKEOVER_HOPS:
            trials.append(_Trial(opened=site, cut=int(hops.argmin())))
        if 0 < np.isfinite(hops[first:]).sum() <= _FEW_SITES:
            trials.append(_Trial(opened=site, closed=int(hops[first:].argmin())))
        return trials

    def _try(self, trial: _Trial, start: Forest, random: np.random.Generator, clock: Clock) -> Forest:
        draft = self._draft(start)
        if trial.closed is not None:
            draft.close(trial.closed)
        if trial.cut is not None:
            draft.cut(trial.cut)
        hops = self._hops[[site for site in (trial.opened, trial.closed) if site is not None]].min(axis=0)
        nearest = np.argsort(hops, kind="stable")[: min(_NEARBY_VERTICES, np.isfinite(hops).sum())]
        picks = np.union1d(nearest, np.flatnonzero(draft.tree.parent != start.parent))

        draft.take_as_paid(trial.opened)
        draft.regrow(_TRIAL_GENEROSITY, random)
        if trial.cut is not None:
            # The new site has claimed all that was cut off. The others get what it could not keep.
            draft.regrow(_TRIAL_GENEROSITY, random)
        draft.cool(_TRIAL_TEMPERATURES, picks, random, clock)
        draft.regrow(1, random)
        draft.cool(_TRIAL_TEMPERATURES / 10, picks, random, clock)
        draft.take_as_paid(None)
        draft.prune()
        return draft.finished()


def _cheaper(first: Forest, second: Forest) -> Forest:
    return second if second.cost < first.cost else first
