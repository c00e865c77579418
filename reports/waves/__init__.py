"""The reports of wave loads."""
