"""`hullcal study`: how far the factors can be trusted."""
