"""The calibration: design points, the search for the optimum, and safe rounding."""
