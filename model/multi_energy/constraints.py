"""The constraint families of the multi-energy model: (3.101) to (3.116) of Dorfner's thesis, and valid inequalities.

In the formulas c is a commodity, e an edge, n a node, s a source and t a step; l is a line, h a hub, p a plant, and
a any of these three assets. A flow's first index is the end of the line, 0 or 1. `x` holds the variables.
"""

import numpy as np
import pyomo.environ as pyo

from model.multi_energy.carriers import carrier_graph, feeding_nodes
from model.multi_energy.decisions import Decisions, max_inflow_kw
from model.multi_energy.problem import MultiEnergyProblem
from model.network.constraints import connect_each_pipe
from model.solving.array_model import ArrayModel, Terms, is_variable, summed, times, total
from model.solving.arrays import Flags, Floats, Indices, column, connected_pieces

FORTH, NODE_BALANCE, LIMIT = "forth", "node_balance", "limit"


def serve_demand(model: ArrayModel, x: Decisions, shortfall_kw: Terms | float = 0) -> None:
    """Meet each edge's demand from its lines and hubs, and let no hub feed a line: (3.101) and (3.107).

    supplied_kw[c, e, t] + hub_net_kw[c, e, t] + shortfall_kw[c, e, t] >= demand_kw[c, e, t]
    supply_kw[l, t] >= 0

    `shortfall_kw` is a slack variable that explains why a problem is infeasible, and otherwise 0.
    """
    problem = x.problem
    is_used = problem.has_taker | (problem.peak_kw > 0)
    served_kw = x.supplied_kw + x.hub_net_kw + shortfall_kw
    model.at_least("demand_is_served", served_kw, problem.demand_kw, where=is_used[..., None])
    is_implied = (is_used & ~problem.has_maker)[problem.line_commodity, problem.line_edge]
    model.at_least("line_gives_no_more_than_it_gets", x.supply_kw, 0, where=~is_implied[:, None])


def serve_required_shares(model: ArrayModel, x: Decisions) -> None:
    """Let a hub with a `least_share` meet that share of its edge's demand, as for buildings that must connect.

    ratio[h, c, t] * hub_kw[h, t] >= least_share[h] * demand_kw[c, edge of h, t]
    """
    hubs = x.problem.hub_units
    if "least_share" not in hubs.table:
        return
    hub, commodity = np.nonzero(hubs.makes & (column(hubs.table, "least_share") > 0)[:, None])
    least_kw = column(hubs.table, "least_share")[hub, None] * x.problem.demand_kw[commodity, hubs.place[hub]]
    output_kw = times(hubs.ratio[hub, commodity], x.hub_kw[hub])
    model.at_least("required_share_is_served", output_kw, least_kw, where=least_kw > 0)


def pools(problem: MultiEnergyProblem, pooled: Flags) -> tuple[Indices, Indices, Indices]:
    """Return, by commodity, node and step, the balance in which the node counts.

    In a pooled step, all nodes that the commodity's lines could join share the balance of the first.
    """
    commodity, node, step = np.indices((len(problem.names), len(problem.nodes), len(pooled)))
    for carrier in problem.carriers:
        from_node, to_node = problem.line_ends[:, problem.line_commodity == carrier]
        piece = connected_pieces(from_node, to_node, len(problem.nodes))
        node[carrier][:, pooled] = np.unique(piece, return_index=True)[1][piece, None]
    return commodity, node, step


def balance_nodes(model: ArrayModel, x: Decisions) -> None:
    """Send no more into the lines at a node than its sources and plants give: (3.110), (3.115) and (3.116).

    sourced_kw[c, n, t] + plant_net_kw[c, n, t] >= sent_kw[c, n, t]

    In a pooled step, both sides are summed over the nodes of each of the `pools`.
    """
    pool = pools(x.problem, x.pooled)
    given_kw = summed(x.sent_kw.shape, pool, x.sourced_kw + x.plant_net_kw)
    sent_kw = summed(x.sent_kw.shape, pool, x.sent_kw)
    model.at_least(NODE_BALANCE, given_kw, sent_kw, where=x.problem.is_wanted[:, None, None])


