"""The input of the plan model."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from gisdata.names import CONNECTED, FORBIDDEN, HAS_SUBSTATION, REQUIRED, SUN
from gisdata.schemas import project as schemas
from model.business.subsidies import Terms
from model.network.graph import Customers, Graph, number_nodes
from model.settings import NetworkSettings, PlantTechnology, SiteCosts
from model.solving.arrays import HOURS_PER_YEAR, Flags, Floats, Indices, column, positions
from model.supply.accounts import GRANTS, Ledger
from model.supply.pipework import Losses, yearly_losses
from model.supply.settings import Supply
from model.supply.site_units import Land, site_units, sources_of

# The accounts of the roof area that solar heat takes, and of the power that CHP makes.
ROOF, CHP = "roof_m2", "chp_kwh"


@dataclass(frozen=True)
class PlanProblem:
    """A town and what can be built in it.

    `edges` follows `RULED_STREETS`, `buildings` follows `HEATED_BUILDINGS`, and `time_steps` follows `PLAN_STEPS`.
    """

    edges: pd.DataFrame
    buildings: pd.DataFrame
    sites: pd.DataFrame
    time_steps: pd.DataFrame
    supply: Supply
    site_costs: SiteCosts
    network: NetworkSettings
    catalogue: pd.DataFrame
    stock: pd.DataFrame = field(default_factory=pd.DataFrame)
    """With the index of `buildings`: the share of each that has each existing heater (column)."""
    roofs_m2: "pd.Series[float]" = field(default_factory=lambda: pd.Series(dtype=float))
    """By `cell_id`. It is at least the sum of the cell's buildings."""
    biomass_kwh: float = np.inf
    """The area's potential."""
    sources: pd.DataFrame | None = None
    """`SITE_SOURCES`. Without it, each site's kW of a form are one source, at the usual terms."""
    existing_plants: pd.DataFrame | None = None
    """`EXISTING_PLANTS`."""
    year: pd.DataFrame | None = None
    """`PLAN_HOURS`. Without it, the steps stand for the hours, and there is no storage."""
    land: Land | None = None
    """With it, the plants and the tank of a site share its `plot_m2`."""
    grants: Terms | None = None
    """With these, the costs are net of grants."""

    def restricted(self, kept: Flags) -> Self:
        """Return the same problem with only some of its usable edges open to pipes."""
        return self._with_same_sites(edges=self.usable_edges[kept])

    def among(self, buildings: Flags) -> Self:
        """Return the same problem with only some of its buildings."""
        stock = self.stock.reindex(self.buildings.index, fill_value=0)[buildings].reset_index(drop=True)
        return self._with_same_sites(buildings=self.buildings[buildings].reset_index(drop=True), stock=stock)

    def _with_same_sites(self, **tables: Any) -> Self:
        part = replace(self, **tables)
        # These depend on neither edges nor buildings, and need not be worked out again.
        vars(part).update(usable_sites=self.usable_sites, units=self.units)
        return part

    @cached_property
    def power_accounts(self) -> list[str]:
        """With the power balance, the accounts of heating's net demand for power in each step, in kW."""
        return [f"power_kw {step}" for step in range(len(self.time_steps)) if self.supply.power.enabled]

    @cached_property
    def ledger(self) -> Ledger:
        """All accounts."""
        granted = (GRANTS,) if self.grants else ()
        return Ledger((ROOF, CHP, *granted, *self.power_accounts))

    @cached_property
    def biomass_limit(self) -> tuple[str, float]:
        """The setting that limits biomass fuel the most, and the kWh that it allows."""
        policy = self.supply.policy
        demand_kwh = float(self.buildings["heat_demand_kwh"].sum())
        available_kwh = self.biomass_kwh + policy.biomass_import_kwh
        if policy.biomass_share is not None and policy.biomass_share * demand_kwh < available_kwh:
            return "policy.biomass_share", policy.biomass_share * demand_kwh
        return "policy.biomass_import_kwh", available_kwh

    @cached_property
    def must_connect(self) -> Flags:
        """The buildings that are connected already, or that the planner requires to be."""
        return self.buildings["connection"].isin([CONNECTED, REQUIRED]).to_numpy() & self.network.enabled

    @cached_property
    def connects_wholly(self) -> Flags:
        """Those, and the others that have a substation."""
        return np.asarray(self.must_connect | self.buildings["connection"].isin([HAS_SUBSTATION]).to_numpy())

    @cached_property
    def connection_share(self) -> Floats:
        """The share of each building that takes network heat if the plan counts on it."""
        may_connect = ~self.buildings["connection"].isin([FORBIDDEN]).to_numpy() & self.network.enabled
        return np.where(self.connects_wholly, 1.0, self.network.connection_share) * may_connect

    @cached_property
    def usable_sites(self) -> pd.DataFrame:
        """The sites that can hold a plant, or none if no building may connect."""
        units = self._units_of_all_sites
        is_solar = units["technology"].isin([name for name, each in self.supply.plants.items() if each.source == SUN])
        has_plant = (self.sites["node_id"].isin(units["node_id"][~is_solar]) & (self.sites["max_kw"] != 0)).to_numpy()
        return self.sites.iloc[np.flatnonzero(has_plant & self.connection_share.any())]

    @cached_property
    def usable_edges(self) -> pd.DataFrame:
        """The edges on which a pipe may lie, or none if no building may connect."""
        is_open = ~self.edges["forbidden"].to_numpy(dtype=bool)
        return self.edges.iloc[np.flatnonzero(is_open & self.connection_share.any())]

    @cached_property
    def building_edge(self) -> Indices:
        """The position of each building's edge among the usable ones, or -1 if it cannot connect."""
        edge = pd.Index(self.usable_edges["edge_id"]).get_indexer(pd.Index(self.buildings["edge_id"].fillna(-1)))
        return np.where(self.connection_share > 0, edge, -1)

    @cached_property
    def joins_its_pipe(self) -> Flags:
        """The buildings that have no choice: those that must connect, and those along a required street."""
        on_required_edge = np.append(self.usable_edges["required"].to_numpy(dtype=bool), False)[self.building_edge]
        return np.asarray((self.building_edge >= 0) & (self.must_connect | on_required_edge))

    @cached_property
    def customers(self) -> Indices:
        """The positions of the buildings that a pipe may serve or pass by."""
        return np.flatnonzero((self.building_edge >= 0) & ~self.joins_its_pipe)

    def along_edges(self, by_building: Floats) -> Floats:
        """Sum a quantity of the buildings along each usable edge."""
        return np.bincount(self.building_edge + 1, by_building, len(self.usable_edges) + 1)[1:].astype(float)

    @cached_property
    def losses(self) -> Losses:
        """What a metre of pipe loses at the network's temperatures."""
        return yearly_losses(self.network, self.time_steps)

    @cached_property
    def service_loss_kw(self) -> Floats:
        """What each building's service pipe loses if the plan counts on the building."""
        length_m = np.nan_to_num(column(self.buildings, "connection_m"))
        return self.connection_share * self.losses.service_pipe_kw_per_m * length_m

    @cached_property
    def graph(self) -> Graph:
        """The usable edges and sites with their loads and losses."""
        edges, sites, customers = self.usable_edges, self.usable_sites, self.customers
        length_m = column(edges, "length_m")
        peak_kw, kwh = column(self.buildings, "peak_kw"), column(self.buildings, "heat_demand_kwh")
        design_kw = self.connection_share * self.network.concurrence * peak_kw
        mean_kw = self.connection_share * kwh / HOURS_PER_YEAR
        firm_kw = np.where(self.units_on(SUN), 0, column(self.units, "max_kw"))
        return Graph(
            *number_nodes(edges, sites),
            design_kw=self.along_edges(design_kw * self.joins_its_pipe),
            mean_kw=self.along_edges(mean_kw * self.joins_its_pipe),
            loss_kw=self.losses.trench_kw_per_m * length_m
            + self.along_edges(self.service_loss_kw * self.joins_its_pipe),
            loss_share=self.losses.trench_share_per_m * length_m,
            max_kw=edges["max_kw"].fillna(np.inf).to_numpy(dtype=float),
            required=edges["required"].to_numpy(dtype=bool) | (self.along_edges(self.must_connect.astype(float)) > 0),
            # A site that has only waste heat cannot feed more than that.
            site_max_kw=np.fmin(column(sites, "max_kw"), self.at_sites(firm_kw)),
            customers=Customers(
                self.building_edge[customers], design_kw[customers], mean_kw[customers], self.service_loss_kw[customers]
            ),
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
    def units(self) -> pd.DataFrame:
        """`UNITS`: what the usable sites have, and what they can get."""
        units = self._units_of_all_sites
        return units[units["node_id"].isin(self.usable_sites["node_id"])].reset_index(drop=True)

    @cached_property
    def unit_site(self) -> Indices:
        """The position of each unit's site among the usable ones."""
        return positions(self.usable_sites["node_id"], self.units["node_id"])

    @cached_property
    def unit_technologies(self) -> list[PlantTechnology]:
        """The technology of each unit."""
        return [self.supply.plants[name] for name in self.units["technology"]]

    @cached_property
    def is_existing(self) -> Flags:
        """The units that stand already."""
        return self.units["existing"].to_numpy(dtype=bool)

    @cached_property
    def existing_kw(self) -> Floats:
        """Their sizes, and 0 for a new unit."""
        return np.where(self.is_existing, column(self.units, "max_kw"), 0)

    def by_unit(self, figure: Callable[[PlantTechnology], float]) -> Floats:
        """Return a figure of each unit's technology."""
        return np.array([figure(plant) for plant in self.unit_technologies], dtype=float)

    def units_on(self, source: str) -> Flags:
        """Tell the units whose technology has this `source`."""
        return self.by_unit(lambda plant: plant.source == source) > 0

    def at_sites(self, by_unit: Floats) -> Floats:
        """Sum a quantity of the units at each usable site."""
        return np.bincount(self.unit_site, by_unit, len(self.usable_sites)).astype(float)

    def plot_limit(self, name: str) -> Floats:
        """Return `plot_m2`, or one of `PLOT_LIMITS`, for each usable site. It is NaN where there is none."""
        return column(self.usable_sites.reindex(columns=[name]), name)

    @cached_property
    def _units_of_all_sites(self) -> pd.DataFrame:
        sources = sources_of(self.sites) if self.sources is None else self.sources
        existing = (
            schemas.EXISTING_PLANTS.fill(self.sites[:0]) if self.existing_plants is None else self.existing_plants
        )
        return site_units(self.sites, sources, existing, self.supply, self.network)
