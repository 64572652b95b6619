"""Group a street graph into districts."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from model.multi_energy.problem import MultiEnergyProblem
from model.solving.arrays import Floats, Indices, column

_LANDMARKS = 48


def _street_graph(problem: MultiEnergyProblem) -> csr_array:
    """Return the length between neighbouring nodes."""
    length_m = pd.Series(column(problem.edges, "length_m").clip(1e-3)).groupby([*problem.ends]).min()
    ends = tuple(length_m.index.get_level_values(end).to_numpy() for end in (0, 1))
    return csr_array((length_m.to_numpy(), ends), shape=(len(problem.nodes),) * 2)


def cluster_edges(problem: MultiEnergyProblem, count: int) -> list[str]:
    """Return each edge's district, by Ward's method. Only edges that touch are merged.

    An edge is placed by how far it is along the streets from some nodes, so that a river or a railway parts districts.

    Args:
        count: Number of districts. With fewer edges than that, each is a district.
    """
    from sklearn.cluster import AgglomerativeClustering  # slow to import

    ends = problem.ends
    edge = np.arange(len(problem.edges))
    if count >= len(edge):
        return [f"District {number + 1}" for number in edge]
    landmarks = np.random.default_rng(0).permutation(np.unique(ends))[:_LANDMARKS]
    distance_m = dijkstra(_street_graph(problem), directed=False, indices=landmarks)[:, ends].mean(axis=1)
    distance_m = np.minimum(distance_m, distance_m[np.isfinite(distance_m)].max())
    touches = csr_array((np.ones(ends.size), (np.tile(edge, 2), ends.ravel())))
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # it joins separate parts, and says so
        labels = AgglomerativeClustering(count, connectivity=touches @ touches.T).fit_predict(distance_m.T)
    return [f"District {number + 1}" for number in pd.factorize(labels)[0]]


@dataclass(frozen=True)
class Districts:
    """A multi-energy problem whose edges each belong to one of `names`."""

    problem: MultiEnergyProblem
    names: list[str]
    of_edge: Indices

    @cached_property
    def edges(self) -> pd.DataFrame:
        """The problem's edges, each with its `district`."""
        return self.problem.edges.assign(district=np.array(self.names)[self.of_edge])

    @cached_property
    def of_node(self) -> Indices:
        """The district of each node; in a tie, the first: section 4.4.3 of Dorfner's thesis.

        of_node[n] = argmax(number of edges at n in each district)
        """
        votes = np.zeros((len(self.problem.nodes), len(self.names)))
        np.add.at(votes, (self.problem.ends, self.of_edge), 1)
        return np.asarray(votes.argmax(axis=1))

    def total(self, by_edge: Floats) -> Floats:
        """Sum figures that have the edges along their last axis."""
        return np.asarray(by_edge @ (self.of_edge[:, None] == np.arange(len(self.names))))

    def mean_way_m(self, nodes: Indices, districts: tuple[int, int]) -> float:
        """Return how far it is on average from one district through these nodes into the other."""
        to_node_m = dijkstra(_street_graph(self.problem), directed=False, indices=nodes, min_only=True)
        distance_m = to_node_m[self.problem.ends].mean(axis=0)
        reached = [distance_m[(self.of_edge == each) & np.isfinite(distance_m)] for each in districts]
        return sum(float(each.mean()) for each in reached if len(each))