def fit_capacities(model: ArrayModel, x: Decisions) -> None:
    """Run nothing beyond its capacity: (3.103), (3.108) and (3.113).

    inflow_kw[0, l, t] + inflow_kw[1, l, t] <= capacity_kw[l]
    hub_kw[h, t] <= capacity_kw[h]
    plant_kw[p, t] <= capacity_kw[p]

    The thesis limits each end of a line alone. Its relaxation then feeds a line from both, at half the capacity.
    """
    line_kw = x.inflow_kw.sum(axis=0)
    is_free = np.isnan(x.problem.profile[x.problem.hub_units.process])
    model.at_most("lines_fit", line_kw, x.lines.capacity_kw[:, None], where=is_variable(line_kw))
    model.at_most("hubs_fit", x.hub_kw, x.hubs.capacity_kw[:, None], where=is_variable(x.hub_kw) & is_free)
    model.at_most("plants_fit", x.plant_kw, x.plants.capacity_kw[:, None], where=is_variable(x.plant_kw))


def build_whole_units(model: ArrayModel, x: Decisions) -> None:
    """Add capacity only where the fixed cost is paid, and within the allowed sizes: (3.106), (3.109) and (3.114).

    new_kw[a] <= max_new_kw[a] * built[a]
    new_kw[a] >= min_kw[a] * built[a]
    kept_kw[a] + new_kw[a] <= max_kw[a]
    """
    for kind, a in x.assets.items():
        min_kw, max_kw, existing_kw = (column(a.table, key) for key in ("min_kw", "max_kw", "existing_kw"))
        model.at_most(f"{kind}_need_building", a.new_kw, times(a.max_new_kw, a.built), where=is_variable(a.built))
        model.at_least(f"{kind}_least_size", a.new_kw, times(min_kw, a.built), where=min_kw > 0)
        model.at_most(f"{kind}_largest_size", a.kept_kw + a.new_kw, max_kw, where=existing_kw + a.max_new_kw > max_kw)


def use_lines_in_service(model: ArrayModel, x: Decisions) -> None:
    """Let a line that may idle be used only if it is in service.

    in_use[l, t] <= in_service[l]
    """
    in_service = x.lines.in_service[:, None]
    model.at_most("use_needs_line", x.in_use, in_service, where=is_variable(in_service) & x.problem.may_idle)


def flow_one_way(model: ArrayModel, x: Decisions) -> None:
    """Let a line in use be fed at one end: (3.104) and (3.105), with one binary in place of two.

    inflow_kw[0, l, t] <= max_inflow_kw[0, l, t] * forth[l, t]
    inflow_kw[1, l, t] <= max_inflow_kw[1, l, t] * (in_use[l, t] - forth[l, t])
    """
    max_kw = max_inflow_kw(x.bounds, x.pooled)
    forth = model.declare(FORTH, max_kw.min(axis=0) > 0, binary=True) + times(max_kw[1] == 0, x.in_use)
    model.at_most("one_way", x.inflow_kw, times(max_kw, np.array([forth, x.in_use - forth])), where=max_kw > 0)


def flow_in_used_lines(model: ArrayModel, x: Decisions) -> None:
    """Relax `flow_one_way` to rows without directions.

    inflow_kw[0, l, t] + inflow_kw[1, l, t] <= max(max_inflow_kw[:, l, t]) * in_use[l, t]
    """
    max_kw = max_inflow_kw(x.bounds, x.pooled).max(axis=0)
    model.at_most("flow_needs_use", x.inflow_kw.sum(axis=0), times(max_kw, x.in_use), where=is_variable(x.in_use))


