"""The report of a single reliability problem."""
