"""The baseline: rivus as the thesis prints it, (3.97) to (3.116). It knows none of heatplan's additions."""

import numpy as np

from model.multi_energy.problem import MultiEnergyProblem
from model.solving.array_model import Sheet, summed, times, total
from model.solving.arrays import column
from model.solving.solver import Program, gc_paused


def literal_program(problem: MultiEnergyProblem) -> Program:
    """Build the model with two binaries per line and step, and each largest capacity as the constant."""
    with gc_paused():
        return _sheet(problem).compiled()


def _sheet(problem: MultiEnergyProblem) -> Sheet:
    sheet, step_count, costs, capacity_kw = Sheet(), len(problem.steps), [], {}
    for kind in ("lines", "hubs", "plants"):
        table = getattr(problem, kind)
        kw = capacity_kw[kind] = sheet.declare(f"{kind}_kw", column(table, "max_kw"))
        costs.append(times(column(table, "cost_eur_per_kw") + column(table, "upkeep_eur_per_kw"), kw))
        if kind != "hubs":
            built = sheet.declare(f"{kind}_built", np.ones(len(table)), binary=True)
            sheet.require(f"{kind}_largest", column(table, "max_kw") * built - kw)
            sheet.require(f"{kind}_least", kw - times(column(table, "min_kw"), built))
            costs.append(times(column(table, "cost_eur"), built))

    arcs = np.full((2, len(problem.lines), step_count), np.inf)
    max_kw, loss_kw, loss_share = (column(problem.lines, key)[:, None] for key in ("max_kw", "loss_kw", "loss_share"))
    inflow_kw, outflow_kw = sheet.declare("inflow_kw", arcs), sheet.declare("outflow_kw", arcs)
    used, supply_kw = sheet.declare("used", arcs, binary=True), sheet.declare("supply_kw", arcs[0])
    sheet.require("edge", ((1 - loss_share) * inflow_kw - outflow_kw - times(loss_kw, used)).sum(axis=0) - supply_kw)
    sheet.require("arc_fits", capacity_kw["lines"][:, None] - inflow_kw)
    sheet.require("arc_is_used", max_kw * used - inflow_kw)
    sheet.require("one_way", 1 - used.sum(axis=0))

    net_kw = {}
    for kind, units, places in (
        ("hubs", problem.hub_units, problem.edges),
        ("plants", problem.plant_units, problem.nodes),
    ):
        kw = sheet.declare(f"{kind}_run", np.full((len(units.table), step_count), np.inf))
        sheet.require(f"{kind}_fit", capacity_kw[kind][:, None] - kw)
        costs.append(times(np.outer(column(units.table, "running_cost_eur_per_kwh"), problem.hours), kw))
        net_kw[kind] = units.net(kw, len(places))
    supplied_kw = summed(problem.demand_kw.shape, (problem.line_commodity, problem.line_edge), supply_kw)
    sheet.require("demand", supplied_kw + net_kw["hubs"] - problem.demand_kw)

    source_kw, shape = sheet.declare("source_kw", problem.source_kw), net_kw["plants"].shape
    arriving_kw = summed(shape, (problem.line_commodity, problem.line_ends), outflow_kw[::-1] - inflow_kw)
    arriving_kw += summed(shape, (problem.source_commodity, problem.source_node), source_kw)
    sheet.require("node", arriving_kw + net_kw["plants"])
    for commodity in np.flatnonzero(np.isfinite(problem.limits)):
        made = total(*(times(problem.hours, kw[commodity]) for kw in net_kw.values()))
        sheet.require(f"limit_{commodity}", np.fromiter([problem.limits[commodity] - made], dtype=object))
    price = column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity]
    sheet.minimise(*costs, times(np.outer(price, problem.hours), source_kw))
    return sheet
