"""Upper bounds on the flows: the most that can be of use in each place. They replace the big M of Dorfner's thesis.

Surplus may be thrown away, so some optimal supply makes nothing that it does not need. That one keeps all bounds.
"""

from dataclasses import dataclass

import numpy as np

from gisdata.errors import InputError, listed
from model.multi_energy.carriers import carrier_graph, feeding_nodes
from model.multi_energy.problem import MultiEnergyProblem, Units
from model.solving.array_model import summed, times
from model.solving.arrays import Floats, column


@dataclass(frozen=True)
class UpperBounds:
    """In kW, with the steps along the last axis."""

    hub_kw: Floats
    plant_kw: Floats
    own_kw: Floats
    """What each line can take in for its own edge and its own loss."""
    inflow_kw: Floats
    """By end and line: what can enter there."""


def find_upper_bounds(problem: MultiEnergyProblem) -> UpperBounds:
    """Trace the demand back through the hubs, the plants and the lines.

    Each round can only lower the bounds, and carries them one process further along a chain.
    """
    hubs = problem.hub_units
    plants = problem.plant_units
    hub_kw, plant_kw = (np.outer(column(each.table, "max_kw"), np.ones(len(problem.steps))) for each in (hubs, plants))
    rounds = range(len(problem.processes) + 1)
    for _ in rounds:
        draw_kw = problem.demand_kw + hubs.drawn(hub_kw)
        useful_kw = _useful(problem, hubs, draw_kw[:, hubs.place].swapaxes(0, 1)).max(axis=1)
        hub_kw = _following(problem.profile[hubs.process], useful_kw, hub_kw)

    loss_kw = column(problem.lines, "loss_kw")
    loss_share = column(problem.lines, "loss_share")
    all_loss_kw = np.bincount(problem.line_commodity, loss_kw, len(problem.names))[:, None]
    kept_share = np.exp(np.bincount(problem.line_commodity, np.log1p(-loss_share), len(problem.names)))[:, None]
    process_kw = summed((len(problem.processes), len(problem.steps)), plants.process, plant_kw)
    for _ in rounds:
        burnt_kw = times(np.maximum(-problem.ratio, 0), process_kw[:, None]).sum(axis=0)
        needed_kw = (draw_kw.sum(axis=1) + burnt_kw + all_loss_kw) / kept_share
        by_output_kw = _useful(problem, plants, needed_kw[None])
        plant_kw = np.minimum(plant_kw, by_output_kw.max(axis=1))
        # Plants in different places can each run for another of the process's outputs.
        process_kw[plants.process] = np.minimum(process_kw[plants.process], by_output_kw.sum(axis=1))

    processes = np.append(hubs.table["process"], plants.table["process"])
    if endless := set(processes[np.isinf(np.vstack([hub_kw, plant_kw]).max(axis=1))]):
        raise InputError(f"Nothing limits the processes {listed(sorted(endless))}.\nGive each a largest capacity.")
    supply_kw = draw_kw[problem.line_commodity, problem.line_edge]
    inflow_kw = _inflow_kw(problem, supply_kw, plants.drawn(plant_kw))
    most_kw = np.minimum(needed_kw[problem.line_commodity], column(problem.lines, "max_kw")[:, None])
    own_kw = (supply_kw + loss_kw[:, None]) / (1 - loss_share[:, None])
    return UpperBounds(hub_kw, plant_kw, own_kw, np.minimum(inflow_kw, most_kw))


def _useful(problem: MultiEnergyProblem, units: Units, needed_kw: Floats) -> Floats:
    """Return the throughput that meets the need for each output. A unit that pays to run has no such limit."""
    useful_kw = np.divide(needed_kw, units.ratio, out=np.zeros(units.ratio.shape), where=units.ratio > 0)
    useful_kw[problem.pays_to_run(units)] = np.inf
    return useful_kw


def _following(profile: Floats, useful_kw: Floats, most_kw: Floats) -> Floats:
    """A hub that follows a profile is as large as its most useful step asks, and runs at that size in all."""
    size_kw = np.divide(useful_kw, profile, out=np.zeros(profile.shape), where=profile > 0).max(axis=1, keepdims=True)
    size_kw = np.minimum(size_kw, most_kw.max(axis=1, keepdims=True))
    return np.where(np.isnan(profile), np.minimum(useful_kw, most_kw), times(np.nan_to_num(profile), size_kw))


def _inflow_kw(problem: MultiEnergyProblem, supply_kw: Floats, node_draw_kw: Floats) -> Floats:
    """Return, by end, line and step, all that is drawn and lost beyond that end, as the network model finds it."""
    inflow_kw = np.zeros((2, *supply_kw.shape))
    for commodity in problem.carriers:
        own = problem.line_commodity == commodity
        sites = feeding_nodes(problem, commodity)
        for step in range(len(problem.steps)):
            graph = carrier_graph(problem, commodity, sites, supply_kw[:, step], node_draw_kw[commodity, :, step])
            inflow_kw[:, own, step] = graph.max_flow_kw.reshape(2, -1)[:, : own.sum()]
    return inflow_kw
