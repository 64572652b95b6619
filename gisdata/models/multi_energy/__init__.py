"""The input files of the multi-energy model."""
