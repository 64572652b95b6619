"""The input of the plan model."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from model.arrays import HOURS_PER_YEAR, Floats, Indices
from model.network.graph import Graph
from model.settings import (
    Carrier,
    Finance,
    NetworkSettings,
    OnSiteTechnology,
    PlantTechnology,
    Policy,
    SiteCosts,
)

# A plant technology with this carrier can be built only as far as its site has `waste_heat_kw`.
WASTE_HEAT = "waste_heat"
# CHP displaces power from this carrier, and is credited with its emissions.
GRID_POWER = "electricity"


@dataclass(frozen=True)
class PlanProblem:
    """A town and what can be built in it. The tables follow the schemas of the same names.

    `on_site` and `plants` hold only the technologies that may be chosen; `on_site` has at least one.
    """

    edges: pd.DataFrame
    patches: pd.DataFrame
    sites: pd.DataFrame
    time_steps: pd.DataFrame
    carriers: Mapping[str, Carrier]
    on_site: Mapping[str, OnSiteTechnology]
    plants: Mapping[str, PlantTechnology]
    site_costs: SiteCosts
    network: NetworkSettings
    finance: Finance
    policy: Policy

    @cached_property
    def usable_sites(self) -> pd.DataFrame:
        """The sites, or none if no network can be built."""
        possible = self.network.enabled and self.network.connection_share > 0 and len(self.edges) > 0
        has_plant = (self._max_capacity_kw(self.sites) > 0).any(axis=1)
        return self.sites.iloc[np.flatnonzero(has_plant & possible)]

    @cached_property
    def usable_edges(self) -> pd.DataFrame:
        """The edges, or none if no site can supply them."""
        return self.edges if len(self.usable_sites) else self.edges.iloc[:0]

    @cached_property
    def patch_edge(self) -> Indices:
        """The position of each patch's edge among the usable ones, or -1."""
        ids = pd.Index(self.usable_edges["edge_id"])
        return np.asarray(ids.get_indexer(pd.Index(self.patches["edge_id"].fillna(-1))))

    def connected(self, by_patch: "Floats | pd.Series[float]") -> Floats:
        """Sum a quantity of the patches along each edge, for the share of them that a pipe would connect."""
        totals = np.bincount(self.patch_edge + 1, by_patch, len(self.usable_edges) + 1)[1:]
        return np.asarray(self.network.connection_share * totals, dtype=float)

    @cached_property
    def graph(self) -> Graph:
        """The usable edges and sites with their loads and losses."""
        edges, sites = self.usable_edges, self.usable_sites
        ids = np.concatenate([edges["from_node"], edges["to_node"], sites["node_id"]])
        node_ids, node = np.unique(ids, return_inverse=True)
        from_node, to_node, site_node = np.split(node, [len(edges), 2 * len(edges)])
        length_m = edges["length_m"].to_numpy(dtype=float)
        return Graph(
            node_count=len(node_ids),
            from_node=from_node,
            to_node=to_node,
            site_node=site_node,
            design_kw=self.network.concurrence * self.connected(self.patches["peak_kw"]),
            mean_kw=self.connected(self.patches["heat_demand_kwh"]) / HOURS_PER_YEAR,
            loss_kw=self.network.loss_kw_per_m * length_m,
            loss_share=self.network.loss_share_per_m * length_m,
        )

    @cached_property
    def hours(self) -> Floats:
        """The hours of each step."""
        return self.time_steps["hours"].to_numpy(dtype=float)

    @cached_property
    def load_shape(self) -> Floats:
        """Each step's heat load over the year's mean."""
        scale = self.time_steps["heat_scale"].to_numpy(dtype=float)
        return np.asarray(scale * HOURS_PER_YEAR / (scale @ self.hours))

    @cached_property
    def max_capacity_kw(self) -> Floats:
        """The most that each usable site (row) can hold of each plant technology (column)."""
        return self._max_capacity_kw(self.usable_sites)

    def _max_capacity_kw(self, sites: pd.DataFrame) -> Floats:
        needs_waste_heat = np.array([plant.carrier == WASTE_HEAT for plant in self.plants.values()], dtype=bool)
        return np.where(needs_waste_heat, sites[["waste_heat_kw"]].to_numpy(dtype=float), np.inf)
