"""Formulas and tables written out: as text, LaTeX, programs and saved records."""
