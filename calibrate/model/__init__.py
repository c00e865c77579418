"""From settings and ships to a batch of cases, and their reliability."""
