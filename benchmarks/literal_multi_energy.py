"""The baseline: rivus as Dorfner's thesis prints it, (3.97) to (3.116). It knows none of heatplan's additions."""

import numpy as np

from model.multi_energy.problem import MultiEnergyProblem
from model.solving.array_model import ArrayModel, summed, times, total
from model.solving.arrays import column
from model.solving.solver import Program, gc_paused


@gc_paused()
def literal_program(problem: MultiEnergyProblem) -> Program:
    """Build the model with two binaries per line and step, and each largest capacity as the big M."""
    model = ArrayModel()
    costs = []
    capacity_kw = {}
    for kind, table in {"lines": problem.lines, "hubs": problem.hubs, "plants": problem.plants}.items():
        capacity_kw[kind] = model.declare(f"{kind}_kw", column(table, "max_kw"))
        costs.append(times(column(table, "cost_eur_per_kw") + column(table, "upkeep_eur_per_kw"), capacity_kw[kind]))
        if kind != "hubs":
            built = model.declare(f"{kind}_built", np.ones(len(table)), binary=True)
            model.at_most(f"{kind}_largest", capacity_kw[kind], column(table, "max_kw") * built)
            model.at_least(f"{kind}_least", capacity_kw[kind], times(column(table, "min_kw"), built))
            costs.append(times(column(table, "cost_eur"), built))

    arcs = np.full((2, len(problem.lines), len(problem.steps)), np.inf)
    max_kw, loss_kw, loss_share = (column(problem.lines, key)[:, None] for key in ("max_kw", "loss_kw", "loss_share"))
    inflow_kw, outflow_kw = model.declare("inflow_kw", arcs), model.declare("outflow_kw", arcs)
    used = model.declare("used", arcs, binary=True)
    supply_kw = model.declare("supply_kw", arcs[0])
    model.at_most("edge", supply_kw, ((1 - loss_share) * inflow_kw - outflow_kw - times(loss_kw, used)).sum(axis=0))
    model.at_most("arc_fits", inflow_kw, capacity_kw["lines"][:, None])
    model.at_most("arc_is_used", inflow_kw, max_kw * used)
    model.at_most("one_way", used.sum(axis=0), 1)

    net_kw = {}
    for kind, units in {"hubs": problem.hub_units, "plants": problem.plant_units}.items():
        kw = model.declare(f"{kind}_run", np.full((len(units.table), len(problem.steps)), np.inf))
        model.at_most(f"{kind}_fit", kw, capacity_kw[kind][:, None])
        costs.append(times(np.outer(column(units.table, "running_cost_eur_per_kwh"), problem.hours), kw))
        net_kw[kind] = units.net(kw)
    supplied_kw = summed(problem.demand_kw.shape, (problem.line_commodity, problem.line_edge), supply_kw)
    model.at_least("demand", supplied_kw + net_kw["hubs"], problem.demand_kw)

    source_kw = model.declare("source_kw", problem.source_kw)
    sourced_kw = summed(net_kw["plants"].shape, (problem.source_commodity, problem.source_node), source_kw)
    sent_kw = summed(sourced_kw.shape, (problem.line_commodity, problem.line_ends), inflow_kw - outflow_kw[::-1])
    model.at_least("node", sourced_kw, sent_kw - net_kw["plants"])
    for commodity in np.flatnonzero(np.isfinite(problem.limits)):
        made = total(*(times(problem.hours, kw[commodity]) for kw in net_kw.values()))
        model.at_most(f"limit_{commodity}", made, problem.limits[commodity])
    price = column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity]
    model.minimise(*costs, times(np.outer(price, problem.hours), source_kw))
    return model.compiled()
