"""Bring a project of format 1 to format 2, so that each figure that it gave keeps its meaning."""
