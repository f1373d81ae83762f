"""Invariants, momenta and spinors."""
