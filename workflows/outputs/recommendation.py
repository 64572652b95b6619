"""What a plan recommends, in words that follow its evidence. The summary's `verdict` says which case holds."""

from collections.abc import Sequence

from gisdata.names import FIRM, KEPT, MARGINAL, NO_OUTLOOK, POSSIBLE, REQUIRED, WHOLLY_FIRM_SHARE, Verdict
from workflows.outputs.wording import NOTABLE_GAP, Summary, count, length

_MOST_NETWORKS, _MOST_TIPPING_POINTS = 5, 3
# What the headline says of the pipes of each kind, and what that means.
_CLAUSES = {
    KEPT: "{} is already there",
    REQUIRED: "{} is required",
    FIRM: "plan for {} (firm)",
    MARGINAL: "{} is worth a study (marginal)",
    POSSIBLE: "{} is under review (possible)",
}
_MEANINGS = {
    KEPT: "What is there stays whatever it costs, so the plan does not show that it pays.",
    REQUIRED: "What you require is built whether it pays or not.",
    FIRM: "Firm: it stays if networks cost {change} more.",
    MARGINAL: "Marginal: it is in the plan, but not if networks cost {change} more.",
    POSSIBLE: "Possible: it would join the plan if networks cost {change} less.",
}
_WITHOUT_NETWORK = {
    Verdict.SWITCHED_OFF: "networks are switched off, so none was examined",
    Verdict.NO_SITE: "there is no site for a plant, so no network was examined",
    Verdict.UNCHECKED: "the search was cut short before it found a network that pays",
}
# For each input, what changes, and the words for a rise and for a fall.
_INPUTS = {
    "heater_cost": ("the buildings' own heaters cost {}", "more", "less"),
    "plant_power_price": ("the plants' power costs {}", "more", "less"),
    "household_power_price": ("the households' power costs {}", "more", "less"),
    "pipe_cost": ("pipes cost {}", "more", "less"),
    "plant_cost": ("plants cost {}", "more", "less"),
    "connection_cost": ("house connections cost {}", "more", "less"),
    "plant_fuel_price": ("the plants' fuel and bought heat cost {}", "more", "less"),
    "household_fuel_price": ("the households' fuel costs {}", "more", "less"),
    "interest_rate": ("the interest rate is {} than assumed", "higher", "lower"),
    "co2_price": ("the CO2 price is {}", "higher", "lower"),
    "connection_share": ("{} buildings connect", "more", "fewer"),
    "renovation": ("renovation leaves {} heat demand", "more", "less"),
}


def headline(summary: Summary) -> str:
    """Say in one sentence how much network there is to be, and how sure that is."""
    case = summary["verdict"]["case"]
    if case == Verdict.UNCHECKED and summary["network_length_m"]:
        planned = _stretch(summary["network_length_m"])
        return f"the search was cut short, so it is not known how sure its {planned} of network is"
    if case in _WITHOUT_NETWORK:
        return _WITHOUT_NETWORK[case]
    nothing = "no network was found that pays" if summary["gap"] > NOTABLE_GAP else "no network pays"
    if case == Verdict.NEAREST:
        return f"{nothing}; {_comes_nearest(summary['nearest_network'])}"
    clauses = [
        _CLAUSES[state].format(_stretch(metres) + ("" if number else " of network"))
        for number, (state, metres) in enumerate(_lengths(summary).items())
    ]
    if case in (Verdict.POSSIBLE, Verdict.NONE):
        clauses = [nothing, *clauses, *map(_comes_nearest, summary["networks"][:1])]
    return "; ".join(clauses)


def explanation(summary: Summary) -> list[str]:
    """Return a sentence for each outlook that the plan has, on what it means."""
    states = list(_lengths(summary))
    sentences = []
    if not summary["outlook"]["complete"]:
        states = [state for state in states if state in (KEPT, REQUIRED)]
        sentences.append("The search for the outlook was cut short. Run again, with a longer --time-limit if need be.")
    if summary["saving_eur"] is None and summary["network_length_m"]:
        sentences.append("The limits cannot be kept without a network.")
    change = f"{summary['outlook']['cost_change']:.0%}"
    return sentences + [_MEANINGS[state].format(change=change) for state in states]


def network_lines(summary: Summary) -> list[str]:
    """Describe the first networks, or the one that comes nearest."""
    networks = summary["networks"] or [each for each in [summary["nearest_network"]] if each]
    lines = []
    for network in networks[:_MOST_NETWORKS]:
        lines.append(f"{network['name']}: {_state(network)}, {_stretch(network['length_m'])}")
        if parts := parts_of(summary["supply_areas"], network["network_id"]):
            lines.append(f"  of its {len(parts)} supply areas, {parts[0]['name']} comes first")
        if network["break_even_eur_per_mwh"] is not None:
            lines.append(f"  its operator {_breaks_even(network)}")
    if more := len(networks[_MOST_NETWORKS:]):
        lines.append(f"and {count(more, 'further network')}")
    return lines


def parts_of(supply_areas: Sequence[Summary], network_id: int) -> list[Summary]:
    """Return a network's supply areas if it has several: the firm ones first, and else by saving for their cost."""
    parts = [area for area in supply_areas if area["network_id"] == network_id]
    return sorted(parts, key=lambda part: part["outlook"] != FIRM) if len(parts) > 1 else []


def tipping_lines(summary: Summary) -> list[str]:
    """Say which changes of one input come nearest to wiping out the saving."""
    changes = [(name, change) for name, change in summary["tipping_points"].items() if change is not None]
    clauses = []
    for name, change in changes[:_MOST_TIPPING_POINTS]:
        clause, rise, fall = _INPUTS[name]
        clauses.append("if " + clause.format(f"{_percent(abs(change))} {rise if change > 0 else fall}"))
    return [f"The saving is gone {clauses[0]}", *(f"or {clause}" for clause in clauses[1:])] if clauses else []


def firm_heat_kwh(summary: Summary) -> float | None:
    """Return the firm part of the network heat, if the summary has an outlook."""
    return summary["outlook"][FIRM]["heat_kwh"] if "outlook" in summary else None


def _lengths(summary: Summary) -> dict[str, float]:
    return {state: metres for state in _CLAUSES if (metres := summary["verdict"][f"{state}_m"])}


def _state(network: Summary) -> str:
    if network["verdict"] == NO_OUTLOOK:
        return "dearer than own heaters"
    if network["verdict"] == FIRM and network["firm_heat_kwh"] < WHOLLY_FIRM_SHARE * network["heat_kwh"]:
        return f"partly firm ({_percent(network['firm_heat_kwh'] / network['heat_kwh'])} of its heat)"
    return str(network["verdict"])


def _breaks_even(network: Summary) -> str:
    price, unsubsidised = network["break_even_eur_per_mwh"], network["unsubsidised_break_even_eur_per_mwh"]
    subsidy = f" with full subsidy, and at {unsubsidised:,.0f} without" if price < unsubsidised else ""
    return f"breaks even at {price:,.0f} EUR/MWh{subsidy}"


def _comes_nearest(network: Summary) -> str:
    clause = f"{network['name']} comes nearest"
    if network["saving_eur"] >= 0:  # the search for the plan has missed it
        return clause
    return f"{clause}, and would have to be {_percent(-network['saving_eur'] / network['annual_cost_eur'])} cheaper"


def _percent(share: float) -> str:
    return f"{share:.0%}" if share >= 0.0095 else f"{share:.1%}"


def _stretch(metres: float) -> str:
    return length(metres) if metres >= 100 else f"{metres:.0f} m"
