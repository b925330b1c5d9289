"""The model of Dondo, Méndez and Cerdá (2008), which orders pairs of stops and has no arcs."""
