"""`hullcal life`: reliability through the life of a hull girder, a plate or a welded detail."""
