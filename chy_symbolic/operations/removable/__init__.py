"""Putting values into formulas where a step may divide by zero, though the result is finite."""
