"""A solved model's decisions as layers and tables for a planner."""
