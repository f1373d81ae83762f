"""Amplitudes in closed form, in spinor brackets."""
