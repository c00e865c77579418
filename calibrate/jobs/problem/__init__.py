"""Single reliability problems, written as formulas."""
