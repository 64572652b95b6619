"""The constraint families of Juroszek and Kudełko (2013), section 4, in a linear form."""

import numpy as np

from gisdata.schemas.pathway import SOLAR
from model.pathway.decisions import Decisions, grouped
from model.solving.array_model import ArrayModel, Terms, times


def retire_capacity(model: ArrayModel, x: Decisions) -> None:
    """End each unit's service with its lifetime. It may be scrapped earlier, and then does not come back.

    old_kw[t] <= residual_kw[t]                 old_kw[t] <= old_kw[t - 1] + what the residual gains
    new_kw[t] <= sum(built_kw[v] alive in t)    new_kw[t] <= new_kw[t - 1] + built_kw[t]
    """
    gained_kw = np.diff(x.problem.town.residual_kw, prepend=0).clip(0)
    model.require("old_stays_scrapped", _year_before(x.old_kw) + gained_kw - x.old_kw)
    model.require("new_is_alive", times(x.problem.is_alive, x.built_kw[:, None]).sum(axis=2) - x.new_kw)
    model.require("new_stays_scrapped", _year_before(x.new_kw) + x.built_kw - x.new_kw)


def limit_scrapping(model: ArrayModel, x: Decisions) -> None:
    """Replace no more of the old heaters in a year than fitters can, unless more wear out.

    old_kw[t - 1] - old_kw[t] <= max(max_scrapped_kw[t], what the residual loses)
    """
    town = x.problem.town
    is_limited = np.isfinite(town.max_scrapped_kw)
    most_kw = np.maximum(np.where(is_limited, town.max_scrapped_kw, 0), -np.diff(town.residual_kw, prepend=0))
    model.require("fitters_suffice", most_kw + x.old_kw - _year_before(x.old_kw), where=is_limited)


def bound_capacity(model: ArrayModel, x: Decisions) -> None:
    """Keep to a unit's potential, and to the size that a plan gives it.

    least_kw <= capacity_kw <= max_kw
    """
    town = x.problem.town
    is_limited = np.isfinite(town.max_kw)
    model.require("potential_suffices", np.where(is_limited, town.max_kw, 0) - x.capacity_kw, where=is_limited)
    model.require("plan_is_reached", x.capacity_kw - town.least_kw, where=town.least_kw > 0)


def cover_design_load(model: ArrayModel, x: Decisions) -> None:
    """Give each user one heater, and each network enough for its coldest day: the paper's EN_POWER.

    sum(firm_share * capacity_kw) = design_kw, and >= in a network
    """
    problem, design_kw = x.problem, x.problem.town.design_kw
    firm_kw = grouped(problem.sector, len(design_kw), times(problem.firm_share[:, None], x.capacity_kw))
    spare_kw = firm_kw + x.missing_kw - design_kw
    model.require("each_user_has_a_heater", spare_kw, where=~problem.is_network[:, None], exactly=True)
    model.require("network_has_capacity", spare_kw, where=problem.is_network[:, None])


def meet_network_demand(model: ArrayModel, x: Decisions) -> None:
    """Let a network's plants share its load as they like.

    sum(heat_share * output_kwh) >= heat_kwh
    """
    problem, demand_kwh = x.problem, x.problem.town.heat_kwh
    made_kwh = grouped(problem.sector[problem.runs[0]], len(demand_kwh), _heat_kwh(x))
    surplus_kwh = made_kwh + x.missing_kwh - demand_kwh
    model.require(
        "network_is_heated", surplus_kwh, where=problem.is_network[:, None, None], exactly=not problem.dump_heat
    )


def produce_in_proportion_to_capacity(model: ArrayModel, x: Decisions) -> None:
    """Let each heater serve its own users, with the help of their collectors and water heaters.

    heat[u] + sum(heat of its helpers) = heat_kwh / design_kw * heat_share[u] * capacity_kw[u]
    sum(helper_kw[h, u] over u) <= capacity_kw[h]

    The paper divides by the sector's capacity, which is known here. A heater without helpers has no variable for
    its output, and this holds by substitution.
    """
    problem, unit_count = x.problem, len(x.capacity_kw)
    host, (helper, _) = problem.runs[1], problem.helpers
    hosts, place = np.unique(host[host >= 0], return_inverse=True)
    given_kwh = grouped(place, len(hosts), _heat_kwh(x)[host >= 0])
    hours = problem.heat_share[hosts, None, None] * problem.load_hours[problem.sector[hosts]]
    model.require("users_are_heated", given_kwh - times(hours, x.capacity_kw[hosts, :, None]), exactly=True)
    is_helper = np.isin(np.arange(unit_count), helper)[:, None]
    model.require("helpers_exist", x.capacity_kw - grouped(helper, unit_count, x.helper_kw), where=is_helper)


