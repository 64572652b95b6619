"""Shortest routes along links that are given by their two nodes and their length."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, minimum_spanning_tree

from gisdata.geometry import Flags, Floats, Indices

# To scipy, a link without length is no link.
_LEAST_M = 1e-6


def link_matrix(ends: Indices, length_m: Floats, node_count: int) -> tuple[csr_array, Indices]:
    """Return the lengths between nodes, and which links they are: the shortest of those between the same two."""
    by_length = np.argsort(length_m, kind="stable")
    pairs = np.sort(ends, axis=1).astype(np.int32)
    used = by_length[np.unique(pairs[by_length] @ np.array([node_count, 1]), return_index=True)[1]]
    lengths = np.maximum(length_m[used], _LEAST_M)
    return csr_array((lengths, (pairs[used, 0], pairs[used, 1])), shape=(node_count, node_count)), used


def on_routes(ends: Indices, predecessor: NDArray[np.int32], last_nodes: Indices) -> Flags:
    """Tell the links on the routes that lead to `last_nodes`, by the predecessors that `dijkstra` gave."""
    is_passed = np.zeros(len(predecessor), dtype=bool)
    nodes = last_nodes
    while len(nodes):
        is_passed[nodes] = True
        nodes = predecessor[nodes].astype(np.intp)
        nodes = nodes[(nodes >= 0) & ~is_passed[nodes.clip(0)]]
    first, second = ends.T
    forth = is_passed[second] & (predecessor[second] == first)
    back = is_passed[first] & (predecessor[first] == second)
    return np.asarray(forth | back)


def linking_edges(edges: pd.DataFrame, is_served: Flags) -> Flags:
    """Tell the edges of a short network that links all served ones.

    Each node belongs to the served node nearest to it. An edge between two such regions stands for the route between
    their served nodes, and a minimum spanning tree chooses among these routes.
    """
    is_linking = np.zeros(len(edges), dtype=bool)
    if not is_served.any():
        return is_linking
    ends = edges[["from_node", "to_node"]].to_numpy()
    node_count = ends.max() + 1
    length_m = np.where(is_served, 0, edges["length_m"].to_numpy())
    streets, used = link_matrix(ends, length_m, node_count)
    distance_m, predecessor, region = dijkstra(
        streets, directed=False, indices=np.unique(ends[is_served]), return_predecessors=True, min_only=True
    )
    between = used[region[ends[used, 0]] != region[ends[used, 1]]]
    regions = np.sort(region[ends[between]], axis=1)
    routes, shortest = link_matrix(regions, length_m[between] + distance_m[ends[between]].sum(axis=1), node_count)
    code = np.array([node_count, 1])
    tree = np.sort(np.column_stack(minimum_spanning_tree(routes).nonzero()), axis=1)
    chosen = between[shortest[np.isin(regions[shortest] @ code, tree @ code)]]
    is_linking[used] = on_routes(ends[used], predecessor, ends[chosen].ravel())
    is_linking[chosen] = True
    return is_linking
