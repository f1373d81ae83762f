"""Kinematic points as users give them: readers, masses, and moving momenta on shell."""
