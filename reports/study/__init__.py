"""The reports of a study."""
