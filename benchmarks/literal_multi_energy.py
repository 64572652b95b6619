"""The baseline: rivus as the thesis prints it, (3.97) to (3.116). It knows none of heatplan's additions."""

import numpy as np

from model.multi_energy.problem import MultiEnergyProblem
from model.solving.array_model import ArrayModel, summed, times, total
from model.solving.arrays import column
from model.solving.solver import Program, gc_paused


def literal_program(problem: MultiEnergyProblem) -> Program:
    """Build the model with two binaries per line and step, and each largest capacity as the constant."""
    with gc_paused():
        return _model(problem).compiled()


def _model(problem: MultiEnergyProblem) -> ArrayModel:
    model, step_count, costs, capacity_kw = ArrayModel(), len(problem.steps), [], {}
    for kind in ("lines", "hubs", "plants"):
        table = getattr(problem, kind)
        kw = capacity_kw[kind] = model.declare(f"{kind}_kw", column(table, "max_kw"))
        costs.append(times(column(table, "cost_eur_per_kw") + column(table, "upkeep_eur_per_kw"), kw))
        if kind != "hubs":
            built = model.declare(f"{kind}_built", np.ones(len(table)), binary=True)
            model.require(f"{kind}_largest", column(table, "max_kw") * built - kw)
            model.require(f"{kind}_least", kw - times(column(table, "min_kw"), built))
            costs.append(times(column(table, "cost_eur"), built))

    arcs = np.full((2, len(problem.lines), step_count), np.inf)
    max_kw, loss_kw, loss_share = (column(problem.lines, key)[:, None] for key in ("max_kw", "loss_kw", "loss_share"))
    inflow_kw, outflow_kw = model.declare("inflow_kw", arcs), model.declare("outflow_kw", arcs)
    used, supply_kw = model.declare("used", arcs, binary=True), model.declare("supply_kw", arcs[0])
    model.require("edge", ((1 - loss_share) * inflow_kw - outflow_kw - times(loss_kw, used)).sum(axis=0) - supply_kw)
    model.require("arc_fits", capacity_kw["lines"][:, None] - inflow_kw)
    model.require("arc_is_used", max_kw * used - inflow_kw)
    model.require("one_way", 1 - used.sum(axis=0))

    net_kw = {}
    for kind, units, places in (
        ("hubs", problem.hub_units, problem.edges),
        ("plants", problem.plant_units, problem.nodes),
    ):
        kw = model.declare(f"{kind}_run", np.full((len(units.table), step_count), np.inf))
        model.require(f"{kind}_fit", capacity_kw[kind][:, None] - kw)
        costs.append(times(np.outer(column(units.table, "running_cost_eur_per_kwh"), problem.hours), kw))
        net_kw[kind] = units.net(kw, len(places))
    supplied_kw = summed(problem.demand_kw.shape, (problem.line_commodity, problem.line_edge), supply_kw)
    model.require("demand", supplied_kw + net_kw["hubs"] - problem.demand_kw)

    source_kw, shape = model.declare("source_kw", problem.source_kw), net_kw["plants"].shape
    arriving_kw = summed(shape, (problem.line_commodity, problem.line_ends), outflow_kw[::-1] - inflow_kw)
    arriving_kw += summed(shape, (problem.source_commodity, problem.source_node), source_kw)
    model.require("node", arriving_kw + net_kw["plants"])
    for commodity in np.flatnonzero(np.isfinite(problem.limits)):
        made = total(*(times(problem.hours, kw[commodity]) for kw in net_kw.values()))
        model.require(f"limit_{commodity}", np.fromiter([problem.limits[commodity] - made], dtype=object))
    price = column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity]
    model.minimise(*costs, times(np.outer(price, problem.hours), source_kw))
    return model
