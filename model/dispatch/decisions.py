"""The decisions of the dispatch model, and what follows from them. They are variables, or a solution's numbers."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gisdata.schemas.dispatch import BUY, EMISSION, SELL, STOCK
from model.dispatch.problem import LINK_KW, PROCESS_KW, STORAGE_KW, STORAGE_KWH, DispatchProblem
from model.solving.array_model import Declare, Terms, summed, times
from model.solving.arrays import Floats, column

# What can give way. A model that must hold has none of these.
UNMET, MISSING, SURPLUS = "unmet_kw", "missing_kw", "surplus_kw"
OVER_HOURLY, OVER_YEARLY, OVER_ALL, OVER_AREA = "over_hourly", "over_yearly", "over_all", "over_area"
SOFT = (UNMET, SURPLUS, OVER_YEARLY, OVER_ALL)
RELIEFS = (*SOFT, MISSING, OVER_HOURLY, OVER_AREA)
# Passing a limit must cost less than leaving demand unmet, or demand would be shed to keep it.
_LIMIT_PENALTY_SHARE = 0.1
_PRICED = {"fuel": STOCK, "purchase": BUY, "revenue": SELL, "emissions": EMISSION}


@dataclass(frozen=True)
class Storage:
    """The content of each storage is `level_kwh` of the modelled period, plus what is left of that period's extra."""

    level_kwh: Terms
    """By storage and modelled period: at its start and after each step."""
    extra_kwh: Terms
    """By storage and period of the horizon: how much fuller it starts than its modelled period."""
    room_kwh: Terms
    """By storage and modelled period: the largest extra."""
    charge_kw: Terms
    discharge_kw: Terms


@dataclass(frozen=True)
class Shifts:
    """Demand that is added and taken away, and the energy that was added and not yet taken away."""

    up_kw: Terms
    down_kw: Terms
    ahead: Terms


