"""`heatplan.yaml`: its schema, its file, its checks and its upgrades."""
