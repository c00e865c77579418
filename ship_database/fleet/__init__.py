"""Ships and their loading conditions, and the reader of fleet files."""
