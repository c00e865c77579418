"""Structural reliability on batches of problems. Knows nothing of ships."""
