"""Hourly operation and storage of a few sites."""
