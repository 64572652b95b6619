"""`heatplan solve dispatch`."""

from workflows.solve.dispatch.run import solve_dispatch

__all__ = ["solve_dispatch"]
