"""Factors on each of the numerical solutions, in certified balls."""
