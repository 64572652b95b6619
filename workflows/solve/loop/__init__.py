"""`heatplan solve loop`."""

from workflows.solve.loop.run import solve_loop

__all__ = ["solve_loop"]
