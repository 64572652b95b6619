"""How good a result is proved to be."""

from dataclasses import dataclass
from typing import Literal

from gisdata.errors import failed_check

Status = Literal["optimal", "time_limit", "interrupted"]

# Differences below this share of the cost are the solver's rounding.
ROUNDING = 1e-7
# A bound and an objective come from different solves, so their roundings add up. These are the tolerances of the
# other self-checks.
_EXCESS_SHARE = 1e-6
_EXCESS = 1e-3


@dataclass(frozen=True)
class Proof:
    """The objective, the bound on it, and why the search ended."""

    status: Status
    objective_eur: float
    lower_bound_eur: float
    revenue_eur: float

    @property
    def gap(self) -> float:
        """How far from optimal the result can be, as a share of its annual cost before revenue.

        A result that builds nothing has no cost, so any open gap counts as 100%.
        """
        open_eur, cost_eur = self.objective_eur - self.lower_bound_eur, self.objective_eur + self.revenue_eur
        return open_eur / cost_eur if cost_eur > 1e-9 else float(open_eur > 1e-6)

    def figures(self) -> dict[str, str | float]:
        """Return the keys that every summary has."""
        return {
            "status": self.status,
            "objective_eur": self.objective_eur,
            "lower_bound_eur": self.lower_bound_eur,
            "gap": self.gap,
            "gap_eur": self.objective_eur - self.lower_bound_eur,
        }


def checked_bound(bound: float, objective: float, *, turnover: float) -> float:
    """Return the bound, less any rounding that lifts it above the objective. Stop the run if it is higher still.

    `objective` is that of a solution which the formulation has accepted, and among those that `bound` speaks of.
    A solve on a part of the edges speaks only of that part: if the solution lies outside it, the bound on the whole
    problem is min(bound, objective), and nothing is wrong.

    `turnover` is the sum of the objective's terms without their signs, in its unit. Rounding grows with that, even
    where costs and revenue cancel.
    """
    if bound <= objective + _EXCESS_SHARE * turnover + _EXCESS:
        return min(bound, objective)
    raise failed_check(f"the lower bound is {bound:,.3f}, but there is a result with the objective {objective:,.3f}")
