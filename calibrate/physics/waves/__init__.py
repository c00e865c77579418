"""The wave bending moment by direct calculation: hull -> transfer function -> long-term distribution."""
