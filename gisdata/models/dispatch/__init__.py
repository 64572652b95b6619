"""The input files and the saved result of the dispatch model."""
