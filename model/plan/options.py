"""Choose the on-site options that enter the formulation."""

from dataclasses import dataclass

import numpy as np

from model.plan.on_site import OnSite
from model.plan.problem import ROOF, PlanProblem
from model.plan.rates import Goal
from model.solving.arrays import Indices
from model.supply.power import panel_kw_per_m2, trade_rates


@dataclass(frozen=True)
class Options:
    """The pairs of building and on-site option, by position, among which the model chooses."""

    building: Indices
    option: Indices


def worthwhile_options(problem: PlanProblem, on_site: OnSite, goal: Goal) -> Options:
    """Leave out each option that another beats in a building on the objective and on every limit.

    No optimum needs it, and a city's model shrinks severalfold.
    """
    ledger, supply, steps = problem.ledger, problem.supply, problem.time_steps
    weights = np.column_stack([goal.weights, *map(ledger.only, goal.limits)])
    criteria = on_site.accounts @ weights
    power_kw = on_site.accounts[..., [ledger.names.index(name) for name in problem.power_accounts]]
    roof_m2 = on_site.accounts @ ledger.only(ROOF)
    beaten = np.column_stack([on_site.stock, np.ones(len(criteria))])[:, on_site.kind] == 0
    beaten |= ~on_site.is_possible
    for number, kind in enumerate(on_site.kind):
        rivals = np.flatnonzero((kind < 0) | (on_site.kind == kind))
        more = criteria[:, [number]] - criteria[:, rivals]
        if supply.power.enabled:
            # At worst more power is all imported, less is all exported, and a collector displaces PV.
            imported, exported = (rates @ weights for rates in trade_rates(ledger, supply, steps))
            displaced_m2 = np.maximum(roof_m2[:, [number]] - roof_m2[:, rivals], 0)[..., None]
            more_kw = power_kw[:, [number]] - power_kw[:, rivals] + displaced_m2 * panel_kw_per_m2(supply.pv, steps)
            more += np.maximum(more_kw, 0) @ imported + np.maximum(-more_kw, 0) @ exported
        is_better = (more <= 0).all(axis=-1) & ((more < 0).any(axis=-1) | (rivals > number))
        beaten[:, rivals] |= is_better & on_site.is_possible[:, [number]]
    return Options(*np.nonzero(~beaten))
