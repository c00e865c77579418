"""`hullcal waves`: the wave loads of one ship."""
