"""The plan's Lagrangian relaxation, which finds its networks and bounds its cost."""
