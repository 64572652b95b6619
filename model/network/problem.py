"""The input of the network model: DHMIN, and with steps or outages the seasonal dhmin.

Numbers in brackets are equations of Dorfner's thesis.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from model.network.graph import Graph, NetworkPrices, number_nodes
from model.network.settings import NetworkParameters
from model.solving.arrays import Flags, Floats
from model.supply.pipework import annual_pipe_costs


@dataclass(frozen=True)
class Step:
    """A load situation. `out` is the position of the source that is unavailable in it, if any."""

    name: str
    hours: float
    scale: float
    out: int | None = None


@dataclass(frozen=True)
class NetworkProblem:
    """Streets and sources by the schemas `NETWORK_EDGES` and `SOURCES`. An empty cell takes its parameter."""

    edges: pd.DataFrame
    sources: pd.DataFrame
    parameters: NetworkParameters
    catalogue: pd.DataFrame

    def restricted(self, kept: Flags) -> Self:
        """Return the same problem on some of its edges."""
        return replace(self, edges=self.edges[kept])

    @cached_property
    def steps(self) -> list[Step]:
        """The user's steps, then the peak if they lack it, then the outages."""
        given = self.parameters.steps
        as_dhmin = self.parameters.conventions == "dhmin"
        if given is None:
            steps = [Step("year", self.parameters.full_load_hours, 1)]
        else:
            steps = [Step(f"step {number}", *step) for number, step in enumerate(given, start=1)]
            if as_dhmin or all(step.scale < 1 for step in steps):
                steps.append(Step("peak", 1, 1))
        has_outage_steps = given != () if as_dhmin else self.parameters.outages
        if has_outage_steps:
            # The annual model already has its year's energy in the first step.
            hours = 0 if given is None else 1
            for source, node_id in enumerate(self.sources["node_id"]):
                steps.append(Step(f"outage of {node_id}", hours, 1, source if self.parameters.outages else None))
        return steps

    @cached_property
    def connection_share(self) -> Floats:
        """q of each edge."""
        return self.edges["connection_share"].fillna(self.parameters.connection_share).to_numpy(dtype=float)

    @cached_property
    def connected_kw(self) -> Floats:
        """The sum of the peaks of each edge's connected buildings."""
        return np.asarray(self.connection_share * self.edges["peak_kw"], dtype=float)

    @cached_property
    def sold_kwh(self) -> Floats:
        """What a pipe on each edge sells in a year: thesis (3.70), or with steps (3.83)."""
        by_steps = self.connected_kw * sum(step.hours * step.scale for step in self.steps)
        annual_kwh = self.connection_share * self.edges["heat_demand_kwh"].to_numpy(dtype=float)
        return np.where(np.isnan(annual_kwh) | (self.parameters.steps is not None), by_steps, annual_kwh)

    @cached_property
    def pipe_eur(self) -> tuple[Floats, Floats]:
        """Each edge's annual cost if it has a pipe, and per kW of it."""
        return annual_pipe_costs(self.edges, self.parameters, self.parameters.annuity_factor)

    @cached_property
    def feed_eur_per_kwh(self) -> Floats:
        """What a kW of design flow costs per hour at each source, concurrence undone: thesis (3.82)."""
        cost = self.sources["heat_cost_eur_per_kwh"].fillna(self.parameters.heat_cost_eur_per_kwh)
        return np.asarray(cost / self.parameters.concurrence, dtype=float)

    @cached_property
    def graph(self) -> Graph:
        """The loads at the peak, with all sources available."""
        parameters, edges = self.parameters, self.edges
        length_m = edges["length_m"].to_numpy(dtype=float)
        has_demand = (self.connected_kw > 0) | (self.sold_kwh > 0)
        return Graph(
            *number_nodes(edges, self.sources),
            design_kw=parameters.concurrence * self.connected_kw,
            mean_kw=np.zeros(len(edges)),
            loss_kw=parameters.loss_kw_per_m * length_m,
            loss_share=parameters.loss_share_per_m * length_m,
            max_kw=edges["max_kw"].fillna(np.inf).to_numpy(dtype=float),
            required=edges["required"].to_numpy(dtype=bool) | (parameters.forced_connection & has_demand),
            site_max_kw=self.sources["source_kw"].to_numpy(dtype=float),
        )

    def graph_in(self, step: Step) -> Graph:
        """Return the loads and sources of a step: thesis (3.87) and (3.95)."""
        graph = self.graph
        return replace(
            graph,
            design_kw=step.scale * graph.design_kw,
            loss_kw=graph.loss_kw * (step.scale if self.parameters.conventions == "dhmin" else 1),
            site_max_kw=np.where(np.arange(len(self.sources)) == step.out, 0, graph.site_max_kw),
        )

    def prices(self, *, cheapest_heat: bool = False) -> NetworkPrices:
        """Return the objective for a tree that serves all steps alike. With one step it is exact.

        With several, a cheap source can serve more of the part load than of the peak. `cheapest_heat` allows for
        that by pricing all heat at the cheapest source, which keeps a bound valid.
        """
        fixed_eur, capacity_eur = self.pipe_eur
        edge = fixed_eur - self.parameters.heat_price_eur_per_kwh * self.sold_kwh
        feed = self.feed_eur_per_kwh * sum(step.hours * step.scale for step in self.steps)
        if len(self.steps) > 1:
            drawn_kwh = sum(step.hours * self.graph_in(step).draw_kw for step in self.steps)
            edge = edge + self.feed_eur_per_kwh.min() * drawn_kwh
            feed = np.zeros(len(feed)) if cheapest_heat else feed - feed.min()
        return NetworkPrices(edge=edge, capacity=capacity_eur, site=np.zeros(len(feed)), feed=feed)
