"""Whether a network pays for its operator and for its customers."""
