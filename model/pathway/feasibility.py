"""Say why there is no pathway."""

from dataclasses import replace

import numpy as np

from gisdata.errors import InfeasibleError, listed
from model.pathway.decisions import MISSING, OFF_SHARE, OVER_CAP, Decisions
from model.pathway.formulation import optimum
from model.pathway.problem import PathwayProblem, ShareLimits
from model.solving.array_model import Terms, summed, times
from model.solving.arrays import Floats, column
from model.solving.clock import Clock

_ROUNDING = 1e-7
# A share that is relaxed to the best that can be met gets this much more room, for the solver's rounding.
_SHARE_MARGIN = 1e-6


def reachable_shares(problem: PathwayProblem, limits: ShareLimits, solver: str, clock: Clock) -> ShareLimits | None:
    """Return the share limits, relaxed to the nearest that the networks' plants reach if no cap is in their way."""
    uncapped = problem.with_town(cap=np.full(problem.town.cap.shape, np.inf))
    x = optimum(uncapped, solver, clock, (OFF_SHARE,), lambda x: [x.lacking_renewable_kwh, x.excess_biomass_kwh])
    if x is None:
        return None
    renewable, biomass = x.network_shares(limits)
    return replace(
        limits,
        least_renewable=np.fmin(limits.least_renewable, renewable - _SHARE_MARGIN),
        most_biomass=np.fmax(limits.most_biomass, biomass + _SHARE_MARGIN),
    )


def least_excess(problem: PathwayProblem, solver_name: str, clock: Clock) -> Floats:
    """Return by how much each soft cap has to be raised. Raise an error if that does not help."""
    size = np.where(np.isfinite(problem.town.cap), np.abs(problem.town.cap), 0).max(axis=1, keepdims=True, initial=1)
    # Later years count a little more, so that a tie is named at its first year.
    weights = np.linspace(1, 1.001, len(problem.years)) * size.max(initial=1) / size
    if x := optimum(problem, solver_name, clock, (OVER_CAP,), lambda x: [times(weights, x.over_cap)]):
        return np.where(x.over_cap > _ROUNDING * size, x.over_cap, 0)
    x = optimum(problem, solver_name, clock, (OVER_CAP, MISSING), _missing_kw)
    raise InfeasibleError(_shortage(x) if x else "There is no pathway: the bounds on capacities contradict each other.")


def cap_findings(problem: PathwayProblem, excess: Floats) -> list[str]:
    """Return a sentence for each pollutant whose cap is passed, on the first such year."""
    findings = []
    for row in np.flatnonzero(excess.any(axis=1)):
        first, *later = np.flatnonzero(excess[row])
        name, unit = problem.town.pollutants.iloc[row][["pollutant", "unit"]]
        cap = problem.town.cap[row, first]
        later_years = f" It is too low in {listed(problem.years[later], 20)} too." if later else ""
        findings.append(
            f"{problem.town.cap_origin[row, first]}: in {problem.years[first]} the cap on {name} is {_amount(cap)} "
            f"{unit}, and would have to be {_amount(cap + excess[row, first], np.ceil)} {unit}.{later_years}"
        )
    return findings


def _missing_kw(x: Decisions) -> list[Terms]:
    return [x.missing_kw, times(1 / column(x.problem.town.steps, "hours"), x.missing_kwh)]


def _shortage(x: Decisions) -> str:
    """Name the first year and sector whose heat falls short, and the sources that it has used up."""
    town = x.problem.town
    short_kw = np.maximum(x.missing_kw, _missing_kw(x)[1].max(axis=2))
    years, sectors = np.nonzero(_ROUNDING * short_kw.max() < short_kw.T)
    if not len(years):
        return "There is no pathway: the solver found the limits to be just too tight.\nEase the caps a little."
    year, sector = years[0], sectors[0]
    name, origin = town.sectors.iloc[sector][["sector", "origin"]]
    is_spent = summed(town.max_kwh.shape, town.use_source, x.fuel_kwh) >= town.max_kwh * (1 - _ROUNDING)
    sources = np.unique(town.use_source[x.problem.sector[town.use_unit] == sector])
    spent = town.sources["source"].iloc[sources[is_spent[sources, year]]]
    used_up = f" These sources are used up: {listed(spent)}." if len(spent) else ""
    return (
        f'{origin}: in {x.problem.years[year]} the technologies of the sector "{name}" fall short by '
        f"{_amount(short_kw[sector, year])} kW.{used_up}\nAllow it another technology, more capacity or more fuel."
    )


def _amount(number: float, rounded: np.ufunc = np.rint) -> str:
    """Format a number with at least four significant digits."""
    decimals = int(np.clip(3 - np.floor(np.log10(abs(number) or 1)), 0, 9))
    text = f"{rounded(np.round(number * 10**decimals, 3)) / 10**decimals:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
