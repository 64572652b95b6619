"""Each cell's potentials of sun, ground heat, biomass and wind, and the sources of heat for a plant."""
