"""The flavoured m, its inverse, and what they make: an integrand, numerators and gravity.

docs/double-copy.md has the definitions and the proofs.
"""
