"""The reports of a life."""
