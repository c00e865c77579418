"""The failure checks, one module each."""
