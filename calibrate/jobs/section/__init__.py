"""`hullcal section`: the strength of one midship section, intact and damaged."""
