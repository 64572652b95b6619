"""How sure a plan is: what stays on a network if networks cost more, and what joins if they cost less."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from gisdata.names import FIRM, MARGINAL, NO_OUTLOOK, POSSIBLE
from gisdata.schemas import networks as schemas
from gisdata.schemas.networks import NetworkTables
from model.plan.candidates import Appraisal, Yardstick, appraise, check_candidates, nearest_networks
from model.plan.fast_path.design import Design
from model.plan.fast_path.relaxation import counted_by
from model.plan.fast_path.search import Trials
from model.plan.fast_path.variants import from_plan, with_network_cost
from model.plan.formulation import CheckedPlan
from model.plan.network_results import NetworkResults
from model.plan.network_tables import building_options, customer_rows, joined, network_tables
from model.plan.problem import PlanProblem
from model.plan.tipping_points import tipping_points
from model.solving.arrays import Flags, Indices, column, connected_pieces
from model.solving.clock import Clock

# The share by which the networks' whole cost is raised and lowered.
COST_CHANGE = 0.15
# What each round of the two searches tries with the sites. Sites that no longer pay must go before the forest has
# settled around them. New ones are judged once the limits have their prices, and then need rounds to find their size.
_DEARER_ROUNDS: tuple[Trials | None, ...] = ("close", "close", None)
_CHEAPER_ROUNDS: tuple[Trials | None, ...] = (None, "open", None, None)
# A street or a supply area is firm if this share of its heat is.
_FIRM_SHARE = 0.5


@dataclass(frozen=True)
class Outlook:
    """The planned networks, and those that come near to paying."""

    tables: NetworkTables
    tipping_points: dict[str, float | None]
    is_complete: bool
    """False if the time limit or the user cut its search short."""


@dataclass(frozen=True)
class _Reach:
    """The edges that have a pipe, and the buildings that are counted on, in the whole problem."""

    edges: Flags
    buildings: Flags


def find_outlook(
    results: NetworkResults,
    without_network: CheckedPlan | None,
    design: Design,
    random: np.random.Generator,
    clock: Clock,
) -> Outlook:
    """Search twice more from the plan's networks, and describe each network with what that shows."""
    rates, plan = design.relaxation.rates, results.plan
    problem = rates.problem
    yardstick = Yardstick.of(plan, design.relaxation)
    planned = _appraise_plan(results, without_network, yardstick)
    in_plan = _Reach(plan.whole_layout.edges, plan.counted)
    dearer = cheaper = in_plan
    candidates: list[NetworkTables] = []
    if design.forests:
        start = from_plan(design, plan)
        if results.count:
            clock.report(f"trying networks that cost {COST_CHANGE:.0%} more")
            variant = with_network_cost(start, rates, 1 + COST_CHANGE, _DEARER_ROUNDS, random, clock)
            dearer = _with_paying_networks(_reach_of(variant), planned)
        clock.report(f"trying networks that cost {COST_CHANGE:.0%} less")
        variant = with_network_cost(start, rates, 1 - COST_CHANGE, _CHEAPER_ROUNDS, random, clock)
        cheaper = _reach_of(variant)
        is_apart = cheaper.edges & (_planned_network_at(results, problem, cheaper.edges) < 0)
        if possible := check_candidates(variant, is_apart, yardstick):
            candidates.append(network_tables(possible, POSSIBLE, np.argsort(-possible.worth, kind="stable")))
        elif not results.count:
            clock.report("looking for the network that comes nearest to paying")
            if nearest := nearest_networks(start, yardstick, random, clock):
                candidates.append(network_tables(nearest, NO_OUTLOOK, np.argmax(nearest.worth, keepdims=True)))
    own = network_tables(planned, MARGINAL, np.arange(results.count))
    own = _with_extensions(_with_firm_parts(own, problem, dearer), results, problem, cheaper)
    if results.count:
        by_site = _appraise_plan(results.by_site(), without_network, yardstick)
        own = _with_supply_areas(own, by_site, problem, dearer)
    return Outlook(
        tables=replace(joined([own, *candidates]), options=building_options(rates)),
        tipping_points=tipping_points(plan, without_network, own),
        is_complete=not clock.is_up(),
    )


def _appraise_plan(results: NetworkResults, without_network: CheckedPlan | None, yardstick: Yardstick) -> Appraisal:
    """Share out by heat what the plan saves beyond its customers, such as by the wood that it leaves to others."""
    planned = appraise(results, np.ones(len(results.problem.buildings), dtype=bool), yardstick)
    if without_network is None:
        return planned
    saving_eur = without_network.solution.objective - results.plan.solution.objective
    heat_kwh = column(planned.results.shares, "heat_kwh") + 1e-9
    rest_eur = (saving_eur - planned.saving_eur.sum()) * heat_kwh / heat_kwh.sum()
    return replace(planned, saving_eur=planned.saving_eur + rest_eur)


def _with_paying_networks(dearer: _Reach, planned: Appraisal) -> _Reach:
    """Put back each network that the dearer search has dropped whole, though it still pays as it stands.

    The search can miss one whose site a single large customer nearly fills.
    """
    results = planned.results
    is_dropped = results.of_customers(dearer.buildings.astype(float)) == 0
    still_pays = np.flatnonzero(is_dropped & (planned.worth > 1 + COST_CHANGE))
    edges = dearer.edges.copy()
    edges[results.plan.edges] |= np.isin(results.networks.of_edge, still_pays)
    return _Reach(edges, dearer.buildings | np.isin(results.of_building, still_pays))


