"""How far the factors can be trusted: sweeps, resampling, rule formats and virtual fleets."""
