"""The constraint families of the dispatch model. Numbers in brackets are equations of Dorfner's thesis.

The bounds on capacities, (3.51), (3.55), (3.60) and (3.61), are those of their variables.
"""

import numpy as np

from gisdata.schemas.dispatch import EMISSION
from model.dispatch.decisions import OVER_ALL, OVER_AREA, OVER_HOURLY, OVER_YEARLY, SURPLUS, Decisions, shift_delays
from model.dispatch.problem import LINK_KW, PROCESS_KW, STORAGE_KW, STORAGE_KWH
from model.solving.array_model import ArrayModel, Terms, is_variable, summed, times
from model.solving.arrays import Flags, column, positions


def balance_commodities(model: ArrayModel, x: Decisions) -> None:
    """Meet each demand in each step (3.41).

    bought - sold + net >= demand + shifted up - shifted down, or = where no surplus may be dumped
    """
    rows = x.problem.has_balance
    slack = x.left_over_kw[rows] - x.relief[SURPLUS][rows]
    model.require("commodity_is_balanced", slack, exactly=not x.problem.rules.dumps_surplus)


def limit_trade_and_emissions(model: ArrayModel, x: Decisions) -> None:
    """Keep each site's limits by the hour and by the year, (3.42) to (3.45), and those of all sites (3.66)."""
    problem, table = x.problem, x.problem.system.commodities
    hourly, yearly = (np.where(problem.trade_sign, table[name], np.inf) for name in ("max_per_hour", "max_per_year"))
    rows = np.isfinite(hourly) & (problem.trades_as_needed | is_variable(x.relief[OVER_HOURLY]))
    model.require("hourly_limit", (x.relief[OVER_HOURLY][rows] + hourly[rows])[:, None] - x.traded_kw[rows])
    rows = np.isfinite(yearly)
    model.require("yearly_limit", x.relief[OVER_YEARLY][rows] + yearly[rows] - x.per_year(x.traded_kw[rows]))

    limits = problem.rules.limits
    counts = (
        np.array(list(limits), dtype=object)[:, None] == table["commodity"].to_numpy(dtype=object)
    ) & problem.is_kind(EMISSION)
    limit, counted = np.nonzero(counts)
    emitted = summed((len(limits),), limit, x.per_year(x.traded_kw[counted]))
    model.require("limit_of_all_sites", x.relief[OVER_ALL] + np.array(list(limits.values())) - emitted)


def limit_throughput(model: ArrayModel, x: Decisions) -> None:
    """Run each process within its capacity (3.50). Its least load is part of its throughput, and needs no row.

    throughput - min_load_share * capacity <= (1 - min_load_share) * capacity
    """
    problem, capacity_kw = x.problem, x.capacity[PROCESS_KW]
    at_peak = np.arange(x.free_kw.shape[1]) == problem.whole_demand_kw.argmax(axis=1)[:, None]
    binds = ~problem.is_intermittent[:, None] & (at_peak | ~problem.follows_demand[:, None])
    _keep_within(model, "throughput_fits", x.free_kw, times(1 - problem.min_load, capacity_kw), binds)
    model.require("weather_fits", -capacity_kw[problem.cannot_run])


def limit_ramping(model: ArrayModel, x: Decisions) -> None:
    """Limit the change of throughput from step to step. A limit that spans the whole range of load needs no row.

    |throughput[t] - throughput[t - 1]| <= ramp * capacity
    """
    problem = x.problem
    ramp = column(problem.system.processes, "ramp_per_hour") * problem.rules.step_hours
    rows, steps = ramp < 1 - problem.min_load, np.flatnonzero(problem.place_in_period)
    change_kw = x.throughput_kw[rows][:, steps] - x.throughput_kw[rows][:, steps - 1]
    most_kw = times(ramp[rows], x.capacity[PROCESS_KW][rows])[:, None]
    model.require("ramp_fits", np.stack([most_kw - change_kw, most_kw + change_kw]))


def limit_area(model: ArrayModel, x: Decisions) -> None:
    """Fit the processes on their site.

    sum(area_m2_per_kw * capacity) <= area_m2
    """
    system = x.problem.system
    area_m2, site = column(system.sites, "area_m2"), positions(system.sites["site"], system.processes["site"])
    used_m2 = summed(area_m2.shape, site, times(column(system.processes, "area_m2_per_kw"), x.capacity[PROCESS_KW]))
    rows = np.isfinite(area_m2)
    model.require("area_suffices", x.relief[OVER_AREA][rows] + area_m2[rows] - used_m2[rows])


def tie_capacities(model: ArrayModel, x: Decisions) -> None:
    """Give both directions of a link one capacity (3.56), as buying and selling; and a storage its hours.

    content = hours_at_full_power * power
    """
    problem, links, processes = x.problem, x.capacity[LINK_KW], x.capacity[PROCESS_KW]
    once, (buying, selling) = problem.link_back > np.arange(len(links)), problem.trade_ties
    hours = column(problem.system.storage, "hours_at_full_power")
    tied = np.isfinite(hours)
    differences = [
        links[once] - links[problem.link_back[once]],
        processes[buying] - processes[selling],
        x.capacity[STORAGE_KWH][tied] - times(hours[tied], x.capacity[STORAGE_KW][tied]),
    ]
    model.require("capacities_are_tied", np.concatenate(differences), exactly=True)


def limit_links(model: ArrayModel, x: Decisions) -> None:
    """Send no more than a link's capacity (3.54)."""
    _keep_within(model, "link_fits", x.sent_kw, x.capacity[LINK_KW])


