"""`heatplan solve pathway`."""

from workflows.solve.pathway.run import solve_pathway

__all__ = ["solve_pathway"]
