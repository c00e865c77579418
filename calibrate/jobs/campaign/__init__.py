"""`hullcal run`: from a campaign file to calibrated factors and redesigned ships."""
