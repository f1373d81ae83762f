"""Formulas in spinor brackets: their factors, poles and shortest products, and shifts to a pole."""
