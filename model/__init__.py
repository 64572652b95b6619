"""The optimisers. Each is a typed problem, a Pyomo formulation and a typed result."""
