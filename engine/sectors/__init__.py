"""The improvement method of Dondo, Méndez and Cerdá (2008), section 4."""
