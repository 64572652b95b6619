"""A checked plan's pipes and plants, by the separate network to which they belong."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from model.network.result import describe_pipes
from model.plan.attribution import Attribution, attribute, heat_exchange
from model.plan.formulation import CheckedPlan
from model.plan.networks import Networks, separate_networks, supply_areas
from model.plan.plant_results import PlantResults, read_plants
from model.plan.problem import PlanProblem
from model.solving.arrays import HOURS_PER_YEAR, Floats, Indices, column, positions
from model.supply.heat_act import Shares, least_renewable_share, most_biomass_share, shares_of_mix
from model.supply.pipework import cost_factors

_SHARE_ROUNDING = 1e-6


@dataclass(frozen=True)
class NetworkResults:
    """The networks are numbered as in `networks`, and -1 is none."""

    plan: CheckedPlan
    networks: Networks
    pipes: pd.DataFrame
    """An edge's loss includes its service pipes'."""
    pump_head_bar: "pd.Series[float]"
    """By the node of each site."""
    made: PlantResults
    borne: Attribution

    @property
    def problem(self) -> PlanProblem:
        """The problem on the edges that were checked."""
        return self.plan.formulation.problem

    @property
    def count(self) -> int:
        """The number of networks."""
        return len(self.networks.length_m)

    @cached_property
    def of_building(self) -> Indices:
        """The network that counts on each building."""
        return np.where(self.plan.counted, np.append(self.networks.of_edge, -1)[self.problem.building_edge], -1)

    @cached_property
    def of_pipe(self) -> Indices:
        """The network of each of the `pipes`."""
        return self.networks.of_edge[positions(self.problem.usable_edges["edge_id"], self.pipes["edge_id"])]

    def by_site(self) -> Self:
        """Return the same results with each site's supply area as a network of its own, which pays for its heat."""
        is_open = self.plan.layout.site_open
        areas = supply_areas(self.problem, self.plan.layout, self.plan.flows.outflow_kw)
        parts = replace(self, networks=areas)
        used_kwh = parts.of_customers(column(self.problem.buildings, "heat_demand_kwh"))
        used_kwh += parts.summed(parts.of_pipe, column(self.pipes, "loss_kwh"))
        by_node = self.made.units.groupby("node_id")["heat_kwh"].sum()
        made_kwh = by_node.reindex(self.problem.usable_sites["node_id"][is_open], fill_value=0).to_numpy(dtype=float)
        borne = attribute(self.plan, areas)
        exchange = heat_exchange(self.plan, self.networks.of_site[is_open], made_kwh, used_kwh)
        return replace(parts, borne=replace(borne, by_network=borne.by_network + exchange))

    def summed(self, network: Indices, amounts: Floats) -> Floats:
        """Sum amounts by their network."""
        return np.bincount(network + 1, amounts, self.count + 1)[1:].astype(float)

    def of_customers(self, by_building: Floats) -> Floats:
        """Sum an amount of whole buildings over the share that connects to each network."""
        return self.summed(self.of_building, self.problem.connection_share * by_building)

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Each network's length, its heat, the shares of that, and whether those keep the heat planning act."""
        problem, units = self.problem, self.made.units
        year = problem.supply.policy.target_year
        heat_kwh = self.of_customers(column(problem.buildings, "heat_demand_kwh"))
        is_existing = problem.usable_edges["existing"].to_numpy(dtype=bool)
        rows = []
        for number, length_m in enumerate(self.networks.length_m):
            nodes = problem.usable_sites["node_id"][self.networks.of_site == number]
            made_kwh = units[units["node_id"].isin(nodes)].groupby("technology")["heat_kwh"].sum()
            mix = {str(name): kwh for name, kwh in made_kwh.items()}
            shares = shares_of_mix(problem.supply, problem.supply.plants, mix)
            is_new = not is_existing[self.networks.of_edge == number].any()
            least_renewable = least_renewable_share(year, is_new=is_new) if made_kwh.any() else 0
            is_lawful = shares.renewable >= least_renewable - _SHARE_ROUNDING
            is_lawful &= shares.biomass <= most_biomass_share(year, length_m) + _SHARE_ROUNDING
            rows.append((length_m, heat_kwh[number], *shares, is_lawful))
        share_names = [f"{kind}_share" for kind in Shares._fields]
        return pd.DataFrame(rows, columns=["length_m", "heat_kwh", *share_names, "lawful"])


def read_networks(plan: CheckedPlan) -> NetworkResults:
    """Size a plan's pipes, and tell its networks apart."""
    problem, lines = plan.formulation.problem, plan.formulation.rates.lines
    graph = problem.graph.serving(plan.counted[problem.customers])
    pipes, real = describe_pipes(
        problem.usable_edges,
        graph,
        [(graph, plan.flows)],
        building_count=problem.along_edges(plan.counted * problem.connection_share),
        catalogue=problem.catalogue,
        settings=problem.network,
        line=(lines.pipe_eur, lines.pipe_eur_per_kw),
    )
    edge = graph.edge[real.arc]
    loss_kwh = HOURS_PER_YEAR * (graph.loss_kw[edge] + graph.loss_share[edge] * pipes["capacity_kw"])
    networks = separate_networks(problem, plan.layout)
    return NetworkResults(
        plan=plan,
        networks=networks,
        pipes=pipes.assign(loss_kwh=loss_kwh, cost_factor=cost_factors(problem.usable_edges)[edge]),
        pump_head_bar=pd.Series(real.pump_head_bar, index=problem.usable_sites["node_id"]),
        made=read_plants(plan),
        borne=attribute(plan, networks),
    )
