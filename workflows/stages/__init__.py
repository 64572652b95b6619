"""One module per stage: read what came before, call `pipeline` or `model`, write the result."""