@dataclass(frozen=True)
class Decisions:
    """Arrays have a row for each row of their table, and a column for each modelled step."""

    problem: DispatchProblem
    capacity: dict[str, Terms]
    free_kw: Terms
    """The throughput beyond the base share."""
    sent_kw: Terms
    storage: Storage
    shifts: Shifts
    chosen_trade_kw: Terms
    relief: dict[str, Terms]

    @cached_property
    def throughput_kw(self) -> Terms:
        """By process."""
        return np.asarray(times(self.problem.base_share, self.capacity[PROCESS_KW][:, None]) + self.free_kw)

    @cached_property
    def flow_kw(self) -> Terms:
        """What each flow gives, or takes if negative: thesis (3.47) to (3.49), with part load."""
        problem, process = self.problem, self.problem.flow_process
        factor = np.where(problem.is_output, 1, -1)[:, None] * problem.system.factor
        per_capacity, per_throughput = (part[:, None] for part in problem.flow_line)
        base = factor * (per_capacity + per_throughput * problem.base_share[process])
        base_kw = times(base, self.capacity[PROCESS_KW][process, None])
        return np.asarray(base_kw + times(factor * per_throughput, self.free_kw[process]))

    @cached_property
    def received_kw(self) -> Terms:
        """By link: thesis (3.53)."""
        return times(column(self.problem.system.links, "efficiency")[:, None], self.sent_kw)

    @cached_property
    def drained_kwh(self) -> Terms:
        """By storage: how far its level falls in each step, beyond its standing loss."""
        level = self.storage.level_kwh
        drained = times(self.problem.retention[:, None, None], level[..., :-1]) - level[..., 1:]
        return np.asarray(drained.reshape(self.storage.charge_kw.shape))

    @cached_property
    def released_kw(self) -> Terms:
        """By storage: what it gives less what it takes."""
        plain = self.problem.is_plain_storage[:, None] / self.problem.rules.step_hours
        return np.asarray(self.storage.discharge_kw - self.storage.charge_kw + times(plain, self.drained_kwh))

    def content_kwh(self, steps: Terms) -> Terms:
        """Return each storage's content after these steps of the horizon."""
        calendar, storage = self.problem.calendar, self.storage
        period, place = np.divmod(steps, calendar.period_steps)
        left_kwh = times(self.problem.retention[:, None] ** (place + 1), storage.extra_kwh[:, period])
        return np.asarray(storage.level_kwh[:, calendar.period_of[period], place + 1] + left_kwh)

    @cached_property
    def net_kw(self) -> Terms:
        """By commodity: what processes, links and storage give less what they take. It is the thesis's -CB."""
        problem, system = self.problem, self.problem.system
        needed = (problem.has_balance | problem.trades_as_needed)[problem.flow_commodity]
        net_kw = summed(system.demand_kw.shape, problem.flow_commodity[needed], self.flow_kw[needed])
        np.subtract.at(net_kw, problem.link_ends[0], self.sent_kw)
        np.add.at(net_kw, problem.link_ends[1], self.received_kw)
        np.add.at(net_kw, problem.commodity_of(system.storage), self.released_kw)
        return net_kw

    @cached_property
    def traded_kw(self) -> Terms:
        """By commodity: what is bought, sold or emitted."""
        as_needed = -self.problem.trade_sign * self.problem.trades_as_needed
        return np.asarray(self.chosen_trade_kw + times(as_needed[:, None], self.net_kw))

    @cached_property
    def left_over_kw(self) -> Terms:
        """By commodity that has a balance: the supply beyond the demand."""
        problem, system = self.problem, self.problem.system
        left_kw = self.net_kw + times(problem.trade_sign[:, None], self.chosen_trade_kw)
        np.add.at(left_kw, problem.commodity_of(system.shifting), self.shifts.down_kw - self.shifts.up_kw)
        drawn_kw = system.demand_kw + column(system.commodities, "loss_kw")[:, None]
        return np.asarray(left_kw + self.relief[UNMET] + self.relief[MISSING] - drawn_kw.astype(left_kw.dtype))

    def per_year(self, kw: Terms, rate: Floats | float = 1) -> Terms:
        """Return each row's sum over a year, at a rate for each row or each entry."""
        rate = np.asarray(rate, dtype=float)
        return np.asarray(times((rate[:, None] if rate.ndim == 1 else rate) * self.problem.hours, kw).sum(axis=1))

    @cached_property
    def costs_eur(self) -> dict[str, dict[str, Terms]]:
        """By table and kind, the annual cost of each row: thesis (3.37) to (3.40), and trade."""
        problem, system, storage = self.problem, self.problem.system, self.storage

        def sized(name: str) -> dict[str, Terms]:
            figures, capacity = problem.capacities[name], self.capacity[name]
            return {
                "investment": times(figures.cost_eur, capacity - figures.existing.astype(capacity.dtype)),
                "upkeep": times(figures.upkeep_eur, capacity),
            }

        def running(table: str, kw: Terms) -> Terms:
            return self.per_year(kw, column(getattr(system, table), "running_cost_eur_per_kwh"))

        holding_eur = problem.weight * column(system.storage, "holding_cost_eur_per_kwh")
        held_kwh = self.content_kwh(np.arange(len(problem.calendar.steps) * holding_eur.any()))
        moved_eur = running("storage", storage.charge_kw) + running("storage", storage.discharge_kw)
        price_eur = np.where(problem.is_kind(SELL), -1, 1)[:, None] * system.price_eur
        priced = {
            kind: self.per_year(self.traded_kw, price_eur * problem.is_kind(of)[:, None])
            for kind, of in _PRICED.items()
        }
        penalty_eur = problem.rules.unmet_eur_per_kwh or 0.0
        priced["penalty"] = self.per_year(self.relief[UNMET], penalty_eur) + self.per_year(
            self.relief[SURPLUS], penalty_eur
        )
        limit_eur = np.array(_LIMIT_PENALTY_SHARE * penalty_eur)
        priced["penalty"] += times(limit_eur, self.relief[OVER_YEARLY])
        return {
            "processes": sized(PROCESS_KW) | {"running": running("processes", self.throughput_kw)},
            "links": sized(LINK_KW) | {"running": running("links", self.sent_kw)},
            "storage": {kind: eur + sized(STORAGE_KWH)[kind] for kind, eur in sized(STORAGE_KW).items()}
            | {"running": moved_eur + times(holding_eur[:, None], held_kwh).sum(axis=1)},
            "commodities": priced,
            "limits": {"penalty": times(limit_eur, self.relief[OVER_ALL])},
        }


