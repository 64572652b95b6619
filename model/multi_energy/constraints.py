"""The constraint families of the multi-energy model: thesis (3.101) to (3.116), and rows that tighten them."""

import numpy as np
import pyomo.environ as pyo

from model.multi_energy.carriers import bare_graph, feeding_nodes
from model.multi_energy.decisions import RUNNING, Assets, Decisions
from model.multi_energy.problem import HUBS, LINES, PLANTS, MultiEnergyProblem
from model.multi_energy.upper_bounds import Ceilings
from model.network.constraints import connect_each_pipe
from model.solving.array_model import ArrayModel, Terms, is_variable, summed, times, total
from model.solving.arrays import Flags, Floats, Indices, column

FORTH, NODE_BALANCE, LIMIT = "forth", "node_balance", "limit"


def serve_demand(model: ArrayModel, x: Decisions, shortfall_kw: Terms | float = 0) -> None:
    """Meet each edge's demand from its lines and hubs. A hub cannot feed a line: thesis (3.101) and (3.107).

    supply_kw + hub output - hub input >= demand_kw
    supply_kw >= 0
    """
    problem, hubs = x.problem, x.problem.hub_units
    is_taken = summed(problem.peak_kw.T.shape, hubs.place, hubs.takes).T | (problem.peak_kw > 0)
    model.require("demand_is_served", x.edge_surplus_kw + shortfall_kw, where=is_taken[..., None])
    is_implied = (is_taken & ~problem.has_maker)[problem.line_commodity, problem.line_edge]
    model.require("line_gives_no_more_than_it_gets", x.supply_kw, where=~is_implied[:, None])


def serve_required_shares(model: ArrayModel, x: Decisions) -> None:
    """Let a hub with a `least_share` meet that share of its edge's demand, as for buildings that must connect.

    hub output >= least_share * demand_kw
    """
    problem, hubs = x.problem, x.problem.hub_units
    if "least_share" not in hubs.table:
        return
    hub, commodity = np.nonzero(hubs.makes & (column(hubs.table, "least_share") > 0)[:, None])
    least_kw = column(hubs.table, "least_share")[hub, None] * problem.demand_kw[commodity, hubs.place[hub]]
    output_kw = times(hubs.ratio[hub, commodity], x.hub_kw[hub])
    model.require("required_share_is_served", output_kw - least_kw, where=least_kw > 0)


def pools(problem: MultiEnergyProblem, pooled: Flags) -> tuple[Indices, Indices, Indices]:
    """Return, by commodity, node and step, the balance in which the node counts.

    In a pooled step, all nodes that the commodity's lines could join share the balance of the first.
    """
    commodity, node, step = np.indices((len(problem.names), len(problem.nodes), len(pooled)))
    for carrier in problem.carriers:
        piece = bare_graph(problem, carrier, node[0, :0, 0]).piece
        node[carrier][:, pooled] = np.unique(piece, return_index=True)[1][piece, None]
    return commodity, node, step


def balance_nodes(model: ArrayModel, x: Decisions, pooled: Flags) -> None:
    """Let no more leave a node than arrives or is made there: thesis (3.110), (3.115) and (3.116).

    source_kw + outflow_kw - inflow_kw + plant output - plant input >= 0
    """
    problem, surplus_kw = x.problem, x.node_surplus_kw()
    model.require(
        NODE_BALANCE,
        summed(surplus_kw.shape, pools(problem, pooled), surplus_kw),
        where=problem.is_wanted[:, None, None],
    )


def fit_capacities(model: ArrayModel, x: Decisions) -> None:
    """Run nothing beyond its capacity: thesis (3.103), (3.108) and (3.113).

    inflow_kw at one end + inflow_kw at the other <= capacity_kw

    The thesis limits each end alone. Its relaxation then feeds a line from both, at half the capacity.
    """
    is_free = np.isnan(x.problem.profile[x.problem.hub_units.process])
    for name, assets, kw, wanted in (
        (LINES, x.lines, x.inflow_kw.sum(axis=0), True),
        (HUBS, x.hubs, x.hub_kw, is_free),
        (PLANTS, x.plants, x.plant_kw, True),
    ):
        model.require(f"{name}_fit", assets.capacity_kw[:, None] - kw, where=is_variable(kw) & wanted)


