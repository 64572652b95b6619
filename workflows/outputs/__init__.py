"""How results are worded and laid out."""
