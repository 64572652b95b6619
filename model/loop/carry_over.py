"""Turn planned networks into a dispatch problem whose sites are the districts: thesis section 4.4.3.

What the networks have built is paid for, so the problem's cost is that of running it and of what is added.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from gisdata.names import EMISSIONS, POWER_SOLD
from gisdata.schemas import dispatch as parts
from gisdata.schemas.dispatch import DEMAND, EMISSION, INTERMITTENT, SELL, STOCK
from model.dispatch.builder import Builder, storage_at
from model.dispatch.problem import DispatchProblem, Rules
from model.dispatch.settings import Periods
from model.dispatch.solve import solve_dispatch
from model.loop.districts import Districts
from model.loop.settings import LoopSettings
from model.multi_energy.result import MultiEnergyResult
from model.settings import Finance
from model.solving.arrays import Flags, Floats, Indices, column
from model.solving.clock import Clock

BATTERY, LINK = "battery", "lines"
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
    """What the networks' few steps do not tell."""

    power: str
    shapes: Floats
    """By commodity and hour: the demand, with a mean of 1 where there is one."""
    renewables: Mapping[str, Renewable]
    ratios: Mapping[str, Floats] = field(default_factory=dict)
    """By commodity and hour, for the processes whose hours are known."""


@dataclass(frozen=True)
class Carried:
    """A supply, seen by district and by the hour."""

    districts: Districts
    supply: MultiEnergyResult
    year: Year

    @cached_property
    def demand_kw(self) -> Floats:
        """By commodity, district and hour: thesis (4.8), with the steps' energy."""
        problem = self.districts.problem
        mean_kw = self.districts.total(problem.demand_kw @ problem.hours) / problem.hours.sum()
        return np.asarray(mean_kw[..., None] * self.year.shapes[:, None])

    @cached_property
    def ratio(self) -> Floats:
        """By process, commodity and hour: the year's, or that of the step whose demands are most like the hour's."""
        problem = self.districts.problem
        scale = problem.scale * problem.is_demanded[:, None]
        hourly = self.year.shapes * np.average(scale, axis=1, weights=problem.hours)[:, None]
        by_step = problem.ratio[..., ((hourly[..., None] - scale[:, None]) ** 2).sum(axis=0).argmin(axis=1)]
        names = problem.processes["process"]
        return np.array([self.year.ratios.get(name, ratio) for name, ratio in zip(names, by_step, strict=True)])

    def units(self, kind: str) -> pd.DataFrame:
        """Return the `hubs` or `plants` of each process and district, with prices weighted by capacity."""
        problem, built = self.districts.problem, getattr(self.supply, kind)
        place = getattr(problem, f"{kind[:-1]}_units").place[getattr(problem, kind).index.get_indexer(built.index)]
        district = (self.districts.of_edge if kind == "hubs" else self.districts.of_node)[place]
        weighted = {
            "running_cost_eur_per_kwh": built["running_cost_eur_per_kwh"] * built["capacity_kw"],
            "cost_eur_per_kw": (built["cost_eur_per_kw"] + built["upkeep_eur_per_kw"]) * built["capacity_kw"],
        }
        sums = (
            built.assign(district=district, **weighted)
            .groupby(["district", "process"])[["capacity_kw", "max_kw", *weighted]]
            .sum()
        )
        return pd.DataFrame(sums.assign(**{name: sums[name] / sums["capacity_kw"] for name in weighted}).reset_index())

    def dispatch_problem(
        self, settings: LoopSettings, finance: Finance, unmet_eur_per_kwh: float, *, reinforce: bool
    ) -> DispatchProblem:
        """Offer batteries wherever power is in demand. With `reinforce`, plants and links may grow."""
        problem, year, names = self.districts.problem, self.year, np.array(self.districts.names, dtype=object)
        hour_count, is_counted = year.shapes.shape[1], self._is_counted()
        builder = Builder(hour_count)
        loss_kw = np.zeros(self.demand_kw.shape[:2])
        np.add.at(
            loss_kw,
            (problem.line_commodity[self._lines], self._line_district),
            column(self.supply.lines, "loss_kwh") / problem.hours.sum(),
        )
        for district, site in enumerate(names):
            for c, name in enumerate(problem.names):
                builder.commodity(
                    site,
                    name,
                    EMISSION if is_counted[c] else DEMAND,
                    self.demand_kw[c, district],
                    loss_kw=max(loss_kw[c, district], 0),
                )
        self._add_units(builder, reinforce=reinforce)
        self._add_sources(builder, settings.feed_in_eur_per_kwh)
        for name, renewable in year.renewables.items():
            for site, max_kw in zip(names[renewable.max_kw > 0], renewable.max_kw[renewable.max_kw > 0], strict=True):
                builder.commodity(site, f"weather for {name}", INTERMITTENT, renewable.availability)
                builder.process(
                    site, name, {f"weather for {name}": -1, year.power: 1}, max_kw=max_kw, **renewable.costs
                )
        powered = pd.DataFrame(
            {"site": names[self.demand_kw[problem.names.get_loc(year.power)].any(axis=1)], "commodity": year.power}
        )
        system = builder.system(
            storage_at(powered, BATTERY, settings.battery, finance), self._links(reinforce=reinforce)
        )
        limits = {
            name: most
            for name, most in zip(problem.names[is_counted], problem.limits[is_counted], strict=True)
            if np.isfinite(most)
        }
        return DispatchProblem(system, Rules(limits=limits, unmet_eur_per_kwh=unmet_eur_per_kwh))

    def _is_counted(self) -> Flags:
        """Tell the commodities that are only ever made, as CO2 is."""
        problem = self.districts.problem
        is_moved = np.isin(np.arange(len(problem.names)), [*problem.carriers, *problem.source_commodity])
        is_taken = (problem.ratio < 0).any(axis=(0, 2)) & (problem.names.str.upper() != EMISSIONS)
        return np.asarray(~is_moved & ~is_taken & ~problem.is_demanded)

    @cached_property
    def _lines(self) -> Indices:
        return self.districts.problem.lines.index.get_indexer(self.supply.lines.index)

    @cached_property
    def _line_district(self) -> Indices:
        return self.districts.of_edge[self.districts.problem.line_edge[self._lines]]

    def _add_units(self, builder: Builder, *, reinforce: bool) -> None:
        """A hub that serves a demand follows it, thesis (4.9)."""
        problem, hubs = self.districts.problem, set(self.supply.hubs["process"])
        ratios = dict(zip(problem.processes["process"], self.ratio, strict=True))
        for kind in ("hubs", "plants"):
            for unit in self.units(kind).to_dict("records"):
                ratio, is_hub, capacity_kw = ratios[unit["process"]], kind == "hubs", unit["capacity_kw"]
                builder.process(
                    self.districts.names[unit["district"]],
                    unit["process"] + PLANT_SUFFIX * (not is_hub and unit["process"] in hubs),
                    dict(zip(problem.names, ratio, strict=True)),
                    existing_kw=capacity_kw,
                    max_kw=max(unit["max_kw"], capacity_kw) if reinforce and not is_hub else capacity_kw,
                    cost_eur_per_kw=unit["cost_eur_per_kw"],
                    running_cost_eur_per_kwh=unit["running_cost_eur_per_kwh"],
                    follows_demand=is_hub and self.demand_kw[(ratio > 0).all(axis=1), unit["district"]].any(),
                )

    def _add_sources(self, builder: Builder, feed_in_eur_per_kwh: float) -> None:
        problem = self.districts.problem
        sources = problem.sources.assign(
            district=self.districts.of_node[problem.source_node], row=np.arange(len(problem.sources))
        )
        for source in (
            sources.groupby(["district", "commodity"], as_index=False)
            .agg({"max_kw": "sum", "row": "first"})
            .to_dict("records")
        ):
            site, name, row, max_kw = (
                self.districts.names[source["district"]],
                source["commodity"],
                source["row"],
                source["max_kw"],
            )
            size = {"existing_kw": max_kw, "max_kw": max_kw} if np.isfinite(max_kw) else {}
            builder.commodity(
                site,
                f"{name} bought",
                STOCK,
                column(problem.commodities, "price_eur_per_kwh")[problem.source_commodity[row]],
            )
            ratios = dict(zip(problem.names, problem.source_emission[row], strict=True)) | {
                f"{name} bought": -1,
                name: 1,
            }
            builder.process(site, f"{name} source", ratios, **size)
            if name == self.year.power and feed_in_eur_per_kwh:
                builder.commodity(site, POWER_SOLD, SELL, feed_in_eur_per_kwh)
                builder.process(site, "feed-in", {name: -1, POWER_SOLD: 1}, **size)

    def _links(self, *, reinforce: bool) -> pd.DataFrame:
        """Sum the lines that end at a node of another district. More is priced over the mean way between both."""
        districts, lines = self.districts, self.supply.lines
        nodes = districts.problem.line_ends[:, self._lines]
        end, line = np.nonzero(districts.of_node[nodes] != self._line_district)
        pair = np.sort([districts.of_node[nodes[end, line]], self._line_district[line]], axis=0)
        crossing = lines.iloc[line].assign(one=pair[0], other=pair[1], node=nodes[end, line])
        rows = []
        for _, group in crossing.groupby(["one", "other", "commodity"]):
            one, other, commodity = group.iloc[0][["one", "other", "commodity"]]
            capacity_kw, per_m = (
                group["capacity_kw"].sum(),
                (group["cost_eur_per_kw"] + group["upkeep_eur_per_kw"]).sum() / max(group["length_m"].sum(), 1),
            )
            figures = {"link": LINK, "commodity": commodity, "existing_kw": capacity_kw}
            figures["max_kw"] = max(group["max_kw"].sum(), capacity_kw) if reinforce else capacity_kw
            figures["cost_eur_per_kw"] = per_m * districts.mean_way_m(group["node"].to_numpy(), (one, other)) / 2
            ends = (districts.names[one], districts.names[other])
            rows += [figures | {"from_site": start, "to_site": stop} for start, stop in (ends, ends[::-1])]
        return pd.DataFrame(rows)


def falls_short(problem: DispatchProblem, periods: Periods, solver_name: str, clock: Clock) -> bool:
    """Tell whether some demand goes unmet if nothing is added: no battery, no PV and no wind."""
    processes = problem.system.processes
    bare = problem.changed(
        storage=parts.STORAGE.filled(),
        processes=processes.assign(max_kw=processes["max_kw"].mask(problem.is_intermittent, 0)),
    )
    return not solve_dispatch(bare, periods.unchecked(), solver_name, clock).operation.unmet.empty