def limit_output_to_capacity(model: ArrayModel, x: Decisions) -> None:
    """Run nothing for longer than it can work. Solid fuel rests in summer, and water heaters do in winter.

    output_kwh <= working_hours * capacity_kw
    """
    hours = x.problem.working_hours[x.problem.runs[0], None]
    model.require("output_needs_capacity", times(hours, x.run_kw[..., None]) - x.output_kwh)


def lower_solar_heat_in_winter(model: ArrayModel, x: Decisions) -> None:
    """Tie what collectors give in winter to what is used of them in summer.

    output_kwh[winter step] <= solar_winter_share * working_hours[step] * summer output / summer working hours
    """
    problem = x.problem
    is_solar = problem.is_kind(SOLAR)[problem.runs[0]]
    hours, output_kwh = problem.working_hours[problem.runs[0][is_solar]], x.output_kwh[is_solar]
    share = problem.solar_winter_share * hours / np.maximum(hours @ problem.is_summer, 1e-9)[:, None]
    summer_kwh = output_kwh[..., problem.is_summer].sum(axis=2, keepdims=True)
    model.require("sun_is_low", times(share[:, None], summer_kwh) - output_kwh, where=~problem.is_summer)


def balance_fuel(model: ArrayModel, x: Decisions) -> None:
    """Buy what is burnt, from the sources that suit it and within what each has.

    sum(fuel_kwh[uses of u]) = sum(output_kwh[u] / efficiency[u])
    sum(fuel_kwh[uses of f]) <= max_kwh[f]
    """
    town = x.problem.town
    unit, source = (town.uses[name].to_numpy(dtype=np.intp) for name in ("unit", "source"))
    burns = np.isin(np.arange(len(town.units)), unit)[:, None]
    unburnt_kwh = grouped(unit, len(town.units), x.fuel_kwh) - x.by_year(burns / town.efficiency)
    model.require("fuel_is_bought", unburnt_kwh, where=burns, exactly=True)
    is_limited = np.isfinite(town.max_kwh)
    left_kwh = np.where(is_limited, town.max_kwh, 0) - grouped(source, len(town.sources), x.fuel_kwh)
    model.require("source_suffices", left_kwh, where=is_limited)


def balance_power(model: ArrayModel, x: Decisions) -> None:
    """Trade what the town's own plants leave open in each step.

    made + import_kwh = power_kwh + used by heaters + export_kwh
    """
    surplus_kwh = x.power_made_kwh + x.import_kwh - x.power_used_kwh - x.export_kwh - x.problem.town.power_kwh
    model.require("power_is_balanced", surplus_kwh, exactly=True)


def cap_emissions(model: ArrayModel, x: Decisions) -> None:
    """Keep each year's caps.

    emitted[z, t] <= cap[z, t]
    """
    cap = x.problem.town.cap
    model.require("cap_is_kept", np.where(np.isfinite(cap), cap, 0) + x.over_cap - x.emitted, where=np.isfinite(cap))


def keep_network_shares(model: ArrayModel, x: Decisions) -> None:
    """Give each network enough renewable heat and not too much biomass, in every year.

    sum(renewable[u, t] * heat_kwh[u, t]) >= least_renewable[n] * sum(heat_kwh[u, t])
    sum(biomass[u, t] * heat_kwh[u, t]) <= most_biomass[n] * sum(heat_kwh[u, t]), over the units u that feed n in t
    """
    limits = x.problem.share_limits
    if limits is None:
        return
    surplus_kwh = x.network_heat_kwh(limits, limits.renewable - limits.least_renewable[limits.network])
    model.require("heat_is_renewable", surplus_kwh + x.lacking_renewable_kwh, where=limits.least_renewable > 0)
    room_kwh = x.network_heat_kwh(limits, limits.most_biomass[limits.network] - limits.biomass)
    model.require("biomass_is_limited", room_kwh + x.excess_biomass_kwh, where=limits.most_biomass < 1)


def _heat_kwh(x: Decisions) -> Terms:
    return times(x.problem.heat_share[x.problem.runs[0], None, None], x.output_kwh)


def _year_before(terms: Terms) -> Terms:
    return np.column_stack([np.zeros(len(terms), dtype=object), terms[:, :-1]])
