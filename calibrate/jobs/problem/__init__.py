"""`hullcal reliability`: single reliability problems, written as formulas."""
