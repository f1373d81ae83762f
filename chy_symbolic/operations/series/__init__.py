"""Laurent series of formulas: residues, soft and collinear limits, removable singularities."""
