"""The reports of a check of candidate ships."""
