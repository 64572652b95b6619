"""The input files of the pathway model."""
