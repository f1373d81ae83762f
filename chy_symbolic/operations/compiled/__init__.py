"""Formulas as functions of NumPy arrays."""