def keep_limits(model: ArrayModel, x: Decisions, max_per_year: Floats) -> None:
    """Limit a commodity's net output in a year, with what is emitted elsewhere for the sources: (3.112).

    sum(hours[t] * ratio[h, c, t] * hub_kw[h, t])
    + sum(hours[t] * ratio[p, c, t] * plant_kw[p, t])
    + sum(hours[t] * source_emission[s, c] * source_kw[s, t]) <= max_per_year[c]
    """
    generated = np.zeros(len(max_per_year), dtype=object)
    for commodity in np.flatnonzero(np.isfinite(max_per_year)).tolist():
        generated[commodity] = total(*x.generated(commodity).values())
    model.at_most(LIMIT, generated, max_per_year)


def floor_running_cost(model: ArrayModel, x: Decisions) -> None:
    """Keep the running cost from falling below 0, as the program rivus does.

    sum(running_eur) >= 0
    """
    model.at_least("running_cost_is_not_negative", total(*x.running_eur.values()), 0)


def tie_hubs_to_their_lines(model: ArrayModel, x: Decisions) -> None:
    """Run a hub whose input can only come from a line to the degree that the line is used.

    hub_kw[h, t] <= bounds.hub_kw[h, t] * in_use[l, t]

    The flows imply this for whole lines. It stops the relaxation from serving a street through a sliver of one.
    """
    problem = x.problem
    hubs = problem.hub_units
    hub, commodity = np.nonzero(hubs.takes & ((problem.line_at >= 0) & ~problem.has_maker).T[hubs.place])
    in_use = x.in_use[problem.line_at[commodity, hubs.place[hub]]]
    # The rows of a hub that follows a profile are multiples of one, unless its line may idle.
    repeats = (problem.profile[hubs.process[hub]] < 1) & problem.rules.idle_lines_lose
    is_needed = is_variable(in_use) & ~repeats
    model.at_most("hub_needs_line", x.hub_kw[hub], times(x.bounds.hub_kw[hub], in_use), where=is_needed)


def replace_unused_lines_by_hubs(model: ArrayModel, x: Decisions) -> None:
    """Let the hubs meet an edge's demand for a commodity to the degree that its line is not used.

    hub_net_kw[c, e, t] >= demand_kw[c, e, t] * (1 - in_use[l, t])

    This holds where no hub takes the commodity. The flows imply it for whole lines.
    """
    of_line = x.problem.line_commodity, x.problem.line_edge
    demand_kw = x.problem.demand_kw[of_line]
    is_needed = is_variable(x.in_use) & (demand_kw > 0) & ~x.problem.has_taker[of_line][:, None]
    model.at_least("hubs_stand_in", x.hub_net_kw[of_line], times(demand_kw, 1 - x.in_use), where=is_needed)


def cover_what_small_hubs_leave(model: ArrayModel, x: Decisions) -> None:
    """Without a line l, the hubs that do not need it make up for a hub h that is too small for the demand.

    left_kw[h, c, t] = demand_kw[c, e, t] - ratio[h, c, t] * bounds.hub_kw[h, t]
    supplied_kw[c, e, t] + net output of the other hubs that do not need l >= left_kw[h, c, t] * (1 - in_use[l, t])

    Where a heat network may serve 70% of a street, the relaxation would serve the rest through 30% of a gas pipe.
    Only the hard steps get these rows.
    """
    problem = x.problem
    hubs = problem.hub_units
    demand_kw = problem.demand_kw.swapaxes(0, 1)[hubs.place]
    left_kw = (demand_kw - hubs.ratio * x.bounds.hub_kw[:, None]) * (hubs.ratio > 0) * problem.is_hard
    left_kw[left_kw < 1e-6 * demand_kw] = 0
    for carrier in problem.carriers:
        line = problem.line_at[carrier, hubs.place]
        needs_line = hubs.takes[:, carrier] & ~problem.has_maker[carrier, hubs.place]
        is_choice = (line >= 0) & ~problem.is_certain[line] & np.isin(hubs.place, hubs.place[needs_line])
        h, c, t = np.nonzero(left_kw * (is_choice & ~needs_line)[:, None, None])
        if len(h):
            made_kw = x.supplied_kw + hubs.net(times(~needs_line[:, None] & problem.is_hard, x.hub_kw))
            others_kw = made_kw[c, hubs.place[h], t] - hubs.ratio[h, c, t] * x.hub_kw[h, t]
            model.at_least(f"cover_without_{carrier}", others_kw, left_kw[h, c, t] * (1 - x.in_use[line[h], t]))


