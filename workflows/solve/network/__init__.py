"""`heatplan solve network`."""

from workflows.solve.network.run import solve_network

__all__ = ["solve_network"]
