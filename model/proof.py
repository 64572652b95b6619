"""How good a result is proved to be."""

from dataclasses import dataclass
from typing import Literal

from model.clock import Clock

Status = Literal["optimal", "time_limit", "interrupted"]

# Differences below this share of the cost are the solver's rounding.
ROUNDING = 1e-7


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


def ending(proved: bool, clock: Clock) -> Status:
    """Name the reason why a solve has ended."""
    return "optimal" if proved else "interrupted" if clock.interrupted() else "time_limit"