def tie_plants_to_their_streets(model: ArrayModel, x: Decisions) -> None:
    """Let a plant serve the edges at its node n only to the degree that it is in service.

    ratio[p, c, t] * plant_kw[p, t] <= near_kw[c, n, t] * in_service[p] + farther_kw[c, n, t]

    `near_kw` is the most that those edges can take, and `farther_kw` what passes through them or other plants there
    take. The flows imply this for whole plants that run for one output. It stops the relaxation from giving each
    street a sliver of a large plant. Only the hard steps get these rows.
    """
    problem = x.problem
    plants = problem.plant_units
    at_ends = problem.line_commodity, problem.line_ends
    near_kw = summed(x.sent_kw.shape, at_ends, np.array([x.bounds.own_kw] * 2))
    passed_kw = times(1 / (1 - column(problem.lines, "loss_share"))[:, None], x.outflow_kw[::-1])
    farther_kw = summed(x.sent_kw.shape, at_ends, passed_kw) + plants.drawn(x.plant_kw)
    feeds = plants.makes & problem.is_wanted
    is_tied = is_variable(x.plants.in_service) & (feeds.sum(axis=1) == 1) & ~problem.pays_to_run(plants)
    p, c = np.nonzero(feeds & is_tied[:, None])
    output_kw = times(plants.ratio[p, c], x.plant_kw[p])
    taken_kw = times(near_kw[c, plants.place[p]], x.plants.in_service[p, None]) + farther_kw[c, plants.place[p]]
    model.at_most("plant_serves_nearby", output_kw, taken_kw, where=problem.is_hard & ~x.pooled)


def connect_lines(model: ArrayModel, x: Decisions) -> None:
    """Have every line in service lead away from a source or a plant, in some direction that holds for the year.

    leads[0, l] + leads[1, l] = in_service[l]
    leads[end, l] <= sum(leads of the other lines into the node at that end) + is_open[node at that end]

    `is_open` is 1 at a source, and elsewhere sums `in_service` of the plants that make the commodity. The second row
    is the network model's. A commodity is left out if one of its required lines may stay unfed.
    """
    problem = x.problem
    must_be_fed = (column(problem.lines, "loss_kw") > 0) & problem.rules.idle_lines_lose
    for commodity in problem.carriers:
        own = problem.line_commodity == commodity
        if problem.lines["required"][own & ~must_be_fed].any():
            continue
        making = problem.plant_units.makes[:, commodity]
        is_open = summed((len(problem.nodes),), problem.plant_units.place[making], x.plants.in_service[making])
        is_open[problem.source_node[problem.source_commodity == commodity]] = 1
        leads = model.declare(f"leads_{commodity}", np.ones((2, own.sum())))
        model.equal(f"leads_one_way_{commodity}", leads.sum(axis=0), x.lines.in_service[own])
        sites = feeding_nodes(problem, commodity)
        block = pyo.Block(concrete=True)
        model.pyomo.add_component(f"carrier_{commodity}", block)
        block.arcs = pyo.RangeSet(0, leads.size - 1)
        block.pipe_built = leads.ravel()
        block.site_open = is_open[sites]
        connect_each_pipe(block, carrier_graph(problem, commodity, sites, np.zeros(len(own)), np.zeros(len(is_open))))
