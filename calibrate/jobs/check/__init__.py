"""`hullcal check`: candidate ships against a rule."""
