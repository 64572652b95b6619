"""Square cells, and the sums on them."""
