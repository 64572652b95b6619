"""Say why a system cannot be run."""

import numpy as np

from gisdata.errors import InfeasibleError, listed
from gisdata.names import EMISSIONS
from model.dispatch import decisions
from model.dispatch.decisions import MISSING, OVER_ALL, OVER_AREA, OVER_HOURLY, OVER_YEARLY, SURPLUS, UNMET, Decisions
from model.dispatch.formulation import formulate
from model.dispatch.problem import DispatchProblem
from model.solving.array_model import Terms, times
from model.solving.clock import Clock

_LIMITS = (OVER_ALL, OVER_YEARLY, OVER_HOURLY, OVER_AREA)
_LEAST_SHARE = 1e-7
# Making up a commodity, or destroying one, is the last resort.
_WEIGHTS = {UNMET: 1, MISSING: 1000, SURPLUS: 1000}


def explain(problem: DispatchProblem, solver_name: str, clock: Clock) -> InfeasibleError:
    """Let the demand give way, and then the limits; and if neither helps, everything."""
    findings: list[str] = []
    for reliefs in ((UNMET,), _LIMITS, decisions.RELIEFS):
        if reliefs == decisions.RELIEFS and findings:
            break
        clock.report("looking for what falls short")
        eased = formulate(problem, reliefs, _shortfall)
        if solution := eased.solve(solver_name, clock).best:
            x = eased.read(solution)
            findings += _in_steps(x) + _of_limits(x)
    if ruled_out := [
        f"{name} at {site}"
        for site, name in problem.system.processes[["site", "process"]][problem.cannot_run].to_numpy()
    ]:
        findings.append(f"Their intermittent input would drive these beyond their range of load: {listed(ruled_out)}.")
    if not findings:
        cause = (
            "The time ran out before the cause was found."
            if clock.is_up()
            else "The bounds on capacities contradict each other."
        )
        return InfeasibleError(
            f"The system cannot be run. {cause}\nCheck those that are tied: both directions of a link, buying and "
            "selling, and a storage's power and content."
        )
    remedy = "Allow more capacity or ease a limit. With unmet_eur_per_kwh set, both demand and limits may give way."
    return InfeasibleError("\n".join(["The system cannot be run.", *findings, remedy]))


def _shortfall(x: Decisions) -> list[Terms]:
    """Later steps count a little less, so a storage is spent before anything falls short."""
    problem = x.problem
    by_step = problem.hours * np.linspace(1.01, 1, len(problem.hours))
    in_steps = [times(weight * by_step, x.relief[name]) for name, weight in _WEIGHTS.items()]
    return [
        *in_steps,
        *(times(np.array(problem.hours.sum() if name == OVER_HOURLY else 1), x.relief[name]) for name in _LIMITS),
    ]


def _in_steps(x: Decisions) -> list[str]:
    problem, calendar, findings = x.problem, x.problem.calendar, []
    least_kw = _LEAST_SHARE * max(problem.system.demand_kw.max(), 1)
    for verb, kw in {
        "falls short": x.relief[UNMET] + x.relief[MISSING],
        "has a surplus that nothing can take": x.relief[SURPLUS],
    }.items():
        kw = kw[:, calendar.step_of]
        steps, rows = np.nonzero(least_kw < kw.T)
        if len(rows):
            site, commodity = problem.system.commodities.iloc[rows[0]][["site", "commodity"]]
            first = f"{problem.rules.step_word} {calendar.steps[steps[0]]}"
            others = len(set(rows.tolist())) - 1
            more = f" The same holds for {others} more of the sites' commodities." * bool(others)
            findings.append(
                f"At the site {site}, {commodity} {verb}, first in {first} by "
                f"{_amount(kw[rows[0], steps[0]])} kW, and in {(rows == rows[0]).sum():,} of {kw.shape[1]:,} steps."
                + more
            )
    return findings


def _of_limits(x: Decisions) -> list[str]:
    system, limits = x.problem.system, x.problem.rules.limits
    at_site = list(system.commodities["commodity"] + " at " + system.commodities["site"])
    sides = {
        OVER_ALL: ("The yearly limit on {} of all sites", list(limits), list(limits.values())),
        OVER_YEARLY: ("The yearly limit on {}", at_site, list(system.commodities["max_per_year"])),
        OVER_HOURLY: ("The hourly limit on {}", at_site, list(system.commodities["max_per_hour"])),
        OVER_AREA: ("The area of {}", list(system.sites["site"]), list(system.sites["area_m2"])),
    }
    findings = []
    for kind, (text, names, allowed) in sides.items():
        for row in np.flatnonzero(x.relief[kind] > 1e-6):
            size, unit = (
                (1000, "t") if names[row].upper().startswith(EMISSIONS) else (1, "m2" if kind == OVER_AREA else "kWh")
            )
            now, needed = _amount(allowed[row] / size), _amount((allowed[row] + x.relief[kind][row]) / size)
            findings.append(f"{text.format(names[row])} is {now} {unit}, and would have to be {needed} {unit}.")
    return findings


def _amount(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 100 else f"{number:.3g}"
