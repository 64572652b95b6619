"""The lines of one commodity as a graph of the network model, whose bounds and search then apply."""

import numpy as np

from model.multi_energy.problem import MultiEnergyProblem
from model.network.graph import Graph
from model.solving.arrays import Floats, Indices, column


def carrier_graph(
    problem: MultiEnergyProblem, commodity: int, sites: Indices, line_draw_kw: Floats, node_draw_kw: Floats
) -> Graph:
    """Return the commodity's lines, then a required stub at each node where plants draw on it.

    Args:
        commodity: Its position in `problem.names`.
        sites: The nodes at which it can be fed in.
        line_draw_kw: What its edge draws from each line of the problem, also from those of other commodities.
        node_draw_kw: What the plants at each node draw of the commodity.
    """
    own = problem.line_commodity == commodity
    stubs = np.flatnonzero(node_draw_kw > 0)
    design_kw = np.append(line_draw_kw[own], node_draw_kw[stubs])
    return Graph(
        len(problem.nodes) + len(stubs),
        from_node=np.append(problem.line_ends[0, own], stubs),
        to_node=np.append(problem.line_ends[1, own], len(problem.nodes) + np.arange(len(stubs))),
        site_node=sites,
        design_kw=design_kw,
        mean_kw=np.zeros(len(design_kw)),
        loss_kw=np.append(column(problem.lines, "loss_kw")[own], np.zeros(len(stubs))),
        loss_share=np.append(column(problem.lines, "loss_share")[own], np.zeros(len(stubs))),
        max_kw=np.full(len(design_kw), np.inf),
        required=np.append(problem.is_certain[own], np.ones(len(stubs), dtype=bool)),
        site_max_kw=np.full(len(sites), np.inf),
    )


def feeding_nodes(problem: MultiEnergyProblem, commodity: int) -> Indices:
    """Return the nodes that have a source of the commodity, or can have a plant that makes it."""
    plant_nodes = problem.plant_units.place[problem.plant_units.makes[:, commodity]]
    return np.union1d(problem.source_node[problem.source_commodity == commodity], plant_nodes)
