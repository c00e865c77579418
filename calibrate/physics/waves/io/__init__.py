"""Readers of transfer functions and scatter diagrams."""
