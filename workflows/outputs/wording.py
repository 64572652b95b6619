"""A plan's summary in a planner's words and units."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gisdata.errors import listed
from gisdata.names import ENCLOSED, OWN_SITE
from model.solving.proof import Proof
from workflows.project_files import CHANGES, PREVIOUS

Summary = Mapping[str, Any]

NOTABLE_GAP = 0.01
GAP_CAVEAT = "That is the model's gap; errors in the inputs are usually far larger."
SOURCE_CAVEAT = "Each needs a feasibility study."
_LEAST_SHOWN_GAP = 0.00005
_INDENT = " " * 11
_ENDINGS = {
    "optimal": "",
    "time_limit": " The time limit ended the search.",
    "interrupted": " The search was interrupted.",
}


def energy(kwh: float) -> str:
    """Write an amount of energy in the unit that suits it."""
    if 0 < abs(kwh) < 1e4:
        return f"{kwh:.0f} kWh" if abs(kwh) < 1e3 else f"{kwh / 1e3:.2g} MWh"
    decimals = 0 if kwh >= 1e8 else 1
    return f"{kwh / 1e6:,.{decimals}f} GWh" if kwh >= 1e6 else f"{kwh / 1e3:,.0f} MWh"


def power(kw: float) -> str:
    """Write a load in the unit that suits it."""
    decimals = 0 if kw >= 1e4 else 1
    return f"{kw / 1e3:,.{decimals}f} MW" if kw >= 1e3 else f"{kw:,.0f} kW"


def length(metres: float) -> str:
    """Write a length of streets or pipes in km."""
    return f"{metres / 1000:,.1f} km"


def money(eur: float) -> str:
    """Write euros to about three digits."""
    if abs(eur) >= 1e6:
        return f"{eur / 1e6:,.{2 if abs(eur) < 1e7 else 1}f} million EUR"
    return f"{round(eur, -2 if abs(eur) >= 1e4 else 0) + 0:,.0f} EUR"


def short_money(eur: float) -> str:
    """Write euros for a map."""
    return money(eur).replace("million EUR", "M€").replace("EUR", "€")


def count(number: int, noun: str) -> str:
    """Write a number with its noun."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def raster_figures(summary: Summary) -> list[tuple[str, str]]:
    """Return the figures for a region's map, each with what it is."""
    return [
        (energy(summary["heat_demand_kwh"]), "heat demand a year"),
        (f"{summary['co2_t']:,.0f} t", "CO₂ a year"),
        (f"{summary['renewable_share']:.0%}", "of the supply renewable"),
        (f"{summary['import_share']:.0%}", "of the power imported"),
    ]


def proved(summary: Summary, what: str) -> str:
    """Say in a map's footnote what the gap means."""
    by = f" over {summary['gap']:.2%}" if summary["gap"] >= _LEAST_SHOWN_GAP else ""
    return f"In the model no {what} is{by} cheaper; its inputs are far less certain."


def gap_warnings(proof: Proof) -> list[str]:
    """Say if the time limit left a gap that matters."""
    text = f"The best result may be up to {proof.gap:.1%} cheaper than this one. Raise --time-limit."
    return [text] if proof.status == "time_limit" and proof.gap > NOTABLE_GAP else []


def site_title(site: Mapping[Any, Any]) -> str:
    """Return what a site or a source is called: its name, or else its kind."""
    kind = site.get("site_kind") or site.get("kind") or site.get("form") or "site"
    return str(site["name"] or ("Own site" if kind == OWN_SITE else kind.replace("_", " ").capitalize()))


def power_mix(summary: Summary) -> str:
    """Say where the power comes from."""
    sources = summary["power_kwh"]
    return f"{shares(sources, sum(sources.values()) or 1)}; {energy(summary['export_kwh'])} exported"


def describe_changes(changes: Summary, folder: Path) -> list[str]:
    """Return the few lines that say what a refresh changed."""
    if not changes["replanned"]:
        return ["Nothing has changed since the last plan. Give a newer extract with --osm FILE if you have one."]
    buildings, before, after = changes["buildings"], changes["before"], changes["after"]
    more_kwh = after["heat_demand_kwh"] - before["heat_demand_kwh"]
    rows = {
        "Buildings": ", ".join(f"{buildings[change]:,} {change}" for change in ("added", "removed", "changed")),
        "Demand": f"{energy(before['heat_demand_kwh'])} to {energy(after['heat_demand_kwh'])} a year "
        f"({more_kwh / 1000:+,.0f} MWh, {more_kwh / before['heat_demand_kwh']:+.1%})",
        "Network": f"{length(before['network_length_m'])} to {length(after['network_length_m'])}",
    }
    for change, streets in changes["streets"].items():
        names = listed(streets["names"] or ["unnamed streets"], 8)
        rows[change.capitalize()] = f"{streets['length_m']:,.0f} m: {names}" if streets["length_m"] else "no street"
    rows["Cost"] = f"{money(before['objective_eur'])} to {money(after['objective_eur'])} a year"
    if buildings["reestimated"]:
        rows["Buildings"] += f"; the estimate of {buildings['reestimated']:,} more has moved"
    return [
        f"Changes in {changes['area']}",
        *(f"  {name:<10} {text}" for name, text in rows.items()),
        *(f"Warning: {warning}" for warning in changes["warnings"]),
        f"{folder / CHANGES} shows them in QGIS. The earlier plan is in {folder / PREVIOUS}.",
    ]


def block(title: str, rows: Mapping[str, str], summary: Summary) -> list[str]:
    """Return a title, its rows, the gap if one is proved, and the warnings."""
    if summary["gap"] is not None:
        gap = f"{summary['gap']:.2%}: no plan can be more than {money(summary['gap_eur'])} a year better."
        rows = {**rows, "Gap": gap + _ENDINGS[summary["status"]], "": GAP_CAVEAT}
    lines = (f"  {name:<8} {text}".replace("\n", "\n" + _INDENT) for name, text in rows.items())
    return [title, *lines, *(f"Warning: {warning}" for warning in summary["warnings"])]


def shares(heat_kwh: Mapping[str, float], total_kwh: float) -> str:
    """List the shares of a total, the largest first."""
    ranked = sorted(heat_kwh.items(), key=lambda item: -item[1])
    parts = [f"{_in_words(name)} {kwh / total_kwh:.0%}" for name, kwh in ranked if kwh >= 0.005 * total_kwh]
    return ", ".join(parts) or "none"


def _in_words(technology: str) -> str:
    words = technology.replace(ENCLOSED, " on a roof or enclosed").replace("_", " ")
    return words.replace("chp", "CHP").replace("pv", "PV")
