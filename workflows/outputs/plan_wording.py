"""A plan in a few lines and figures. The summary of a stored project may lack the outlook."""

from gisdata.errors import listed
from gisdata.names import NEW, Verdict
from workflows.outputs.recommendation import explanation, headline, network_lines, tipping_lines
from workflows.outputs.wording import (
    SOURCE_CAVEAT,
    Summary,
    block,
    count,
    energy,
    length,
    money,
    power,
    power_mix,
    shares,
    site_title,
)

_MOST_NAMED = 3


def describe(summary: Summary) -> list[str]:
    """Return the few lines that say what the plan is."""
    demand_kwh, cost_eur = summary["heat_demand_kwh"], summary["objective_eur"]
    rows = {
        "Demand": f"{energy(demand_kwh)} a year in {count(summary['heated_building_count'], 'heated building')}",
        "Network": "none",
    }
    if summary["measured_heat_kwh"]:
        rows["Demand"] += f", {summary['measured_heat_kwh'] / demand_kwh:.0%} of it measured"
    if saved_kwh := summary.get("renovation_saving_kwh"):
        rows["Demand"] += f", after renovation has saved {energy(saved_kwh)}, which is not costed"
    if summary["plant_heat_kwh"]:
        rows["Network"] = f"{length(summary['network_length_m'])} from {count(summary['site_count'], 'plant')}, "
        rows["Network"] += f"for {summary['network_heat_kwh'] / demand_kwh:.0%} of the heat"
        rows["Plants"] = shares(summary["plant_heat_kwh"], sum(summary["plant_heat_kwh"].values()))
        rows |= _supply_rows(summary)
    rows["On site"] = shares(summary["on_site_heat_kwh"], demand_kwh)
    rows["Cost"] = f"{money(cost_eur)} a year, or {cost_eur / demand_kwh * 1000:,.0f} EUR/MWh"
    if "power_kwh" in summary:
        rows["Cost"] = f"{money(cost_eur)} a year, all power included"
        rows["Power"] = power_mix(summary)
    if grants_eur := summary["costs_eur"].get("grants"):
        rows["Cost"] += f", net of grants worth {money(-grants_eur)} a year"
    if summary["plant_heat_kwh"] or summary["saving_eur"] is None or summary["saving_eur"] < 0:
        rows["Saving"] = _saving(summary)
    fossil_share = summary["fossil_share"]
    fossil = f"{fossil_share:.0%} of the heat is fossil" if fossil_share else "no fossil fuel is burnt"
    rows["CO2"] = f"{summary['co2_t']:,.0f} t a year in {summary['target_year']}; {fossil}"
    title = f"Heat plan for {summary['area']}"
    if "verdict" not in summary:
        return block(title, rows, summary)
    return block(f"{title}: {headline(summary)}.", _outlook_rows(summary) | rows, summary)


def headline_figures(summary: Summary) -> list[tuple[str, str]]:
    """Return the figures for the map, each with what it is."""
    demand_kwh, cost_eur = summary["heat_demand_kwh"], summary["objective_eur"]
    figures = [
        (energy(demand_kwh), "heat demand a year"),
        (f"{summary['co2_t']:,.0f} t", "CO₂ a year"),
        (length(summary["network_length_m"]), "of heat network"),
        (f"{summary['network_heat_kwh'] / demand_kwh:.0%}", "of the heat by network"),
    ]
    if "power_kwh" in summary:
        figures.append((f"{cost_eur / 1e6:,.1f} M€", "a year for heat and power"))
    else:
        kind = "cost after grants" if "grants" in summary["costs_eur"] else "full cost"
        figures.append((f"{cost_eur / demand_kwh * 1000:,.0f} €/MWh", f"{kind} of all heat"))
    if (summary["saving_eur"] or 0) > 0 and summary["plant_heat_kwh"] and not _is_existing(summary):
        figures.append((f"{summary['saving_eur'] / summary['on_site_only_eur']:.1%}", "cheaper than no network"))
    return figures


def _outlook_rows(summary: Summary) -> dict[str, str]:
    lines = {"Outlook": explanation(summary), "Areas": network_lines(summary), "Risks": tipping_lines(summary)}
    return {name: "\n".join(each) for name, each in lines.items() if each}


def _is_existing(summary: Summary) -> bool:
    return "verdict" in summary and summary["verdict"]["case"] == Verdict.EXISTING


def _saving(summary: Summary) -> str:
    saving_eur = summary["saving_eur"]
    if saving_eur is None:
        return "on-site heating alone cannot keep the limits"
    if saving_eur < 0:
        network = "keeping the network" if _is_existing(summary) else "the required network"
        return f"none: {network} costs {money(-saving_eur)} a year more"
    if _is_existing(summary):
        return f"giving up the network would cost {money(saving_eur)} a year more, as what exists is taken as paid for"
    return f"{money(saving_eur)} a year over on-site heating alone"


def _supply_rows(summary: Summary) -> dict[str, str]:
    """Say what exists of the network, and which sites and sources give the most heat."""
    rows = {}
    statuses = summary.get("network_status", {})
    if any(sums["length_m"] for status, sums in statuses.items() if status != NEW):
        lengths = (f"{length(sums['length_m'])} {status}" for status, sums in statuses.items() if sums["length_m"])
        rows["Pipes"] = ", ".join(lengths)
    if sites := summary.get("plant_sites"):
        rows["Sites"] = listed(map(_site_in_words, sites), _MOST_NAMED)
    if used := [source for source in summary.get("site_sources", ()) if source["heat_kwh"] > 1]:
        sizes = (f"{site_title(each)} ({power(each['used_kw'])} of {power(each['capacity_kw'])})" for each in used)
        rows["Sources"] = f"{listed(sizes, _MOST_NAMED)}. {SOURCE_CAVEAT}"
    return rows


def _site_in_words(site: Summary) -> str:
    existing = f", of which {power(site['existing_kw'])} exist" if site["existing_kw"] >= 1 else ""
    return f"{site_title(site)} {site['share']:.0%} ({power(site['capacity_kw'])}{existing})"
