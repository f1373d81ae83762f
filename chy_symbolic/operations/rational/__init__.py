"""Formulas as rational functions: at random points, written out exactly, and their poles."""
