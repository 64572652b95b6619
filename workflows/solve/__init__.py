"""`heatplan solve`: one module per model, which reads its input, solves it and writes its results."""
