"""The result of a campaign: its tables, its cautions and its files."""
