"""The solutions at many points in doubles, for those who integrate over phase space."""
