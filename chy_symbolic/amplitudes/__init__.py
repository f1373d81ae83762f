"""Primitive amplitudes from the Feynman rules."""
