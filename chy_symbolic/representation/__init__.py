"""The factors of the CHY integrand, and the CHY sum."""
