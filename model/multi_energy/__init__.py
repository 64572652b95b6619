"""Electricity, gas and heat networks planned together: the model rivus of Dorfner's thesis."""
