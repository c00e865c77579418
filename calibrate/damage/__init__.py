"""Damaged ships in a campaign or a check: their states, cases and residual-strength factors."""
