"""The few lines that each `heatplan solve` prints."""

import math
from collections.abc import Callable, Mapping

from workflows.outputs.wording import Summary, block, count, energy, length, money, power, power_mix, shares


def _amounts(amounts: Mapping[str, float], write: Callable[[float], str]) -> str:
    ranked = sorted(amounts.items(), key=lambda item: -item[1])
    return ", ".join(f"{name.replace('_', ' ')} {write(amount)}" for name, amount in ranked if amount > 1e-6) or "none"


def _network(summary: Summary) -> list[str]:
    """Return the few lines that say what a network is."""
    rows = {"Network": "none pays"}
    if summary["network_length_m"] or summary["network_heat_kwh"]:
        profit_eur = summary["profit_eur"]
        rows = {
            "Network": f"{summary['network_length_m'] / 1000:,.2f} km from {count(summary['source_count'], 'source')}, "
            f"selling {energy(summary['network_heat_kwh'])} a year",
            "Profit" if profit_eur >= 0 else "Loss": f"{abs(profit_eur):,.2f} EUR a year",
            "Pipes": f"{money(summary['pipe_investment_eur'])} in real sizes, "
            f"{money(summary['linear_pipe_investment_eur'])} by the linear costs",
            "Pumps": f"{summary['pump_head_bar']:.1f} bar on the worst path",
            "Failure": f"one pipe cuts off at most {power(summary['max_cut_off_kw'])}",
        }
    return block(f"District {summary['service']}, objective {summary['objective_eur']:,.2f} EUR a year", rows, summary)


def _raster(summary: Summary) -> list[str]:
    """Return the few lines that say how a region is supplied."""
    rows = {
        "Demand": f"{energy(summary['heat_demand_kwh'])} of heat and {energy(summary['power_demand_kwh'])} of power "
        f"a year, in {count(summary['cell_count'], 'cell')} of {summary['cell_size_m']:g} m",
        "Heat": shares(summary["heat_kwh"], summary["heat_demand_kwh"]),
    }
    if plants := summary["plant_heat_kwh"]:
        rows["Plants"] = f"{shares(plants, sum(plants.values()) or 1)}, in {count(summary['site_count'], 'cell')}"
    rows["Power"] = power_mix(summary)
    rows["Cost"] = f"{money(summary['objective_eur'])} a year"
    rows["CO2"] = f"{summary['co2_t']:,.0f} t a year; {summary['renewable_share']:.0%} of the supply is renewable"
    return block(f"Heat and power for {summary['area']}", rows, summary)


def _multi_energy(summary: Summary) -> list[str]:
    """Return the few lines that say which carriers are laid, and where they are converted."""
    rows = {
        "Demand": f"{_amounts(summary['demand_kwh'], energy)} a year",
        "Sources": _amounts(summary["source_kwh"], energy),
        "Lines": _amounts(summary["line_length_m"], length),
        "Plants": _amounts(summary["plant_capacity_kw"], power),
        "Hubs": _amounts(summary["hub_capacity_kw"], power),
        "Cost": f"{summary['objective_eur']:,.2f} EUR a year",
        "CO2": f"{summary['co2_t']:,.0f} t a year",
    }
    return block(f"Energy networks for {summary['area']}", rows, summary)


def _dispatch(summary: Summary) -> list[str]:
    """Return the few lines that say what is built, and what it costs to run."""
    first = summary["first_step"]
    plan = summary.get("plan")
    rows = {
        "Demand": f"{_amounts(summary['demand_kwh'], energy)} a year",
        "Plants" if plan else "New": _amounts(summary["capacity_kw" if plan else "new_kw"], power),
        "Storage": _amounts(summary["storage_kwh"], energy),
        "Unmet": _unmet(summary["unmet_hours"], summary["unmet_kwh"]),
        "Cost": f"{summary['cost_eur']:,.2f} EUR a year",
        "CO2": f"{summary['co2_t']:,.0f} t a year",
    }
    if plan:
        may_add = "storage_earns_eur" in plan
        costs = {
            "hour by hour": plan["hourly_eur"],
            "with storage added": plan["with_storage_eur"] if may_add else None,
        }
        rows["Cost"] = f"the plants, {plan['clustered_eur']:,.0f} EUR a year in the plan; " + "; ".join(
            f"{eur:,.0f} {how} ({eur / (plan['clustered_eur'] or 1) - 1:+.2%})"
            for how, eur in costs.items()
            if eur is not None
        )
        if may_add:
            rows["Storage"] += _worth_of_storage(plan)
        if may_add and plan["hourly_unmet_hours"]:
            rows["Unmet"] += f"; as planned {_unmet(plan['hourly_unmet_hours'], plan['hourly_unmet_kwh'])}"
    if typical := summary.get("typical_periods"):
        rows["Periods"] = _periods(typical)
    return block(f"Operation of {summary['area']}, steps {first + 1:,} to {first + summary['steps']:,}", rows, summary)


