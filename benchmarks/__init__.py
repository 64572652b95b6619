"""Measurements on real towns. docs/performance.md has their commands and results."""
