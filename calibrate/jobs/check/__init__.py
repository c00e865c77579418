"""Candidate ships against a rule."""
