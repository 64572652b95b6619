"""Names for the array types that the optimisers pass around."""

import itertools
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import coo_array, csc_array
from scipy.sparse.csgraph import connected_components

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

HOURS_PER_YEAR = 8760
KG_PER_T = 1000


def column(table: pd.DataFrame, name: str) -> Floats:
    """Return a column of numbers."""
    return table[name].to_numpy(dtype=float)


def positions(keys: "pd.Series[Any] | pd.DataFrame", wanted: "pd.Series[Any] | pd.DataFrame") -> Indices:
    """Return the row of `keys` that equals each of `wanted`, or -1."""
    rows, asked = (
        pd.MultiIndex.from_frame(each) if isinstance(each, pd.DataFrame) else pd.Index(each) for each in (keys, wanted)
    )
    return rows.get_indexer(asked).astype(np.intp)


def members(group_of: Indices, group_count: int) -> list[list[int]]:
    """Return, for each group, the positions at which `group_of` names it."""
    order = np.argsort(group_of, kind="stable")
    bounds = np.searchsorted(group_of[order], np.arange(group_count + 1))
    return [order[start:end].tolist() for start, end in itertools.pairwise(bounds)]


def connected_pieces(from_node: Indices, to_node: Indices, node_count: int) -> Indices:
    """Return the piece in which each node lies, where these edges link the nodes both ways."""
    links = coo_array((np.ones(len(from_node)), (from_node, to_node)), (node_count, node_count))
    return connected_components(links, directed=False)[1].astype(np.intp)


def independent_parts(matrix: csc_array, least_columns: int = 10_000) -> list[tuple[Indices, Indices]]:
    """Split a matrix into rows and columns that share no entry with the rest. Small parts are bundled."""
    row_count, column_count = matrix.shape
    entries = matrix.tocoo()
    graph = csc_array((np.ones(entries.nnz), (entries.row, row_count + entries.col)), (row_count + column_count,) * 2)
    count, component = connected_components(graph, directed=False)
    columns_so_far = np.bincount(component[row_count:], minlength=count).cumsum()
    # Rows without a column go with the first columns.
    bundle = (columns_so_far.clip(columns_so_far[columns_so_far > 0].min()) // least_columns)[component]
    return [
        (np.flatnonzero(bundle[:row_count] == each), np.flatnonzero(bundle[row_count:] == each))
        for each in np.unique(bundle)
    ]
