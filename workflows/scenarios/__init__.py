"""`heatplan scenarios`: solve variants of a project, and compare them."""
