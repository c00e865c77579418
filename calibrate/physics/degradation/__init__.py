"""Corrosion, cracks, fatigue and repair."""