def build_whole_units(model: ArrayModel, name: str, assets: Assets) -> None:
    """Add capacity only where the fixed cost is paid, and at least the least size: thesis (3.106) and (3.114).

    min_kw * built <= new_kw <= room_kw * built
    kept_kw + new_kw <= max_kw
    """
    min_kw, max_kw, existing_kw = (column(assets.table, key) for key in ("min_kw", "max_kw", "existing_kw"))
    is_choice = is_variable(assets.built)
    model.require(f"{name}_need_building", times(assets.room_kw, assets.built) - assets.new_kw, where=is_choice)
    model.require(f"{name}_least_size", assets.new_kw - times(min_kw, assets.built), where=min_kw > 0)
    model.require(f"{name}_largest_size", max_kw - assets.capacity_kw, where=existing_kw + assets.room_kw > max_kw)


def use_lines_in_service(model: ArrayModel, x: Decisions) -> None:
    """Let a line that may idle be used only if it is in service.

    in_use <= in_service
    """
    in_service = x.lines.in_service[:, None]
    model.require("use_needs_line", in_service - x.in_use, where=is_variable(in_service) & x.problem.may_idle)


def flow_one_way(model: ArrayModel, x: Decisions, most_kw: Floats) -> None:
    """Let a line in use be fed at one end: thesis (3.104) and (3.105), with one binary in place of two.

    inflow_kw at the first end <= most_kw * forth
    inflow_kw at the second end <= most_kw * (in_use - forth)
    """
    has_choice = most_kw.min(axis=0) > 0
    forth = model.declare(FORTH, has_choice, binary=True) + times(most_kw[1] == 0, x.in_use)
    model.require("one_way", times(most_kw, np.array([forth, x.in_use - forth])) - x.inflow_kw, where=most_kw > 0)


def flow_in_used_lines(model: ArrayModel, x: Decisions, most_kw: Floats) -> None:
    """Relax `flow_one_way` to rows without directions.

    inflow_kw at one end + inflow_kw at the other <= most_kw * in_use
    """
    slack_kw = times(most_kw.max(axis=0), x.in_use) - x.inflow_kw.sum(axis=0)
    model.require("flow_needs_use", slack_kw, where=is_variable(x.in_use))


def keep_limits(model: ArrayModel, x: Decisions, limits: Floats) -> None:
    """Limit a commodity's net output in a year: thesis (3.112)."""
    slack = np.zeros(len(limits), dtype=object)
    for commodity in np.flatnonzero(np.isfinite(limits)).tolist():
        slack[commodity] = limits[commodity] - total(*x.generated(commodity).values())
    model.require(LIMIT, slack)


def earn_nothing_by_running(model: ArrayModel, x: Decisions) -> None:
    """Keep the running cost from falling below 0, as rivus does."""
    running_eur = total(*(kinds[RUNNING] for kinds in x.costs_eur.values() if RUNNING in kinds))
    model.require("running_cost_is_not_negative", np.fromiter([running_eur], dtype=object))


def tie_edges_to_their_lines(model: ArrayModel, x: Decisions, ceilings: Ceilings) -> None:
    """Let an edge draw on a line only to the degree that the line is used.

    hub_kw <= its ceiling * in_use, for a hub whose input can only come from the line
    hub output >= demand_kw * (1 - in_use)

    The flows imply this for whole lines. It stops the relaxation from serving a street through a sliver of one.
    """
    problem, hubs = x.problem, x.problem.hub_units
    hub, commodity = np.nonzero(hubs.takes & ((problem.line_at >= 0) & ~problem.has_maker).T[hubs.place])
    in_use, most_kw = x.in_use[problem.line_at[commodity, hubs.place[hub]]], ceilings.hub_kw[hub]
    # The rows of a hub that follows a profile are multiples of one, unless its line may idle.
    profile = problem.profile[hubs.process[hub]]
    repeats = (profile < 1) & problem.rules.idle_lines_lose
    model.require("hub_needs_line", times(most_kw, in_use) - x.hub_kw[hub], where=is_variable(in_use) & ~repeats)

    where = problem.line_commodity, problem.line_edge
    demand_kw = problem.demand_kw[where]
    slack_kw = x.hub_yield_kw[where] - times(demand_kw, 1 - x.in_use)
    is_taken = summed(problem.peak_kw.T.shape, hubs.place, hubs.takes).T[where][:, None]
    model.require("hubs_stand_in", slack_kw, where=is_variable(x.in_use) & (demand_kw > 0) & ~is_taken)


