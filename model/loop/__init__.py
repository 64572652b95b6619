"""What passes between the multi-energy model and the dispatch model: thesis section 4.4."""
