"""A project's plan over the years: its pipes and connections in order, and what a solved pathway adds to them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from model.pathway.buildings import Transition
from model.pathway.networks import YearlyNetworks, yearly_networks
from model.pathway.problem import ShareLimits
from model.pathway.project_figures import Figures
from model.pathway.result import PathwayResult
from model.pathway.rollout import Rollout
from model.pathway.sites import Sites
from model.plan.built import BuiltPlan
from model.solving.array_model import summed
from model.solving.arrays import HOURS_PER_YEAR, Floats, column, positions
from model.supply.pipework import connection_investments_eur

# Sites that share a network split its load a little differently from the plan, which may be just at a limit.
SHARE_TOLERANCE = 5e-4
_PLANT = ["node_id", "technology"]


@dataclass(frozen=True)
class StagedPlan:
    """A solved plan and the way to it. `from_plan.pathway_problem` makes the problem whose result the methods read."""

    plan: BuiltPlan
    pipes: pd.DataFrame
    plants: pd.DataFrame
    """The plan's, each with the name of its `site`."""
    parts: pd.DataFrame
    """The parts of the buildings, as `Transition` takes them."""
    costs_eur: Mapping[str, float]
    figures: Figures
    surplus_kwh: Floats | None = None
    """By building and year, its demand less the plan's. None is the plan's demand in every year."""
    closing: pd.DataFrame | None = None
    """As `Sites` takes them."""

    @cached_property
    def sites(self) -> Sites:
        """Their units are the last of the problem."""
        return Sites(self.plan, self.plants, self.closing)

    @cached_property
    def site_investment_eur(self) -> Floats:
        """By site, what it takes to open it, without planning."""
        return self.plan.site_costs.cost_eur * ~self.sites.is_built * 1.0

    @cached_property
    def rollout(self) -> Rollout:
        """The network over the years."""
        site_m = self.site_investment_eur / max(self.plan.network.pipe_cost_eur_per_m, 1)
        return Rollout(self.pipes, self.plants, self.parts, site_m, self.figures.settings)

    @cached_property
    def transition(self) -> Transition:
        """The buildings over the years."""
        timed = self.parts.assign(network_year=self.rollout.network_year)
        surplus_kwh = np.zeros((len(timed), len(self.figures.years)))
        if self.surplus_kwh is not None:
            surplus_kwh = column(timed, "share")[:, None] * self.surplus_kwh[timed["building"].to_numpy(dtype=np.intp)]
        return Transition(timed, self.figures.years, surplus_kwh)

    @cached_property
    def lost_kwh(self) -> Floats:
        """By site and year, what its pipes lose."""
        return self.rollout.site_shares @ (column(self.pipes, "loss_kwh")[:, None] * self.rollout.is_fed)

    def site_load_kw(self, heat_kwh: Floats) -> Floats:
        """Return the load by site, year and step, if the parts need this heat by year."""
        delivered_kwh = self.rollout.site_shares @ self.rollout.by_pipe(heat_kwh * self.transition.is_connected)
        shaped_kwh = delivered_kwh[..., None] * self.sites.load_shape[:, None]
        return np.asarray(shaped_kwh + self.lost_kwh[..., None]) / HOURS_PER_YEAR

    @cached_property
    def planned_site_kw(self) -> Floats:
        """By site and step, the most that it gives at the plan's demand.

        Where sites share a network, that can come out a little above the size of its plants.
        """
        load_kw = self.site_load_kw(self.transition.heat_kwh - self.transition.surplus_kwh.clip(0))
        return np.asarray(np.maximum(load_kw.max(axis=1), self.sites.most_kw))

    @cached_property
    def lacking_kw(self) -> Floats:
        """By site, year and step, the load beyond that, of buildings that connect before they are renovated."""
        return np.asarray(self.site_load_kw(self.transition.heat_kwh) - self.planned_site_kw[:, None]).clip(0)

    @cached_property
    def networks(self) -> YearlyNetworks:
        """The separate networks of each year."""
        return yearly_networks(self.rollout, self.figures.years)

    @cached_property
    def pump_kwh(self) -> Floats:
        """By year, the power that the networks' pumps take."""
        delivered_kwh = (self.transition.heat_kwh * self.transition.is_connected).sum(axis=0)
        return np.asarray(self.plan.network.pump_power_share * delivered_kwh)

    @cached_property
    def connections(self) -> pd.DataFrame:
        """By part, the house connection that it would have."""
        return self.parts[["peak_kw", "connection_m", "connection"]].assign(building_count=self.parts["share"])

    def share_limits(self, units: pd.DataFrame) -> ShareLimits:
        """Return what the heat planning act asks of each year's networks."""
        network = np.full((len(units), len(self.figures.years)), -1)
        network[len(units) - len(self.sites.units) :] = self.networks.of_site[self.sites.unit_site]
        shares = self.figures.heat_shares.unstack("year").loc[units["technology"]]
        least, most = (column(self.networks.table, name) for name in ("least_renewable_share", "most_biomass_share"))
        return ShareLimits(network, shares["renewable"].to_numpy(), shares["biomass"].to_numpy(), least, most)

    def changed_share(self, result: PathwayResult) -> Floats:
        """Return, by part and year, how much of it has its new heating."""
        x = result.decisions
        count = self.transition.sector.max() + 1
        old_kw = x.problem.heat_share[:count, None] * x.old_kw[:count]
        return self.transition.changed_share(1 - old_kw / np.maximum(x.problem.town.design_kw[:count], 1e-12))

    def plant_years(self, result: PathwayResult) -> pd.DataFrame:
        """Return each plant's `build_year`, and the `complete_year` in which it has the plan's size."""
        unit_kw = result.decisions.capacity_kw[len(result.decisions.capacity_kw) - len(self.sites.units) :]
        stays = self.sites.planned_kw > 0
        plant = positions(self.plants[_PLANT], self.sites.units[_PLANT][stays])
        kw = summed((len(self.plants), len(self.figures.years)), plant, unit_kw[stays])
        share = kw / np.maximum(kw[:, -1:], 1e-12)
        first = {"build_year": share > 1e-6, "complete_year": share > 1 - 1e-4}
        return pd.DataFrame({name: self.figures.years[is_there.argmax(axis=1)] for name, is_there in first.items()})

    def site_output(self, result: PathwayResult) -> tuple[Floats, Floats]:
        """Return the heat capacity in kW and the heat in kWh, both by row of `sites.units` and year."""
        x = result.decisions
        heat_share = x.problem.heat_share[:, None]
        first = len(heat_share) - len(self.sites.units)
        return (heat_share * x.capacity_kw)[first:], x.by_year(heat_share)[first:]

    def network_shares(self, result: PathwayResult) -> pd.DataFrame:
        """Return the table of `networks` with the heat that each makes, its shares, and whether those are `lawful`."""
        limits = self.share_limits(result.decisions.problem.town.units)
        renewable, biomass = result.decisions.network_shares(limits)
        falls_short = renewable < limits.least_renewable - SHARE_TOLERANCE
        has_too_much = biomass > limits.most_biomass + SHARE_TOLERANCE
        table = self.networks.table.assign(
            heat_kwh=result.decisions.network_heat_kwh(limits),
            renewable_share=renewable.round(9),
            biomass_share=biomass.round(9),
            lawful=~(falls_short | has_too_much),
        )
        return table.dropna(subset="renewable_share")

    def investments_eur(self, result: PathwayResult) -> pd.DataFrame:
        """Return what is spent in each year, by kind and with planning. Pipes are in their real sizes."""
        built_eur = result.decisions.built_kw * result.decisions.problem.town.units[["cost_eur_per_kw"]].to_numpy()
        heater_count = len(built_eur) - len(self.sites.units)
        connections_eur = np.sum(connection_investments_eur(self.connections, self.plan.network), axis=0)
        site_eur = (1 + self.plan.site_costs.planning_share) * self.site_investment_eur
        eur = {
            "pipes": column(self.pipes, "investment_eur") @ (self.rollout.build_year[:, None] == self.figures.years),
            "house_connections": np.diff(connections_eur @ self.transition.is_connected, prepend=0),
            "sites": np.diff(site_eur @ self.rollout.is_open, prepend=0),
            "plants": built_eur[heater_count:].sum(axis=0),
            "heaters": built_eur[:heater_count].sum(axis=0),
        }
        return pd.DataFrame(eur, pd.Index(self.figures.years, name="year")).add_suffix("_eur")
