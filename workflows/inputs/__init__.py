"""Gather what several models read from a project."""