def cover_what_small_hubs_leave(model: ArrayModel, x: Decisions, ceilings: Ceilings) -> None:
    """Without a line, the hubs that do not need it make up for one that is too small for the demand.

    supply_kw + output of the other hubs that do not need the line >= (demand_kw - the small one's most) * (1 - in_use)

    Where a heat network may serve 70% of a street, the relaxation would serve the rest through 30% of a gas pipe.
    """
    problem, hubs, hard = x.problem, x.problem.hub_units, x.problem.is_hard
    demand_kw = problem.demand_kw.swapaxes(0, 1)[hubs.place]
    left_kw = (demand_kw - hubs.ratio * ceilings.hub_kw[:, None]) * (hubs.ratio > 0) * hard
    left_kw[left_kw < 1e-6 * demand_kw] = 0
    for carrier in problem.carriers:
        line = problem.line_at[carrier, hubs.place]
        needs_line = hubs.takes[:, carrier] & ~problem.has_maker[carrier, hubs.place]
        is_choice = (line >= 0) & ~problem.is_certain[line] & np.isin(hubs.place, hubs.place[needs_line])
        hub, commodity, step = np.nonzero(left_kw * (is_choice & ~needs_line)[:, None, None])
        if len(hub):
            made_kw = x.supplied_kw + hubs.net(times(~needs_line[:, None] & hard, x.hub_kw), len(problem.edges))
            others_kw = (
                made_kw[commodity, hubs.place[hub], step] - hubs.ratio[hub, commodity, step] * x.hub_kw[hub, step]
            )
            model.require(
                f"cover_without_{carrier}", others_kw - left_kw[hub, commodity, step] * (1 - x.in_use[line[hub], step])
            )


def tie_plants_to_their_streets(model: ArrayModel, x: Decisions, ceilings: Ceilings, pooled: Flags) -> None:
    """Let a plant serve the edges at its node only to the degree that it is built.

    output <= what those edges can take * in_service + what passes through them + what other plants there take

    The flows imply this for whole plants that run for one output. It stops the relaxation from giving each street
    a sliver of a large plant.
    """
    problem, plants = x.problem, x.problem.plant_units
    shape, at_ends = (len(problem.names), len(problem.nodes), len(pooled)), (problem.line_commodity, problem.line_ends)
    near_kw = summed(shape, at_ends, np.array([ceilings.own_kw] * 2))
    passed_kw = times(1 / (1 - column(problem.lines, "loss_share"))[:, None], x.outflow_kw[::-1])
    farther_kw = summed(shape, at_ends, passed_kw) + plants.drawn(x.plant_kw, len(problem.nodes))
    is_tied = is_variable(x.plants.in_service) & ((plants.makes & problem.is_wanted).sum(axis=1) == 1)
    is_tied &= ~problem.pays_to_run(plants)
    plant, commodity = np.nonzero(plants.makes & problem.is_wanted & is_tied[:, None])
    where = commodity, plants.place[plant]
    slack_kw = times(near_kw[where], x.plants.in_service[plant, None]) + farther_kw[where]
    output_kw = times(plants.ratio[plant, commodity], x.plant_kw[plant])
    model.require("plant_serves_nearby", slack_kw - output_kw, where=problem.is_hard & ~pooled)


def connect_lines(model: ArrayModel, x: Decisions) -> None:
    """Have every line in service lead away from a source or a plant, in some direction that holds for the year."""
    problem, plants = x.problem, x.problem.plant_units
    must_be_fed = (column(problem.lines, "loss_kw") > 0) & problem.rules.idle_lines_lose
    for commodity in problem.carriers:
        own, sites = problem.line_commodity == commodity, feeding_nodes(problem, commodity)
        if problem.lines["required"][own & ~must_be_fed].any():
            continue
        graph, making = bare_graph(problem, commodity, sites), plants.makes[:, commodity]
        is_open = summed((len(problem.nodes),), plants.place[making], x.plants.in_service[making])
        is_open[problem.source_node[problem.source_commodity == commodity]] = 1
        leads = model.declare(f"leads_{commodity}", np.ones((2, own.sum())))
        model.require(f"leads_one_way_{commodity}", leads.sum(axis=0) - x.lines.in_service[own], exactly=True)
        block = pyo.Block(concrete=True)
        model.pyomo.add_component(f"carrier_{commodity}", block)
        block.arcs, block.pipe_built, block.site_open = pyo.RangeSet(0, leads.size - 1), leads.ravel(), is_open[sites]
        connect_each_pipe(block, graph)
