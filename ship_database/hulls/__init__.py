"""A hull as stations and masses: read from a table, or generated from main dimensions."""
