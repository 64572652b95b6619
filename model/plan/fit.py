"""Tell whether a plan's real investments lie on the lines that it was solved with, and fit the lines to it."""

from dataclasses import replace

import numpy as np

from model.plan.cost_lines import (
    CostLines,
    real_pipe_curve,
    real_pipe_investments,
    unit_investments,
    with_real_pipes,
    with_real_plants,
)
from model.plan.formulation import CheckedPlan
from model.plan.rates import Rates
from model.solving.arrays import Floats

# The real investments in pipes, and those in plants, may each differ from the lines' by this share.
_TOLERANCE = 0.02


def fits_its_lines(plan: CheckedPlan) -> bool:
    """Tell whether the lines give about the real investments."""
    problem, lines = plan.formulation.problem, plan.formulation.rates.lines
    capacity_kw = _new_capacity_kw(plan)
    real_eur = [unit_investments(problem, capacity_kw).sum()]
    linear_eur = [lines.unit_eur @ plan.layout.site_open[problem.unit_site] + lines.unit_eur_per_kw @ capacity_kw]
    if problem.network.real_sizes:
        real_eur.append(real_pipe_investments(problem, plan.counted, plan.flows).sum())
        linear_eur.append(lines.pipe_eur @ plan.layout.edges + lines.pipe_eur_per_kw @ plan.edge_flow_kw)
    return bool(np.allclose(real_eur, linear_eur, rtol=_TOLERANCE))


def refitted(rates: Rates, plan: CheckedPlan) -> CostLines:
    """Return the whole problem's lines, made exact for the plan's pipes and for its sites' units."""
    problem, lines = rates.problem, rates.lines
    if curve := real_pipe_curve(problem):
        flow_kw, real_eur = np.zeros((2, len(plan.edges)))
        flow_kw[plan.edges] = plan.edge_flow_kw
        real_eur[plan.edges] = real_pipe_investments(plan.formulation.problem, plan.counted, plan.flows)
        lines = with_real_pipes(lines, curve, flow_kw, plan.whole_layout.edges, real_eur)
    is_open = plan.layout.site_open[problem.unit_site]
    exact = with_real_plants(lines, problem, _new_capacity_kw(plan))
    return replace(
        lines,
        unit_eur=np.where(is_open, exact.unit_eur, lines.unit_eur),
        unit_eur_per_kw=np.where(is_open, exact.unit_eur_per_kw, lines.unit_eur_per_kw),
    )


def _new_capacity_kw(plan: CheckedPlan) -> Floats:
    formulation = plan.formulation
    return np.where(
        formulation.problem.is_existing, 0, plan.solution.value(formulation.model.plants.capacity_kw).clip(0)
    )
