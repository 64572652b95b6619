"""`heatplan solve multi-energy`."""

from workflows.solve.multi_energy.run import solve_multi_energy

__all__ = ["solve_multi_energy"]