def decide(problem: DispatchProblem, declare: Declare, reliefs: tuple[str, ...]) -> Decisions:
    """Lay out the decisions. A capacity that is no decision is the bound of its flows, and needs no row."""
    system, step_count = problem.system, len(problem.system.steps)

    def in_each_step(name: str, upper: Floats) -> Terms:
        return declare(name, np.repeat(upper[:, None], step_count, axis=1))

    capacity, bound = {}, {}
    for name, figures in problem.capacities.items():
        more = declare(name, np.where(figures.is_fixed, 0, figures.most - figures.least))
        capacity[name] = more + figures.least.astype(more.dtype)
        bound[name] = np.where(figures.is_fixed, figures.least, np.inf)

    is_free = ~problem.is_intermittent & ~problem.follows_demand & (problem.min_load < 1)
    free_kw = in_each_step("free_kw", np.where(is_free, bound[PROCESS_KW], 0) * (1 - problem.min_load))
    # A share of the demand, thesis (4.9), counted as the throughput at its peak.
    peak_kw = problem.whole_demand_kw.max(axis=1)
    profile = problem.whole_demand_kw / np.where(peak_kw > 0, peak_kw, 1)[:, None]
    following_kw = times(profile, declare("following_kw", np.minimum(peak_kw, bound[PROCESS_KW]))[:, None])

    calendar, power_kw = problem.calendar, np.where(problem.is_plain_storage, 0, bound[STORAGE_KW])
    periods = (len(system.storage), step_count // calendar.period_steps)
    linked_kwh = (bound[STORAGE_KWH] if problem.typical else np.zeros(periods[0]))[:, None]
    storage = Storage(
        declare("level_kwh", np.broadcast_to(bound[STORAGE_KWH][:, None, None], (*periods, calendar.period_steps + 1))),
        declare("extra_kwh", np.repeat(linked_kwh, len(calendar.period_of), axis=1)),
        declare("room_kwh", np.repeat(linked_kwh, periods[1], axis=1)),
        in_each_step("charge_kw", power_kw),
        in_each_step("discharge_kw", power_kw),
    )
    is_chosen = problem.has_balance & (problem.trade_sign != 0)
    most_kw = np.full(len(is_chosen), np.inf) if OVER_HOURLY in reliefs else column(system.commodities, "max_per_hour")
    return Decisions(
        problem,
        capacity,
        free_kw + following_kw,
        in_each_step("sent_kw", bound[LINK_KW]),
        storage,
        _shifts(problem, declare),
        in_each_step("traded_kw", np.where(is_chosen, most_kw, 0)),
        _reliefs(problem, declare, reliefs),
    )


def shift_delays(problem: DispatchProblem) -> Terms:
    """Return by how many steps each row of the shifting may move demand."""
    return np.maximum(column(problem.system.shifting, "delay_hours") // problem.rules.step_hours, 1).astype(int)


def _shifts(problem: DispatchProblem, declare: Declare) -> Shifts:
    """Nothing is carried past the end of a period."""
    table, place = problem.system.shifting, problem.place_in_period
    can_shift = (table[["max_up_kw", "max_down_kw"]] > 0).all(axis=1).to_numpy()
    up_kw, down_kw = (np.outer(can_shift * table[name], np.ones(len(place))) for name in ("max_up_kw", "max_down_kw"))
    most_ahead = shift_delays(problem)[:, None] * np.minimum(column(table, "efficiency")[:, None] * up_kw, down_kw)
    most_ahead *= place < problem.calendar.period_steps - 1
    ahead = declare("ahead", 2 * most_ahead)
    return Shifts(declare("up_kw", up_kw), declare("down_kw", down_kw), ahead - most_ahead.astype(ahead.dtype))


def _reliefs(problem: DispatchProblem, declare: Declare, offered: tuple[str, ...]) -> dict[str, Terms]:
    system = problem.system
    balanced = np.broadcast_to(problem.has_balance[:, None], system.demand_kw.shape)
    wanted = {
        MISSING: balanced,
        SURPLUS: balanced & (not problem.rules.dumps_surplus),
        OVER_HOURLY: np.isfinite(column(system.commodities, "max_per_hour")),
        OVER_YEARLY: np.isfinite(column(system.commodities, "max_per_year")),
        OVER_ALL: np.ones(len(problem.rules.limits), dtype=bool),
        OVER_AREA: np.isfinite(column(system.sites, "area_m2")),
    }
    upper = {name: np.where(where, np.inf, 0) for name, where in wanted.items()}
    upper[UNMET] = np.maximum(system.demand_kw, 0) + column(system.commodities, "loss_kw")[:, None]
    return {name: declare(name, most if name in offered else np.zeros(most.shape)) for name, most in upper.items()}
