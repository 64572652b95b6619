"""`heatplan report --word`."""
