"""Heat supply on a grid of cells: on-site systems, plants, and limits on the whole region."""
