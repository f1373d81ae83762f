"""Sums of J times an integrand over the solutions: in closed form, and exactly at a point."""