def _worth_of_storage(plan: Summary) -> str:
    if not plan["storage_eur"]:
        return ""
    text = f"; it costs {plan['storage_eur']:,.0f} EUR a year and earns {plan['storage_earns_eur']:,.0f}"
    if hours := plan["without_storage_unmet_hours"]:
        text += f", and meets {energy(plan['without_storage_unmet_kwh'])} in {hours:,g} h that the plants alone cannot"
    return text


def _unmet(hours: float, kwh: float) -> str:
    return f"{hours:,g} h of the horizon, which makes {energy(kwh)} a year" if hours else "none"


def _periods(typical: Summary) -> str:
    error = "" if typical["error"] is None else f", {typical['error']:+.2%} against the same sizes in every step"
    return f"{typical['count']} typical ones give {money(typical['cost_eur'])}{error}"


def _loop(summary: Summary) -> list[str]:
    """Return the few lines that say what the batteries change."""
    before, after, hourly = summary["before"], summary["after"], summary["hourly"]
    rows = {
        "Built": _amounts(hourly["new_kw"], power),
        "Battery": "none pays",
        "Unmet": _unmet(hourly["unmet_hours"], hourly["unmet_kwh"]),
        "Networks": f"{before['cost_eur']:,.0f} EUR a year",
    }
    if summary["battery_kwh"]:
        rows["Battery"] = f"{energy(summary['battery_kwh'])} for {money(summary['battery_eur'])} a year"
        rows["Peaks"] = f"{power(summary['peak_reduction_kw'])} lower"
        change = -summary["saving_eur"] / (abs(before["cost_eur"]) or 1)
        rows["Networks"] += f" before, {after['cost_eur']:,.0f} after ({change:+.1%})"
        rows["Lines"] = f"{power(before['line_capacity_kw'])} before, {power(after['line_capacity_kw'])} after"
    if typical := hourly.get("typical_periods"):
        rows["Periods"] = _periods(typical)
    if sweep := summary["battery_kwh_by_price_share"]:
        rows["Prices"] = ", ".join(f"{kwh / 1000:,.1f} MWh at {share} times" for share, kwh in sweep.items())
    title = f"Networks and storage for {summary['area']}, in {count(summary['district_count'], 'district')}"
    return block(title, rows, summary)


def _pathway(summary: Summary) -> list[str]:
    """Return a line for each year that matters, and what the figures rest on."""
    rows = {}
    for year, own in summary.get("milestones", {}).items():
        shown = {
            "network_buildings": "{:,.0f} buildings on it",
            "gas_buildings": "{:,.0f} on gas",
            "renewable_share": "{:.0%} renewable",
            "co2_t": "{:,.0f} t CO2",
        }
        figures = [text.format(own[key]) for key, text in shown.items() if own[key] is not None]
        rows[year] = ", ".join([f"{length(own['network_length_m'])} of network", *figures])
    if not rows:
        *earlier, last = summary["years"].items()
        stride = math.ceil(len(summary["years"]) / 6)
        for year, own in [*earlier[::stride], last]:
            rows[year] = shares(own["heat_kwh"], sum(own["heat_kwh"].values()) or 1)
            for name, tonnes in own["emitted_t"].items():
                rows[year] += f"; {tonnes:,.{0 if tonnes >= 100 else 2}f} t {name}"
    rows["Cost"] = f"{money(summary['objective_eur'])} over all years, discounted, with external costs"
    if "milestones" in summary:
        rows["Pace"] = f"up to {summary['network_km_per_year']:g} km of new pipes a year"
        today_kwh, target_kwh = summary["heat_demand_kwh"], summary["target_heat_demand_kwh"]
        if not math.isclose(today_kwh, target_kwh):
            rows["Demand"] = f"from {energy(today_kwh)} to {energy(target_kwh)} a year; no renovation is costed"
        grids = summary["other_grids"]["target"]
        added = power(grids["added_concurrent_kw"]), power(grids["plant_added_peak_kw"])
        rows["Power"] = "the coldest day draws {} more for buildings, and {} for plants".format(*added)
        rows["Assumed"] = summary["assumed"]
        rows["Missing"] = 'this is not a whole statutory plan; the sheet "statute" lists what it lacks'
    if withheld := summary.get("withheld_share"):
        rows["Withheld"] = ", ".join(f"{share:.0%} of the heat in {name}" for name, share in withheld.items())
    return block(f"Pathway for {summary['area']}", rows, {**summary, "gap": None})


DESCRIPTIONS = {
    "network": _network,
    "raster": _raster,
    "multi_energy": _multi_energy,
    "dispatch": _dispatch,
    "loop": _loop,
    "pathway": _pathway,
}
