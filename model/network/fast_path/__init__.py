"""A search for good networks and a bound on the best one, without a solver."""
