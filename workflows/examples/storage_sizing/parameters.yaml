# The day of appendix B in Dorfner's thesis: how large a lossless battery pays for a house with PV.
# Its first hour only carries the initial state, and its costs are those of the one day.
first_step: 1
weight: 1
