"""Run stages and jobs, and know which of them are up to date."""
