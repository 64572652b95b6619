"""Say why there is no pathway."""

from dataclasses import replace

import numpy as np

from gisdata.errors import InfeasibleError, listed
from model.pathway.decisions import MISSING, OFF_SHARE, OVER_CAP, Decisions, grouped
from model.pathway.formulation import optimum
from model.pathway.problem import PathwayProblem, ShareLimits
from model.solving.array_model import Terms, times
from model.solving.arrays import Floats, column
from model.solving.clock import Clock

_ROUNDING = 1e-7
# A share that is eased to the best that can be met gets this much more room, for the solver's rounding.
_SHARE_MARGIN = 1e-6


def reachable_shares(problem: PathwayProblem, solver_name: str, clock: Clock) -> ShareLimits | None:
    """Return the share limits, eased to the nearest that the networks' plants reach if no cap is in their way."""
    limits = problem.share_limits
    if limits is None:
        return None
    uncapped = replace(problem, town=replace(problem.town, cap=np.full(problem.town.cap.shape, np.inf)))
    x = optimum(uncapped, solver_name, clock, (OFF_SHARE,), lambda x: [x.lacking_renewable_kwh, x.excess_biomass_kwh])
    if x is None:
        return None
    renewable, biomass = x.network_shares(limits)
    return replace(
        limits,
        least_renewable=np.fmin(limits.least_renewable, renewable - _SHARE_MARGIN),
        most_biomass=np.fmax(limits.most_biomass, biomass + _SHARE_MARGIN),
    )


def least_excess(problem: PathwayProblem, solver_name: str, clock: Clock) -> Floats:
    """Return by how much each cap that gives way has to be raised. Raise an error if that does not help."""
    town = problem.town
    size = np.where(np.isfinite(town.cap), np.abs(town.cap), 0).max(axis=1, keepdims=True, initial=1)
    # Later years count a little more, so that a tie is named at its first year.
    weights = np.linspace(1, 1.001, len(problem.years)) * size.max(initial=1) / size
    if x := optimum(problem, solver_name, clock, (OVER_CAP,), lambda x: [times(weights, x.over_cap)]):
        return np.where(x.over_cap > _ROUNDING * size, x.over_cap, 0)
    x = optimum(problem, solver_name, clock, (OVER_CAP, MISSING), _missing_kw)
    raise InfeasibleError(_shortage(x) if x else "There is no pathway: the bounds on capacities contradict each other.")


def cap_findings(problem: PathwayProblem, excess: Floats) -> list[str]:
    """Return a sentence for each pollutant whose cap is passed, on the first such year."""
    town, findings = problem.town, []
    for row in np.flatnonzero(excess.any(axis=1)):
        (first, *later), (name, unit) = np.flatnonzero(excess[row]), town.pollutants.iloc[row][["pollutant", "unit"]]
        cap = town.cap[row, first]
        findings.append(
            f"{town.cap_origin[row, first]}: in {problem.years[first]} the cap on {name} is {_amount(cap)} {unit}, "
            f"and would have to be {_amount(cap + excess[row, first], np.ceil)} {unit}."
            + f" It is too low in {listed(problem.years[later], 20)} too."
            * bool(later)
        )
    return findings


def _missing_kw(x: Decisions) -> list[Terms]:
    return [x.missing_kw, times(1 / column(x.problem.town.steps, "hours"), x.missing_kwh)]


def _shortage(x: Decisions) -> str:
    problem, town = x.problem, x.problem.town
    short_kw = np.maximum(x.missing_kw, _missing_kw(x)[1].max(axis=2))
    years, sectors = np.nonzero(_ROUNDING * short_kw.max() < short_kw.T)
    if not len(years):
        return "There is no pathway: the solver found the limits to be just too tight.\nEase the caps a little."
    year, sector = years[0], town.sectors.iloc[sectors[0]]
    unit, source = (town.uses[name].to_numpy(dtype=np.intp) for name in ("unit", "source"))
    is_spent = grouped(source, len(town.sources), x.fuel_kwh)[:, year] >= town.max_kwh[:, year] * (1 - _ROUNDING)
    spent = town.sources["source"].iloc[np.unique(source[(problem.sector[unit] == sectors[0]) & is_spent[source]])]
    return (
        f'{sector["origin"]}: in {problem.years[year]} the technologies of the sector "{sector["sector"]}" fall short '
        f"by {_amount(short_kw[sectors[0], year])} kW."
        + f" These sources are used up: {listed(spent)}." * bool(len(spent))
        + "\nAllow it another technology, more capacity or more fuel."
    )


def _amount(number: float, rounded: np.ufunc = np.rint) -> str:
    decimals = int(np.clip(3 - np.floor(np.log10(abs(number) or 1)), 0, 9))
    text = f"{rounded(np.round(number * 10**decimals, 3)) / 10**decimals:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
