"""Turn planned networks into a dispatch problem whose sites are the districts: section 4.4.3 of Dorfner's thesis.

What the networks have built is paid for, so the problem's cost is that of running it and of what is added.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gisdata.names import EMISSIONS, POWER_SOLD
from gisdata.schemas.dispatch import DEMAND, EMISSION, INTERMITTENT, SELL, STOCK, STORAGE
from model.dispatch.builder import Builder, storage_at
from model.dispatch.problem import DispatchProblem, Rules
from model.dispatch.settings import Periods
from model.dispatch.solve import solve_dispatch
from model.loop.districts import Districts
from model.loop.settings import LoopSettings
from model.multi_energy.result import MultiEnergyResult
from model.settings import Finance
from model.solving.array_model import summed
from model.solving.arrays import Flags, Floats, Indices, column
from model.solving.clock import Clock

BATTERY = "battery"
LINK = "lines"
# Tells a plant from the hubs of the same process.
PLANT_SUFFIX = " (plant)"


@dataclass(frozen=True)
class Renewable:
    """A generator of power that the districts may add."""

    availability: Floats
    max_kw: Floats
    """By district."""
    costs: Mapping[str, float]
    """Its annual cost and upkeep per kW."""


@dataclass(frozen=True)
class Year:
    """The hourly series, which the multi-energy model does not have."""

    power: str
    shapes: Floats
    """By commodity and hour: the demand, with a mean of 1 where there is one."""
    renewables: Mapping[str, Renewable]
    ratios: Mapping[str, Floats] = field(default_factory=dict)
    """By commodity and hour, for the processes whose hours are known."""


@dataclass(frozen=True)
class DistrictSupply:
    """The result of the multi-energy model, by district and by the hour."""

    districts: Districts
    networks: MultiEnergyResult
    year: Year

    @cached_property
    def demand_kw(self) -> Floats:
        """The demand by commodity c, district v and hour h. It stands for (4.8), and keeps the energy of the steps t.

        demand_kw[c,v,h] = mean_kw[c,v] * shapes[c,h]
        mean_kw[c,v] = sum(hours[t] * demand_kw[c,e,t] for edges e in v) / sum(hours[t])
        """
        problem = self.districts.problem
        mean_kw = self.districts.total(problem.demand_kw @ problem.hours) / problem.hours.sum()
        return np.asarray(mean_kw[..., None] * self.year.shapes[:, None])

    @cached_property
    def ratio(self) -> Floats:
        """By process, commodity and hour: the year's, or that of the step whose demands are most like the hour's.

        step[h] = argmin over t of sum((hourly[c,h] - scale[c,t])^2 for c in demand)
        hourly[c,h] = shapes[c,h] * sum(hours[t] * scale[c,t]) / sum(hours[t])
        """
        problem = self.districts.problem
        scale = problem.scale * problem.is_demanded[:, None]
        hourly = self.year.shapes * np.average(scale, axis=1, weights=problem.hours)[:, None]
        step = ((hourly[..., None] - scale[:, None]) ** 2).sum(axis=0).argmin(axis=1)
        by_step = zip(problem.processes["process"], problem.ratio[..., step], strict=True)
        return np.array([self.year.ratios.get(name, ratio) for name, ratio in by_step])

    def dispatch_problem(
        self, settings: LoopSettings, finance: Finance, unmet_eur_per_kwh: float, *, reinforce: bool
    ) -> DispatchProblem:
        """Return the problem of running the supply, with batteries on offer wherever power is in demand.

        Args:
            unmet_eur_per_kwh: The penalty on unmet demand.
            reinforce: Whether plants and links may grow.
        """
        problem = self.districts.problem
        builder = Builder(self.year.shapes.shape[1])
        is_emission = self._is_emission()
        loss_kw = self._loss_kw()
        for district, site in enumerate(self.districts.names):
            for c, name in enumerate(problem.names):
                kind = EMISSION if is_emission[c] else DEMAND
                builder.commodity(site, name, kind, self.demand_kw[c, district], loss_kw[c, district])
        self._add_units(builder, reinforce=reinforce)
        self._add_sources(builder, settings.feed_in_eur_per_kwh)
        self._add_renewables(builder)
        has_power = self.demand_kw[problem.names.get_loc(self.year.power)].any(axis=1)
        places = pd.DataFrame({"site": np.array(self.districts.names)[has_power], "commodity": self.year.power})
        batteries = storage_at(places, BATTERY, settings.battery, finance)
        system = builder.system(batteries, self._links(reinforce=reinforce))
        is_capped = is_emission & np.isfinite(problem.limits)
        limits = dict(zip(problem.names[is_capped], problem.limits[is_capped], strict=True))
        return DispatchProblem(system, Rules(limits=limits, unmet_eur_per_kwh=unmet_eur_per_kwh))

    def _is_emission(self) -> Flags:
        """Tell the commodities that are only ever made, as CO2 is."""
        problem = self.districts.problem
        is_moved = np.isin(np.arange(len(problem.names)), [*problem.carriers, *problem.source_commodity])
        is_taken = (problem.ratio < 0).any(axis=(0, 2)) & (problem.names.str.upper() != EMISSIONS)
        return np.asarray(~is_moved & ~is_taken & ~problem.is_demanded)

    @cached_property
    def _lines(self) -> Indices:
        """The row of each built line among the problem's lines."""
        return self.districts.problem.lines.index.get_indexer(self.networks.lines.index)

    @cached_property
    def _line_district(self) -> Indices:
        return self.districts.of_edge[self.districts.problem.line_edge[self._lines]]

    def _loss_kw(self) -> Floats:
        """Spread the annual loss of each district's lines evenly over the hours.

        loss_kw[c,v] = max(sum(loss_kwh of the lines of c in v) / sum(hours[t]), 0)
        """
        problem = self.districts.problem
        line_kw = column(self.networks.lines, "loss_kwh") / problem.hours.sum()
        where = (problem.line_commodity[self._lines], self._line_district)
        return np.maximum(summed(self.demand_kw.shape[:2], where, line_kw), 0)

    def _add_units(self, builder: Builder, *, reinforce: bool) -> None:
        """Add the hubs and the plants. A hub that serves a demand follows it (4.9), and only plants may grow."""
        problem = self.districts.problem
        ratios = dict(zip(problem.processes["process"], self.ratio, strict=True))

        def add(unit: Mapping[Hashable, Any], name: str, max_kw: float, follows_demand: bool) -> None:
            builder.process(
                self.districts.names[unit["district"]],
                name,
                dict(zip(problem.names, ratios[unit["process"]], strict=True)),
                existing_kw=unit["capacity_kw"],
                max_kw=max_kw,
                cost_eur_per_kw=unit["cost_eur_per_kw"],
                running_cost_eur_per_kwh=unit["running_cost_eur_per_kwh"],
                follows_demand=follows_demand,
            )

        edge = problem.hub_units.place[problem.hubs.index.get_indexer(self.networks.hubs.index)]
        for hub in _by_district(self.networks.hubs, self.districts.of_edge[edge]):
            is_output = (ratios[hub["process"]] > 0).all(axis=1)
            add(hub, hub["process"], hub["capacity_kw"], bool(self.demand_kw[is_output, hub["district"]].any()))
        node = problem.plant_units.place[problem.plants.index.get_indexer(self.networks.plants.index)]
        for plant in _by_district(self.networks.plants, self.districts.of_node[node]):
            suffix = PLANT_SUFFIX if plant["process"] in set(self.networks.hubs["process"]) else ""
            max_kw = max(plant["max_kw"], plant["capacity_kw"]) if reinforce else plant["capacity_kw"]
            add(plant, plant["process"] + suffix, max_kw, follows_demand=False)

    def _add_sources(self, builder: Builder, feed_in_eur_per_kwh: float) -> None:
        """Add a process that buys each commodity where it has sources, and one that sells power there."""
        problem = self.districts.problem
        sources = problem.sources.reset_index(drop=True).assign(district=self.districts.of_node[problem.source_node])
        price_eur = column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity]
        for _, group in sources.groupby(["district", "commodity"]):
            row = group.index[0]
            site = self.districts.names[group["district"][row]]
            name = group["commodity"][row]
            max_kw = group["max_kw"].sum()
            size = {"existing_kw": max_kw, "max_kw": max_kw} if np.isfinite(max_kw) else {}
            emitted = dict(zip(problem.names, problem.source_emission[row], strict=True))
            builder.commodity(site, f"{name} bought", STOCK, price_eur[row])
            builder.process(site, f"{name} source", emitted | {f"{name} bought": -1, name: 1}, **size)
            if name == self.year.power and feed_in_eur_per_kwh:
                builder.commodity(site, POWER_SOLD, SELL, feed_in_eur_per_kwh)
                builder.process(site, "feed-in", {name: -1, POWER_SOLD: 1}, **size)

    def _add_renewables(self, builder: Builder) -> None:
        for name, renewable in self.year.renewables.items():
            weather = f"weather for {name}"
            for site, max_kw in zip(self.districts.names, renewable.max_kw, strict=True):
                if max_kw > 0:
                    builder.commodity(site, weather, INTERMITTENT, renewable.availability)
                    builder.process(site, name, {weather: -1, self.year.power: 1}, max_kw=max_kw, **renewable.costs)

    def _links(self, *, reinforce: bool) -> pd.DataFrame:
        """Sum the lines that end at a node of another district. More is priced over the mean way between both.

        existing_kw = sum(capacity_kw of the lines)
        cost_eur_per_kw = sum(cost_eur_per_kw + upkeep_eur_per_kw) / sum(length_m) * mean_way_m / 2

        The link has a row for each direction, which bears half of the cost.
        """
        districts = self.districts
        nodes = districts.problem.line_ends[:, self._lines]
        end, line = np.nonzero(districts.of_node[nodes] != self._line_district)
        pair = np.sort([districts.of_node[nodes[end, line]], self._line_district[line]], axis=0)
        crossing = self.networks.lines.iloc[line].assign(one=pair[0], other=pair[1], node=nodes[end, line])
        rows = []
        for _, group in crossing.groupby(["one", "other", "commodity"]):
            one, other, commodity = group.iloc[0][["one", "other", "commodity"]]
            capacity_kw = group["capacity_kw"].sum()
            per_m = (group["cost_eur_per_kw"] + group["upkeep_eur_per_kw"]).sum() / max(group["length_m"].sum(), 1)
            figures = {"link": LINK, "commodity": commodity, "existing_kw": capacity_kw}
            figures["max_kw"] = max(group["max_kw"].sum(), capacity_kw) if reinforce else capacity_kw
            figures["cost_eur_per_kw"] = per_m * districts.mean_way_m(group["node"].to_numpy(), (one, other)) / 2
            rows.append(figures | {"from_site": districts.names[one], "to_site": districts.names[other]})
            rows.append(figures | {"from_site": districts.names[other], "to_site": districts.names[one]})
        return pd.DataFrame(rows)


