"""Technologies, accounts, and the constraint families that the plan and the raster model share."""
