"""The sector search: the improvement heuristic of Dondo, Méndez and Cerdá (2008), section 4."""