def _reach_of(variant: Design) -> _Reach:
    forest = variant.forests[0]
    return _Reach(forest.supplier >= 0, counted_by(forest, variant.relaxation.rates))


def _planned_network_at(results: NetworkResults, problem: PlanProblem, edges: Flags) -> Indices:
    """Return for each of these edges the longest planned network that they connect it to, or -1."""
    graph, plan = problem.graph, results.plan
    piece = connected_pieces(graph.from_node[edges], graph.to_node[edges], graph.node_count)
    is_built = results.networks.of_edge >= 0
    longest = np.full(graph.node_count, results.count)
    for ends in (graph.from_node, graph.to_node):
        np.minimum.at(longest, piece[ends[plan.edges][is_built]], results.networks.of_edge[is_built])
    network = longest[piece[graph.from_node]]
    return np.where(edges & (network < results.count), network, -1)


def _with_firm_parts(tables: NetworkTables, problem: PlanProblem, dearer: _Reach) -> NetworkTables:
    """A building is firm if the dearer variant counts on it too. A street without a customer is as its pipe is."""
    buildings, streets, totals = tables.buildings, tables.streets, tables.totals
    is_firm = buildings["building_id"].isin(problem.buildings["building_id"][dearer.buildings])
    firm_kwh = buildings["heat_kwh"] * is_firm
    edge_id = buildings["building_id"].map(problem.buildings.set_index("building_id")["edge_id"])
    firm_share = streets["edge_id"].map(firm_kwh.groupby(edge_id).sum() / buildings.groupby(edge_id)["heat_kwh"].sum())
    stays = streets["edge_id"].isin(problem.usable_edges["edge_id"][dearer.edges])
    firm_heat_kwh = totals["network_id"].map(firm_kwh.groupby(buildings["network_id"]).sum()).fillna(0)
    return replace(
        tables,
        buildings=buildings.assign(outlook=np.where(is_firm, FIRM, MARGINAL)),
        streets=streets.assign(outlook=np.where(stays & ~(firm_share < _FIRM_SHARE), FIRM, MARGINAL)),
        totals=totals.assign(
            firm_heat_kwh=firm_heat_kwh,
            outlook=np.where(firm_heat_kwh >= _FIRM_SHARE * totals["heat_kwh"], FIRM, MARGINAL),
        ),
    )


def _with_supply_areas(own: NetworkTables, by_site: Appraisal, problem: PlanProblem, dearer: _Reach) -> NetworkTables:
    """Add the supply areas, the one that saves most for its cost first, and each street's site.

    A network with a firm supply area is firm, however much lies around that core.
    """
    parts = _with_firm_parts(network_tables(by_site, MARGINAL, np.arange(by_site.results.count)), problem, dearer)
    part = parts.totals["network_id"]
    node_id = problem.usable_sites["node_id"][by_site.results.networks.of_site >= 0].set_axis(pd.Index(part))
    site_of_edge = parts.streets.set_index("edge_id")["network_id"].map(node_id)
    streets = own.streets.assign(node_id=own.streets["edge_id"].map(site_of_edge))
    areas = parts.totals.assign(
        node_id=part.map(node_id),
        network_id=part.map(node_id).map(streets.groupby("node_id")["network_id"].first()),
        building_count=part.map(parts.buildings["network_id"].value_counts()).fillna(0),
        investment_eur=part.map(parts.assets.groupby("network_id")["investment_eur"].sum()),
    )
    best_first = areas.iloc[np.argsort(-by_site.worth, kind="stable")].dropna(subset="network_id")
    has_firm_area = own.totals["network_id"].isin(areas["network_id"][areas["outlook"] == FIRM])
    totals = own.totals.assign(outlook=own.totals["outlook"].mask(has_firm_area, FIRM))
    return replace(own, streets=streets, totals=totals, supply_areas=schemas.SUPPLY_AREAS.conform(best_first))


def _with_extensions(
    tables: NetworkTables, results: NetworkResults, problem: PlanProblem, cheaper: _Reach
) -> NetworkTables:
    """Add what joins the planned networks in the cheaper variant. New pipes that only take another way are none."""
    graph, plan = problem.graph, results.plan
    is_new = cheaper.edges & ~plan.whole_layout.edges
    network = _planned_network_at(results, problem, is_new)
    network[plan.edges] = np.maximum(network[plan.edges], results.networks.of_edge)
    of_building = np.append(network, -1)[problem.building_edge]
    joins = cheaper.buildings & ~plan.counted & (of_building >= 0)
    piece = connected_pieces(graph.from_node[is_new], graph.to_node[is_new], graph.node_count)[graph.from_node]
    has_customer = is_new & (problem.along_edges(joins.astype(float)) > 0)
    is_added = is_new & (network >= 0) & np.isin(piece, piece[has_customer])
    added = problem.usable_edges[["edge_id"]][is_added]
    streets = added.assign(network_id=network[is_added] + 1, outlook=POSSIBLE, in_network=False)
    buildings = customer_rows(problem).assign(network_id=of_building + 1, outlook=POSSIBLE, in_network=False)[joins]
    possible_kwh = tables.totals["network_id"].map(buildings.groupby("network_id")["heat_kwh"].sum()).fillna(0)
    return replace(
        tables,
        streets=pd.concat([tables.streets, streets]),
        buildings=pd.concat([tables.buildings, buildings]),
        totals=tables.totals.assign(possible_heat_kwh=possible_kwh),
    )
