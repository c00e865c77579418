"""Yearly extremes of the still-water and wave moments."""
