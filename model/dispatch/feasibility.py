"""Say why a system cannot be run."""

import numpy as np

from gisdata.errors import InfeasibleError
from gisdata.names import EMISSIONS
from model.dispatch.decisions import MISSING, OVER_ALL, OVER_AREA, OVER_HOURLY, OVER_YEARLY, SURPLUS, UNMET, Decisions
from model.dispatch.formulation import formulate
from model.dispatch.problem import DispatchProblem
from model.solving.array_model import Terms, times
from model.solving.arrays import KG_PER_T
from model.solving.clock import Clock

_LIMITS = (OVER_ALL, OVER_YEARLY, OVER_HOURLY, OVER_AREA)
_LEAST_SHARE = 1e-7
# Making up a commodity, or destroying one, is the last resort.
_WEIGHTS = {UNMET: 1, MISSING: 1000, SURPLUS: 1000}


def explain(problem: DispatchProblem, solver_name: str, clock: Clock) -> InfeasibleError:
    """Solve with slack on the demand, and with slack on the limits; and if neither helps, with all slack variables."""
    findings = _findings(problem, (UNMET,), solver_name, clock) + _findings(problem, _LIMITS, solver_name, clock)
    if not findings:
        findings = _findings(problem, (*_WEIGHTS, *_LIMITS), solver_name, clock)
    if overloaded := problem.names_that_cannot_run():
        findings.append(f"Their intermittent input would drive these beyond their range of load: {overloaded}.")
    if not findings:
        cause = "The bounds on capacities contradict each other."
        if clock.is_up():
            cause = "The time ran out before the cause was found."
        return InfeasibleError(
            f"The system cannot be run. {cause}\nCheck those that are tied: both directions of a link, buying and "
            "selling, and a storage's power and content."
        )
    remedy = "Allow more capacity or ease a limit. With unmet_eur_per_kwh set, both demand and limits may give way."
    return InfeasibleError("\n".join(["The system cannot be run.", *findings, remedy]))


def _findings(problem: DispatchProblem, slacks: tuple[str, ...], solver_name: str, clock: Clock) -> list[str]:
    clock.report("looking for what falls short")
    relaxed = formulate(problem, slacks, _shortfall)
    solution = relaxed.solve(solver_name, clock).best
    if not solution:
        return []
    x = relaxed.read(solution)
    short = _in_steps(x.problem, x.slack[UNMET] + x.slack[MISSING], "falls short")
    return short + _in_steps(x.problem, x.slack[SURPLUS], "has a surplus that nothing can take") + _of_limits(x)


def _shortfall(x: Decisions) -> list[Terms]:
    """Weigh the slack. Later steps count a little less, so a storage is spent before anything falls short."""
    hours = x.problem.hours
    by_step = hours * np.linspace(1.01, 1, len(hours))
    weights = {name: weight * by_step for name, weight in _WEIGHTS.items()} | dict.fromkeys(_LIMITS, np.array(1))
    weights[OVER_HOURLY] = np.array(hours.sum())
    return [times(weight, x.slack[name]) for name, weight in weights.items()]


def _in_steps(problem: DispatchProblem, slack_kw: Terms, verb: str) -> list[str]:
    """Name the first step and commodity in which the slack is used."""
    kw = slack_kw[:, problem.calendar.step_of]
    least_kw = _LEAST_SHARE * max(problem.system.demand_kw.max(), 1)
    steps, rows = np.nonzero(least_kw < kw.T)
    if not len(rows):
        return []
    site, commodity = problem.system.commodities.iloc[rows[0]][["site", "commodity"]]
    finding = (
        f"At the site {site}, {commodity} {verb}, first in {problem.rules.step_word} {problem.calendar.steps[steps[0]]}"
        f" by {_amount(kw[rows[0], steps[0]])} kW, and in {(rows == rows[0]).sum():,} of {kw.shape[1]:,} steps."
    )
    if others := len(np.unique(rows)) - 1:
        finding += f" The same holds for {others} more of the sites' commodities."
    return [finding]


def _of_limits(x: Decisions) -> list[str]:
    """Say how high each limit that is passed would have to be."""
    system = x.problem.system
    limits = x.problem.rules.limits
    at_site = list(system.commodities["commodity"] + " at " + system.commodities["site"])
    sides = {
        OVER_ALL: ("The yearly limit on {} of all sites", list(limits), list(limits.values())),
        OVER_YEARLY: ("The yearly limit on {}", at_site, list(system.commodities["max_per_year"])),
        OVER_HOURLY: ("The hourly limit on {}", at_site, list(system.commodities["max_per_hour"])),
        OVER_AREA: ("The area of {}", list(system.sites["site"]), list(system.sites["area_m2"])),
    }
    findings = []
    for kind, (text, names, allowed) in sides.items():
        for row in np.flatnonzero(x.slack[kind] > 1e-6):
            unit = "m2" if kind == OVER_AREA else "kWh"
            size = 1
            if names[row].upper().startswith(EMISSIONS):
                unit, size = "t", KG_PER_T
            now = _amount(allowed[row] / size)
            needed = _amount((allowed[row] + x.slack[kind][row]) / size)
            findings.append(f"{text.format(names[row])} is {now} {unit}, and would have to be {needed} {unit}.")
    return findings


def _amount(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
