"""The load over time: hours, steps and type days."""
