"""Loads, strength and their limit states. Knows no campaign, and writes no report."""
