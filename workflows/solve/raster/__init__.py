"""`heatplan solve raster`."""

from workflows.solve.raster.run import solve_raster

__all__ = ["solve_raster"]
