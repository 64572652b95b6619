"""Check a layout in the formulation, which makes a plan of it."""

from model.network.graph import Layout
from model.plan.formulation import CheckedPlan, formulate
from model.plan.networks import biomass_limits, without_idle_ends
from model.plan.rates import Goal, Rates
from model.solving.arrays import Flags
from model.solving.incumbent import best_of


def check_layout(rates: Rates, goal: Goal, layout: Layout, counted: Flags | None = None) -> CheckedPlan | None:
    """Fix a layout in the formulation. Edges without a pipe add nothing to it, and are left out."""
    edges = layout.edges
    pipes = layout.on(edges)
    formulation = formulate(rates.restricted(edges), goal, pipes)
    part = formulation.problem
    solution = formulation.evaluate(pipes, counted)
    if solution is None:
        return None
    checked = CheckedPlan(formulation, solution, edges)
    in_use = without_idle_ends(part.graph, pipes, checked.counted[part.customers])
    if (in_use.pipe_built == pipes.pipe_built).all() and (in_use.site_open == pipes.site_open).all():
        return checked
    if biomass_limits(part, pipes):
        # What is left may be other networks, with other limits.
        return best_of(check_layout(rates, goal, in_use.widened(edges), checked.counted), checked)
    pruned = formulation.evaluate(in_use, checked.counted)
    return best_of(CheckedPlan(formulation, pruned, edges) if pruned else None, checked)
