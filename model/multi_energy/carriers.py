"""The lines of one commodity as a graph of the network model, whose bounds and search then apply."""

import numpy as np

from model.multi_energy.problem import MultiEnergyProblem
from model.network.graph import Graph
from model.solving.arrays import Floats, Indices, column


def carrier_graph(
    problem: MultiEnergyProblem, commodity: int, sites: Indices, line_draw_kw: Floats, node_draw_kw: Floats
) -> Graph:
    """Return the commodity's lines, then a required stub at each node where plants draw on it.

    `line_draw_kw` has an entry for every line of the problem.
    """
    own, node_count = problem.line_commodity == commodity, len(problem.nodes)
    drawing = np.flatnonzero(node_draw_kw > 0)
    none = np.zeros(len(drawing))
    from_node, to_node = problem.line_ends[:, own]
    design_kw = np.append(line_draw_kw[own], node_draw_kw[drawing])
    return Graph(
        node_count + len(drawing),
        from_node=np.append(from_node, drawing),
        to_node=np.append(to_node, node_count + np.arange(len(drawing))),
        site_node=sites,
        design_kw=design_kw,
        mean_kw=0 * design_kw,
        loss_kw=np.append(column(problem.lines, "loss_kw")[own], none),
        loss_share=np.append(column(problem.lines, "loss_share")[own], none),
        max_kw=np.full(len(design_kw), np.inf),
        required=np.append(problem.is_certain[own], none == 0),
        site_max_kw=np.full(len(sites), np.inf),
    )


def bare_graph(problem: MultiEnergyProblem, commodity: int, sites: Indices) -> Graph:
    """Return the commodity's lines without any load."""
    return carrier_graph(problem, commodity, sites, np.zeros(len(problem.lines)), np.zeros(len(problem.nodes)))


def feeding_nodes(problem: MultiEnergyProblem, commodity: int) -> Indices:
    """Return the nodes that have a source of the commodity, or can have a plant that makes it."""
    plants = problem.plant_units
    return np.union1d(
        problem.source_node[problem.source_commodity == commodity], plants.place[plants.makes[:, commodity]]
    )
