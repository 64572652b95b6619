"""Say why no supply exists: a demand that nothing can make, too little capacity, or a yearly limit."""

import math
from dataclasses import replace

import numpy as np

from gisdata.errors import InfeasibleError, InputError, listed
from model.multi_energy.constraints import keep_limits
from model.multi_energy.decisions import Decisions, declare_variables
from model.multi_energy.formulation import state_physics
from model.multi_energy.problem import MultiEnergyProblem, Units
from model.multi_energy.upper_bounds import find_upper_bounds
from model.solving.array_model import ArrayModel, summed
from model.solving.arrays import Flags, Floats

_SHORT_KW = 1e-4


def require_a_way_to_each_demand(problem: MultiEnergyProblem) -> None:
    """Follow the sources through plants, lines and hubs, whatever their sizes and places."""
    commodities = np.arange(len(problem.names))
    at_nodes = _made_from(np.isin(commodities, problem.source_commodity), problem.plant_units)
    on_edges = _made_from(at_nodes & np.isin(commodities, problem.carriers), problem.hub_units)
    lacking = problem.is_demanded & ~on_edges
    if lacking.any():
        name = problem.names[int(lacking.argmax())]
        if at_nodes[lacking.argmax()]:
            cause = "no line may carry it, and no hub makes it"
            remedy = "its lines a largest capacity above 0, or a hub"
        else:
            cause = "no source gives it, and no process makes it from what the sources give"
            remedy = "a source or a process"
        raise InputError(f"There is a demand for {name}, but nothing can supply it: {cause}.\nGive {name} {remedy}.")


def _made_from(available: Flags, units: Units) -> Flags:
    """Return the available commodities, and all that the units can make from them."""
    for _ in available:
        available = available | units.makes[~(units.takes & ~available).any(axis=1)].any(axis=0)
    return available


def explain(problem: MultiEnergyProblem) -> InfeasibleError:
    """Return the error for a problem without a solution."""
    short_kw = _least_shortfall_kw(problem)
    if short_kw is not None and (short_kw > _SHORT_KW).any():
        return InfeasibleError(_shortfall(problem, short_kw))
    for commodity in np.flatnonzero(np.isfinite(problem.limits)).tolist():
        least = _least_output(problem, commodity)
        if least is not None and least > problem.limits[commodity]:
            name = problem.names[commodity]
            key, per_unit = problem.limit_keys.get(name, (f"commodities.{name}.max_per_year", 1))
            nearest = math.ceil(least / per_unit)
            given = problem.limits[commodity] / per_unit
            return InfeasibleError(
                f"No supply keeps {name} within {given:,.10g} a year ({key}). It takes at least {nearest:,}, "
                f"which is {nearest - given:,.0f} more.\nRaise that limit, or offer another process."
            )
    return InfeasibleError(
        "No supply keeps all rules at once, though sources and lines suffice for the demand.\n"
        "Check the required lines and the yearly limits, and the largest capacities: a line is fed at one end only."
    )


def _physics(problem: MultiEnergyProblem, model: ArrayModel, short_kw: Floats | float = 0) -> Decisions:
    x = declare_variables(problem, find_upper_bounds(problem), np.zeros(len(problem.steps), dtype=bool), model.declare)
    state_physics(model, x, directed=False, shortfall_kw=short_kw)
    return x


def _least_shortfall_kw(problem: MultiEnergyProblem) -> Floats | None:
    """Minimise the unmet demand. Fixed losses are left out, as a line that nothing reaches could not cover its own."""
    model = ArrayModel()
    short_kw = model.declare("short_kw", problem.demand_kw)
    _physics(replace(problem, lines=problem.lines.assign(loss_kw=0.0)), model, short_kw)
    model.minimise(short_kw)
    solution = model.compiled().solve_linear()
    return model.values(solution, "short_kw") if solution else None


def _least_output(problem: MultiEnergyProblem, commodity: int) -> float | None:
    """Minimise a commodity's net output within the limits of those before it."""
    model = ArrayModel()
    x = _physics(problem, model)
    keep_limits(model, x, np.where(np.arange(len(problem.names)) < commodity, problem.limits, np.inf))
    model.minimise(*x.generated(commodity).values())
    solution = model.compiled().solve_linear()
    return solution.objective if solution else None


def _shortfall(problem: MultiEnergyProblem, short_kw: Floats) -> str:
    step = int(short_kw.sum(axis=(0, 1)).argmax())

    def amounts(kw: Floats) -> str:
        parts = [f"{each:,.0f} kW of {name}" for name, each in zip(problem.names, kw, strict=True) if each > _SHORT_KW]
        return " and ".join(parts).replace("inf kW of", "unlimited") or "nothing"

    source_kw = summed((len(problem.names),), problem.source_commodity, problem.source_kw[:, step])
    edges = problem.edges["edge_id"][short_kw[..., step].max(axis=0) > _SHORT_KW]
    return (
        f"The demand cannot be met. The sources give {amounts(source_kw)}, against a peak demand of "
        f'{amounts(problem.demand_kw.sum(axis=1).max(axis=1))}. In the step "{problem.steps["step"].iloc[step]}", '
        f"{amounts(short_kw[..., step].sum(axis=1))} are missing at best, on the edges {listed(edges, 5)}.\n"
        "Add or enlarge a source, connect those edges to one, or raise the largest capacity of a line or process."
    )