def track_storage(model: ArrayModel, x: Decisions) -> None:
    """Carry the content from step to step (3.57), within the power (3.63) and the size (3.62).

    level[t] = retention * level[t - 1] + hours * (charge * charge_efficiency - discharge / discharge_efficiency)
    level[t] + retention^t * room <= size
    """
    problem, storage, table = x.problem, x.storage, x.problem.system.storage
    rows, hours = ~problem.is_plain_storage, problem.rules.step_hours
    gained_kwh = times(hours * column(table, "charge_efficiency")[:, None], storage.charge_kw)
    given_kwh = times(hours / column(table, "discharge_efficiency")[:, None], storage.discharge_kw)
    model.require("level_follows", x.drained_kwh[rows] + gained_kwh[rows] - given_kwh[rows], exactly=True)
    for name, kw in {"charge_fits": storage.charge_kw, "discharge_fits": storage.discharge_kw}.items():
        _keep_within(model, name, kw, x.capacity[STORAGE_KW], rows[:, None])

    kept = problem.retention[:, None, None] ** np.arange(storage.level_kwh.shape[2])
    fullest_kwh = storage.level_kwh + times(kept, storage.room_kwh[..., None])
    size_kwh = x.capacity[STORAGE_KWH]
    rows = is_variable(size_kwh) | (problem.typical is not None)
    model.require("content_fits", size_kwh[rows, None, None] - fullest_kwh[rows])


def link_storage_over_the_horizon(model: ArrayModel, x: Decisions) -> None:
    """Start each period where the one before ended, and end the last no emptier than the first began (3.64), (3.65).

    start[d] = level[period(d), 0] + extra[d], with extra[d] <= room[period(d)]
    """
    calendar, storage = x.problem.calendar, x.storage
    ends = np.minimum(calendar.period_steps * np.arange(1, len(calendar.period_of) + 1), len(calendar.steps)) - 1
    start_kwh, end_kwh = storage.level_kwh[:, calendar.period_of, 0] + storage.extra_kwh, x.content_kwh(ends)
    model.require("extra_fits", storage.room_kwh[:, calendar.period_of] - storage.extra_kwh)
    model.require("periods_join", start_kwh[:, 1:] - end_kwh[:, :-1], exactly=True)
    model.require("storage_is_refilled", end_kwh[:, -1] - start_kwh[:, 0])
    share = column(x.problem.system.storage, "start_share")
    given = np.isfinite(share)
    model.require(
        "storage_starts", start_kwh[given, 0] - times(share[given], x.capacity[STORAGE_KWH][given]), exactly=True
    )


def shift_demand(model: ArrayModel, x: Decisions) -> None:
    """Match all demand that is added with demand that is taken away within the delay, before or after.

    ahead[t] = ahead[t - 1] + efficiency * up[t] - down[t]
    -sum(down over the last delay) <= ahead[t] <= efficiency * sum(up over the last delay)

    urbs has a variable for each pair of steps. As all windows are equally wide, first in, first out is as good as any
    other matching, so these rows allow exactly the same shifts.
    """
    problem, table, shifts = x.problem, x.problem.system.shifting, x.shifts
    hours, delay = problem.rules.step_hours, shift_delays(problem)
    added_kw = times(column(table, "efficiency")[:, None], shifts.up_kw)
    before = times(problem.place_in_period > 0, np.roll(shifts.ahead, 1, axis=1))
    model.require("shifts_add_up", before + added_kw - shifts.down_kw - shifts.ahead, exactly=True)
    model.require("added_is_recent", _recent(x, added_kw, delay) - shifts.ahead)
    model.require("taken_is_recent", _recent(x, shifts.down_kw, delay) + shifts.ahead)

    up_kw, down_kw = column(table, "max_up_kw"), column(table, "max_down_kw")
    model.require("shifts_fit", np.maximum(up_kw, down_kw)[:, None] - shifts.up_kw - shifts.down_kw)
    recovery, allowed = (
        np.maximum(column(table, "recovery_hours") // hours, 1).astype(int),
        column(table, "delay_hours") / hours,
    )
    rows = recovery > allowed
    model.require("shifts_recover", (up_kw * allowed)[rows, None] - _recent(x, shifts.up_kw[rows], recovery[rows]))


def floor_costs(model: ArrayModel, x: Decisions) -> None:
    """Keep each kind of cost from falling below 0, as urbs 0.3 does. That takes a negative figure."""
    system = x.problem.system
    figures = [table.filter(like="_eur_").to_numpy() for table in (system.processes, system.links, system.storage)]
    if x.problem.rules.floors_costs and any((each < 0).any() for each in (*figures, system.price_eur)):
        kinds = ("investment", "upkeep", "running", "fuel")
        sums = [sum(parts[kind].sum() for parts in x.costs_eur.values() if kind in parts) for kind in kinds]
        model.require("costs_are_not_negative", np.fromiter(sums, dtype=object))


def _keep_within(model: ArrayModel, name: str, kw: Terms, capacity_kw: Terms, where: Flags | bool = True) -> None:
    row, step = np.nonzero(np.broadcast_to(is_variable(capacity_kw)[:, None] & where, kw.shape))
    model.require(name, capacity_kw[row] - kw[row, step])


def _recent(x: Decisions, kw: Terms, steps: Terms) -> Terms:
    """Sum each row over so many steps up to each, within its period."""
    sums = kw.copy()
    for back in range(1, min(steps.max(initial=0), x.problem.calendar.period_steps)):
        counts = (back < steps)[:, None] & (back <= x.problem.place_in_period)
        sums[counts] += np.roll(kw, back, axis=1)[counts]
    return sums
