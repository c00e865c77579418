"""Corrosion, cracks and repair, and reliability through a ship's life."""
