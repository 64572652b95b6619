"""The street graph, and what stands on it."""
