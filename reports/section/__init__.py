"""The reports of a midship section."""
