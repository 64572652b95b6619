"""The way to a project's plan: its pipes are put in order, and the pathway model times its plants and heaters."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gisdata.names import GRID_POWER
from gisdata.schemas.pathway import Town
from gisdata.years import Years, renovated_share
from model.pathway.buildings import Transition
from model.pathway.networks import YearlyNetworks, yearly_networks
from model.pathway.problem import PathwayProblem, ShareLimits
from model.pathway.project_figures import Figures
from model.pathway.result import PathwayResult
from model.pathway.rollout import Rollout
from model.plan.on_site import building_load
from model.plan.problem import PlanProblem
from model.solving.arrays import HOURS_PER_YEAR, Flags, Floats, Indices, column, positions
from model.supply.heaters import size_heater
from model.supply.pipework import annual_connection_eur, annual_pipe_costs, connection_investments_eur
from model.supply.technologies import annual_share, annuity_factor, efficiency_by_step
from model.supply.temperatures import network_supply_c

BUILDINGS = "buildings"
# Sites that share a network split its load a little differently from the plan, which may be just at a limit.
SHARE_TOLERANCE = 5e-4
# The plan sizes a building's heater by its peak, and does not limit its hours.
_ALWAYS = 1e6
_CAP_REMEDY = "Ease the cap, raise pathway.max_change_rate or network_km_per_year, or make the plan itself cleaner."


@dataclass(frozen=True)
class StagedPlan:
    """A solved plan and the way to it. `plants` have the name of their `site`, and `parts` their targets' figures."""

    plan: PlanProblem
    pipes: pd.DataFrame
    plants: pd.DataFrame
    parts: pd.DataFrame
    costs_eur: Mapping[str, float]
    figures: Figures

    @cached_property
    def years(self) -> Years:
        """Every year from today to the target."""
        return self.figures.years

    @cached_property
    def rollout(self) -> Rollout:
        """The network over the years."""
        site_m = self.plan.site_costs.cost_eur / max(self.plan.network.pipe_cost_eur_per_m, 1)
        return Rollout(self.pipes, self.plants, self.parts, site_m, self.figures.own)

    @cached_property
    def transition(self) -> Transition:
        """The buildings over the years."""
        timed = self.parts.assign(network_year=self.rollout.network_year)
        renovated = renovated_share(self.figures.own.renovation_rate, self.years)
        return Transition(timed, self.years, self.plan.supply.insulation.saving_share * renovated)

    @cached_property
    def networks(self) -> YearlyNetworks:
        """The separate networks of each year."""
        return yearly_networks(self.rollout, self.years)

    @cached_property
    def pump_kwh(self) -> Floats:
        """By year, the power that the networks' pumps take."""
        delivered_kwh = (self.transition.heat_kwh * self.transition.is_connected).sum(axis=0)
        return np.asarray(self.plan.network.pump_power_share * delivered_kwh)

    @cached_property
    def problem(self) -> PathwayProblem:
        """The sectors of the buildings come first, each with its present heater as the unit of the same position."""
        plan, steps, on_site, sites = self.plan, self.plan.time_steps, self._on_site_sectors(), self._site_sectors()
        sites.units["sector"] += len(on_site.names)
        units = pd.concat([on_site.units, sites.units], ignore_index=True)
        running = self.figures.running(units, np.concatenate([on_site.efficiency, sites.efficiency]))
        output = 1 / (1 - running["units"][["power_share"]].to_numpy())
        is_plant = (np.arange(len(units)) >= len(on_site.units))[:, None]
        names = [*on_site.names, *sites.names]
        town = Town(
            steps=pd.DataFrame({"step": steps["step"].astype(str), "hours": plan.hours, "is_summer": False}),
            sectors=pd.DataFrame(
                {"sector": names, "is_network": np.arange(len(names)) >= len(on_site.names), "origin": "The plan"}
            ),
            heat_kwh=np.concatenate([on_site.load_kw, sites.load_kw]) * plan.hours,
            design_kw=np.concatenate([on_site.design_kw, sites.design_kw]),
            power_kwh=np.zeros((len(self.years), len(steps))),
            availability=np.where(is_plant, 1, _ALWAYS) * np.ones(len(steps)),
            residual_kw=output * np.concatenate([on_site.residual_kw, sites.residual_kw]),
            least_kw=output * np.outer(units["planned_kw"], self.years == self.years[-1]),
            max_kw=output * np.outer(units["max_kw"], np.ones(len(self.years))),
            max_scrapped_kw=output * np.outer(units["max_scrapped_kw"].fillna(np.inf), np.ones(len(self.years))),
            may_build=np.concatenate([on_site.may_build, sites.may_build]),
            given_eur=self._given_eur(),
            given_emitted=self.figures.grid_emissions(self.pump_kwh),
            **running,
            **self.figures.fuels(units, plan.biomass_limit[1]),
        )
        is_bound = len(self.plants) and not plan.supply.policy.fossil_fuels
        limits = self.share_limits(units) if is_bound else None
        return PathwayProblem(town, dump_heat=False, cap_remedy=_CAP_REMEDY, share_limits=limits)

    def share_limits(self, units: pd.DataFrame) -> ShareLimits:
        """Return what the heat planning act asks of each year's networks. The last of the `units` are the plants."""
        network = np.full((len(units), len(self.years)), -1)
        network[len(units) - len(self.plants) :] = self.networks.of_site[self._plant_site]
        renewable, biomass = (
            self.figures.heat_shares[kind].unstack("year").loc[units["technology"]].to_numpy()
            for kind in ("renewable", "biomass")
        )
        least, most = (column(self.networks.table, name) for name in ("least_renewable_share", "most_biomass_share"))
        return ShareLimits(network, renewable, biomass, least, most)

    @cached_property
    def _plant_site(self) -> Indices:
        return positions(self.rollout.sites["node_id"], self.plants["node_id"])

    def _on_site_sectors(self) -> "_Sectors":
        change, figures = self.transition, self.figures
        sums = change.parts.groupby(change.sector).agg(
            dict.fromkeys(("present", "target"), "first")
            | dict.fromkeys(("peak_kw", "capacity_kw", "investment_eur"), "sum")
        )
        replaces = sums["target"].isin(list(figures.supply.on_site_by_result_name())).to_numpy()
        peak_kw = change.by_sector(column(change.parts, "peak_kw")[:, None] * ~change.is_connected)
        design_kw = np.where(replaces[:, None], sums[["capacity_kw"]], peak_kw)
        kwh = change.by_sector(change.heat_kwh * ~change.is_connected)
        upkeep = sums["present"].map({name: each.upkeep_eur_per_kw_year for name, each in figures.present.items()})
        old = pd.DataFrame(
            {
                "sector": sums.index,
                "technology": sums["present"],
                "upkeep_eur_per_kw": upkeep * sums["peak_kw"] / design_kw[:, 0],
                "cost_eur_per_kw": 0.0,
                "lifetime_years": 1.0,
                "max_scrapped_kw": figures.own.max_change_rate * design_kw[:, 0],
                "in_plan": sums["present"] == sums["target"],
            }
        )
        changing = sums[replaces]
        new = self._new_units(changing.index, changing["target"], changing["investment_eur"] / changing["capacity_kw"])
        planned = self._planned_efficiency()
        efficiency = np.append(np.where(old["in_plan"], planned, self._present_efficiency()), planned[replaces])
        return _Sectors(
            names=[BUILDINGS] * len(sums),
            load_kw=kwh[..., None] * self.plan.load_shape / HOURS_PER_YEAR,
            design_kw=design_kw,
            units=pd.concat([old, new]).assign(planned_kw=0.0, max_kw=np.inf),
            efficiency=np.outer(efficiency, np.ones(len(self.plan.hours))),
            residual_kw=np.vstack([design_kw * change.surviving_share(), np.zeros((len(new), len(self.years)))]),
            may_build=np.outer(np.arange(len(old) + len(new)) >= len(old), self.years > self.years[0]),
        )

    def _planned_efficiency(self) -> Floats:
        """By sector, over the year: that of its buildings' heaters in the plan. It is 1 for those that connect."""
        parts, by_sector = self.parts, self.transition.by_sector
        made_kwh = by_sector((parts["heat_kwh"] - parts["saved_kwh"] - parts["solar_kwh"]).to_numpy(dtype=float))
        fuel_kwh = by_sector(column(parts, "fuel_kwh"))
        return np.divide(made_kwh, fuel_kwh, np.ones(len(fuel_kwh)), where=fuel_kwh > 0)

    def _present_efficiency(self) -> Floats:
        """By sector, over the year: that of today's heaters at their buildings' temperatures."""
        plan, load, kinds = self.plan, building_load(self.plan), self.figures.present
        efficiencies = [size_heater(kind, load, plan.time_steps).efficiency for kind in kinds.values()]
        whole_kwh = np.array([load.heat_kw / efficiency @ plan.hours for efficiency in efficiencies])
        kind = positions(pd.Series(list(kinds)), self.parts["present"])
        fuel_kwh = column(self.parts, "share") * whole_kwh[kind, self.parts["building"].to_numpy(dtype=np.intp)]
        return self.transition.by_sector(column(self.parts, "heat_kwh")) / self.transition.by_sector(fuel_kwh)

    def _site_sectors(self) -> "_Sectors":
        """A site is built when it opens, and extended in milestone years."""
        plan, plants, shares, change = self.plan, self.plants, self.rollout.site_shares, self.transition
        delivered_kwh = shares @ self.rollout.by_pipe(change.heat_kwh * change.is_connected)
        lost_kwh = shares @ (column(self.pipes, "loss_kwh")[:, None] * self.rollout.is_fed)
        load_kw = (delivered_kwh[..., None] * plan.load_shape + lost_kwh[..., None]) / HOURS_PER_YEAR
        peak_kw = shares @ (self.rollout.by_pipe(column(self.parts, "peak_kw"))[:, None] * self.rollout.is_fed)
        planned_kw = column(self.rollout.sites, "capacity_kw")
        design_kw = np.minimum(plan.network.concurrence * peak_kw + lost_kwh / HOURS_PER_YEAR, planned_kw[:, None])
        # Where sites share a network, a site's peak can come out a little above the plan's.
        room = np.maximum(load_kw.max(axis=(1, 2), initial=0) / planned_kw, 1) * (1 + 1e-9)
        site, supply_c = self._plant_site, network_supply_c(plan.network, plan.time_steps)
        efficiency = [efficiency_by_step(plan.plants[name], plan.time_steps, supply_c) for name in plants["technology"]]
        cost = plants["technology"].map({name: each.cost_eur_per_kw for name, each in plan.supply.plants.items()})
        units = self._new_units(pd.Index(site), plants["technology"], cost)
        opens = np.diff(self.rollout.is_open, prepend=False)
        return _Sectors(
            names=list(self.rollout.sites["site"]),
            load_kw=load_kw,
            design_kw=design_kw,
            units=units.assign(
                planned_kw=column(plants, "capacity_kw"), max_kw=room[site] * column(plants, "capacity_kw")
            ),
            efficiency=np.reshape(efficiency, (len(plants), len(supply_c))),
            residual_kw=np.zeros((len(plants), len(self.years))),
            may_build=(opens | (self.rollout.is_open & self._build_years(units["lifetime_years"].min())))[site],
        )

    def _build_years(self, lifetime_years: float) -> Flags:
        """The milestones; or every year, if a plant would not last from one to the next."""
        own = self.figures.own
        longest = int(np.diff([own.first_year, *own.milestones]).max())
        return np.isin(self.years, own.milestones) | bool(longest > lifetime_years)

    def _new_units(self, sector: "pd.Index[int]", names: "pd.Series[str]", cost: "pd.Series[float]") -> pd.DataFrame:
        """`cost` is per kW, without planning. Planning is paid off with it, and needs no upkeep."""
        technologies = {**self.plan.supply.on_site_by_result_name(), **self.plan.supply.plants}
        assets = [technologies[name] for name in names]
        cost_eur_per_kw = cost.to_numpy(dtype=float)
        columns = {
            "sector": sector,
            "technology": names.to_numpy(),
            "cost_eur_per_kw": cost_eur_per_kw * [1 + each.planning_share for each in assets],
            "upkeep_eur_per_kw": cost_eur_per_kw * [each.upkeep_share for each in assets],
            "lifetime_years": np.array([each.lifetime_years for each in assets], dtype=float),
        }
        return pd.DataFrame(columns).assign(in_plan=True)

    def _given_eur(self) -> dict[str, Floats]:
        """The plan's annual costs for what the order of the pipes and the even pace of the measures decide."""
        plan, finance, change = self.plan, self.plan.supply.finance, self.transition
        annuity = annuity_factor(finance.interest_rate, plan.network.lifetime_years)
        fixed_eur, eur_per_kw = annual_pipe_costs(self.pipes, plan.network, annuity)
        connections_eur = annual_connection_eur(self._connections, plan.network, finance)
        return {
            "pipes": (fixed_eur + eur_per_kw * column(self.pipes, "capacity_kw"))
            @ (self.rollout.build_year[:, None] <= self.years),
            "house_connections": connections_eur @ change.is_connected,
            "sites": annual_share(plan.site_costs, finance)
            * plan.site_costs.cost_eur
            * self.rollout.is_open.sum(axis=0),
            "pumping": self.pump_kwh * self.figures.of_carrier(GRID_POWER, "plant_price_eur_per_kwh"),
            **{
                kind: self.costs_eur[kind] * change.progress for kind in ("solar", "insulation") if self.costs_eur[kind]
            },
        }

    @cached_property
    def _connections(self) -> pd.DataFrame:
        return self.parts[["peak_kw", "connection_m", "connection"]].assign(building_count=self.parts["share"])

    def changed_share(self, result: PathwayResult) -> Floats:
        """Return, by part and year, how much of it has its new heating."""
        problem, count = self.problem, self.transition.sector.max() + 1
        old_kw = problem.heat_share[:count, None] * result.decisions.old_kw[:count]
        new_share = 1 - old_kw / np.maximum(problem.town.design_kw[:count], 1e-12)
        return self.transition.changed_share(new_share)

    def plant_years(self, result: PathwayResult) -> pd.DataFrame:
        """Return each plant's `build_year`, and the `complete_year` in which it has the plan's size."""
        kw = result.decisions.capacity_kw[len(self.problem.town.units) - len(self.plants) :]
        share = kw / np.maximum(kw[:, -1:], 1e-12)
        first = {"build_year": share > 1e-6, "complete_year": share > 1 - 1e-4}
        return pd.DataFrame({name: self.years[is_there.argmax(axis=1)] for name, is_there in first.items()})

    def network_shares(self, result: PathwayResult) -> pd.DataFrame:
        """Return the table of `networks` with the heat that each makes, its shares, and whether those are `lawful`."""
        limits = self.share_limits(self.problem.town.units)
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
        built = result.decisions.built_kw * self.problem.town.units[["cost_eur_per_kw"]].to_numpy()
        heaters = len(built) - len(self.plants)
        connections_eur = np.sum(connection_investments_eur(self._connections, self.plan.network), axis=0)
        site_eur = (1 + self.plan.site_costs.planning_share) * self.plan.site_costs.cost_eur
        by_kind = {
            "pipes": column(self.pipes, "investment_eur") @ (self.rollout.build_year[:, None] == self.years),
            "house_connections": np.diff(connections_eur @ self.transition.is_connected, prepend=0),
            "sites": site_eur * np.diff(self.rollout.is_open.sum(axis=0), prepend=0),
            "plants": built[heaters:].sum(axis=0),
            "heaters": built[:heaters].sum(axis=0),
        }
        return pd.DataFrame({f"{kind}_eur": eur for kind, eur in by_kind.items()}, pd.Index(self.years, name="year"))


@dataclass(frozen=True)
class _Sectors:
    """Some of a town's sectors with their units, in kW of heat."""

    names: list[str]
    load_kw: Floats
    design_kw: Floats
    units: pd.DataFrame
    efficiency: Floats
    residual_kw: Floats
    may_build: Flags
