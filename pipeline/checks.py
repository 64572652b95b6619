"""Check on every run that nothing vanishes from stage to stage."""

import math

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from gisdata.errors import failed_check
from gisdata.geometry import Floats

_TOLERANCE = 1e-6


def require_equal(what: str, found: float, expected: float) -> None:
    """Stop the run if two totals differ."""
    if not math.isclose(found, expected, rel_tol=_TOLERANCE, abs_tol=1e-3):
        raise failed_check(f"{what} is {found:,.3f} and should be {expected:,.3f}")


def require_equal_rows(what: str, found: Floats, expected: Floats) -> None:
    """Stop the run if any two entries differ."""
    if not found.size:
        return
    worst = (np.abs(found - expected) - _TOLERANCE * np.abs(expected)).argmax()
    require_equal(what, found.flat[worst], expected.flat[worst])


def require_reachable(pipes: pd.DataFrame, plants: pd.DataFrame) -> None:
    """Stop the run if heat cannot get from a plant to every pipe, following the pipes' directions."""
    root = int(max([0, *pipes["from_node"], *pipes["to_node"], *plants["node_id"]])) + 1
    tail = np.concatenate([pipes["from_node"], np.full(len(plants), root)])
    head = np.concatenate([pipes["to_node"], plants["node_id"]])
    links = csr_array((np.ones(len(tail)), (tail, head)), shape=(root + 1, root + 1))
    unreached = pipes[~pipes["from_node"].isin(breadth_first_order(links, root, return_predecessors=False))]
    if len(unreached):
        raise failed_check(f"no plant reaches the pipes on the edges {unreached['edge_id'].tolist()}")
