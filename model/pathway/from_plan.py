"""The way to a project's plan: its pipes are put in order, and the pathway model times its plants and heaters."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from gisdata.pathway_schemas import Town
from gisdata.years import Years, renovated_share
from model.arrays import HOURS_PER_YEAR, Flags, Floats, column, positions
from model.pathway.buildings import Transition
from model.pathway.problem import PathwayProblem
from model.pathway.project_figures import Figures
from model.pathway.result import PathwayResult
from model.pathway.rollout import Rollout
from model.plan.problem import PlanProblem
from model.technology import (
    annual_connection_eur,
    annual_pipe_costs,
    annual_share,
    annuity_factor,
    connection_investments_eur,
)

BUILDINGS = "buildings"
# The plan sizes a building's heater by its peak, and does not limit its hours.
_ALWAYS = 1e6
_CAP_REMEDY = "Ease the cap, raise pathway.max_change_rate or network_km_per_year, or make the plan itself cleaner."


@dataclass(frozen=True)
class StagedPlan:
    """A solved plan and the way to it. `plants` have the name of their `site`, and `parts` the new heaters' sizes."""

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
        parts, supply = self.parts, self.plan.supply
        per_building, per_kw = (
            parts["target"]
            .map({name: getattr(each, key) for name, each in supply.on_site.items()})
            .astype(float)
            .fillna(0)
            for key in ("cost_eur_per_building", "cost_eur_per_kw")
        )
        timed = parts.assign(
            investment_eur=per_building * parts["share"] + per_kw * parts["capacity_kw"],
            network_year=self.rollout.network_year,
        )
        renovated = renovated_share(self.figures.own.renovation_rate, self.years)
        return Transition(timed, self.years, supply.insulation.saving_share * renovated)

    @cached_property
    def problem(self) -> PathwayProblem:
        """The sectors of the buildings come first, each with its present heater as the unit of the same position."""
        plan, steps, on_site, sites = self.plan, self.plan.time_steps, self._on_site_sectors(), self._site_sectors()
        sites.units["sector"] += len(on_site.names)
        units = pd.concat([on_site.units, sites.units], ignore_index=True)
        running = self.figures.running(units, steps)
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
            **running,
            **self.figures.fuels(units, plan.biomass_limit[1]),
        )
        return PathwayProblem(town, dump_heat=False, cap_remedy=_CAP_REMEDY)

    def _on_site_sectors(self) -> "_Sectors":
        change, figures = self.transition, self.figures
        sums = change.parts.groupby(change.sector).agg(
            dict.fromkeys(("present", "target"), "first")
            | dict.fromkeys(("peak_kw", "capacity_kw", "investment_eur"), "sum")
        )
        replaces = sums["target"].isin(list(figures.supply.on_site)).to_numpy()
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
        return _Sectors(
            names=[BUILDINGS] * len(sums),
            load_kw=kwh[..., None] * self.plan.load_shape / HOURS_PER_YEAR,
            design_kw=design_kw,
            units=pd.concat([old, new]).assign(planned_kw=0.0, max_kw=np.inf),
            residual_kw=np.vstack([design_kw * change.surviving_share(), np.zeros((len(new), len(self.years)))]),
            may_build=np.outer(np.arange(len(old) + len(new)) >= len(old), self.years > self.years[0]),
        )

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
        site = positions(self.rollout.sites["node_id"], plants["node_id"])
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
            residual_kw=np.zeros((len(plants), len(self.years))),
            may_build=(opens | (self.rollout.is_open & self._build_years(units["lifetime_years"].min())))[site],
        )

    def _build_years(self, lifetime_years: float) -> Flags:
        """The milestones; or every year, if a plant would not last from one to the next."""
        own = self.figures.own
        longest = int(np.diff([own.first_year, *own.milestones]).max())
        return np.isin(self.years, own.milestones) | bool(longest > lifetime_years)

    def _new_units(self, sector: "pd.Index[int]", names: "pd.Series[str]", cost: "pd.Series[float]") -> pd.DataFrame:
        assets = [{**self.plan.supply.on_site, **self.plan.supply.plants}[name] for name in names]
        cost_eur_per_kw = cost.to_numpy(dtype=float)
        columns = {
            "sector": sector,
            "technology": names.to_numpy(),
            "cost_eur_per_kw": cost_eur_per_kw,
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
            **{
                kind: self.costs_eur[kind] * change.progress for kind in ("solar", "insulation") if self.costs_eur[kind]
            },
        }

    @cached_property
    def _connections(self) -> pd.DataFrame:
        return self.parts[["peak_kw", "connection_m"]].assign(building_count=self.parts["share"])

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

    def investments_eur(self, result: PathwayResult) -> pd.DataFrame:
        """Return what is spent in each year, by kind. Pipes are in their real sizes."""
        built = result.decisions.built_kw * self.problem.town.units[["cost_eur_per_kw"]].to_numpy()
        heaters = len(built) - len(self.plants)
        connections_eur = np.sum(connection_investments_eur(self._connections, self.plan.network), axis=0)
        by_kind = {
            "pipes": column(self.pipes, "investment_eur") @ (self.rollout.build_year[:, None] == self.years),
            "house_connections": np.diff(connections_eur @ self.transition.is_connected, prepend=0),
            "sites": self.plan.site_costs.cost_eur * np.diff(self.rollout.is_open.sum(axis=0), prepend=0),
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
    residual_kw: Floats
    may_build: Flags
