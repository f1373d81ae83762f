"""Formulas as programs for Mathematica, FORM and Python."""
