"""The input of the plan model."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from model.arrays import HOURS_PER_YEAR, Flags, Floats, Indices
from model.network.graph import Graph, number_nodes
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
    """A town and what can be built in it. The tables follow the schemas of their names, and `edges` `RULED_STREETS`.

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
    catalogue: pd.DataFrame
    least_design_per_mean: float | None = None
    """Keeps the whole town's ratio in a restricted problem, so that both have the same solutions."""

    def restricted(self, kept: Flags) -> Self:
        """Return the same problem with only some of its usable edges open to pipes."""
        return replace(self, edges=self.usable_edges[kept], least_design_per_mean=self.graph.design_per_mean)

    @cached_property
    def usable_sites(self) -> pd.DataFrame:
        """The sites that can hold a plant, or none if no network may be built."""
        possible = self.network.enabled and self.network.connection_share > 0
        has_plant = (self._max_capacity_kw(self.sites) > 0).any(axis=1) & (self.sites["max_kw"] != 0).to_numpy()
        return self.sites.iloc[np.flatnonzero(has_plant & possible)]

    @cached_property
    def usable_edges(self) -> pd.DataFrame:
        """The edges on which a pipe may lie, or none if no network may be built."""
        possible = self.network.enabled and self.network.connection_share > 0
        return self.edges.iloc[np.flatnonzero(~self.edges["forbidden"].to_numpy(dtype=bool) & possible)]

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
        length_m = edges["length_m"].to_numpy(dtype=float)
        design_kw = self.network.concurrence * self.connected(self.patches["peak_kw"])
        mean_kw = self.connected(self.patches["heat_demand_kwh"]) / HOURS_PER_YEAR
        ratios = design_kw[mean_kw > 0] / mean_kw[mean_kw > 0]
        # A site that has only waste heat cannot feed more than that.
        site_max_kw = np.fmin(sites["max_kw"].to_numpy(dtype=float), self.max_capacity_kw.sum(axis=1))
        return Graph(
            *number_nodes(edges, sites),
            design_kw=design_kw,
            mean_kw=mean_kw,
            loss_kw=self.network.loss_kw_per_m * length_m,
            loss_share=self.network.loss_share_per_m * length_m,
            max_kw=edges["max_kw"].fillna(np.inf).to_numpy(dtype=float),
            required=edges["required"].to_numpy(dtype=bool),
            site_max_kw=site_max_kw,
            design_per_mean=self.least_design_per_mean or float(np.min(ratios) if len(ratios) else 1),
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