def _by_district(built: pd.DataFrame, district: Indices) -> list[dict[Hashable, Any]]:
    """Sum the hubs or plants of each district and process. A price is the mean, weighted by capacity.

    existing_kw = sum(capacity_kw)
    cost_eur_per_kw = sum(capacity_kw * (cost_eur_per_kw + upkeep_eur_per_kw)) / existing_kw
    running_cost_eur_per_kwh = sum(capacity_kw * running_cost_eur_per_kwh) / existing_kw
    """
    prices = ["running_cost_eur_per_kwh", "cost_eur_per_kw"]
    units = built.assign(district=district, cost_eur_per_kw=built["cost_eur_per_kw"] + built["upkeep_eur_per_kw"])
    units[prices] = units[prices].mul(units["capacity_kw"], axis=0)
    sums = units.groupby(["district", "process"])[["capacity_kw", "max_kw", *prices]].sum()
    sums[prices] = sums[prices].div(sums["capacity_kw"], axis=0)
    return sums.reset_index().to_dict("records")


def falls_short(problem: DispatchProblem, periods: Periods, solver_name: str, clock: Clock) -> bool:
    """Tell whether some demand goes unmet if nothing is added: no battery, no PV and no wind."""
    processes = problem.system.processes
    without_renewables = processes.assign(max_kw=processes["max_kw"].mask(problem.is_intermittent, 0))
    bare = problem.changed(storage=STORAGE.filled(), processes=without_renewables)
    return not solve_dispatch(bare, periods.unchecked(), solver_name, clock).operation.unmet.empty
