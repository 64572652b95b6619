"""The raster model: a region's heat and power on a grid of cells."""
