"""What passes between the multi-energy model and the dispatch model: section 4.4 of Dorfner's thesis."""
