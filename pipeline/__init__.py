"""Tables in, tables out: from OpenStreetMap features to the inputs of the optimisers."""
