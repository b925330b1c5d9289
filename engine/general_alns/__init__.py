"""The parts of the ALNS that differ for the general problem of Dondo et al. (2008)."""
