"""What can be done with formulas: arithmetic, substitution, equality, poles, series and values."""
