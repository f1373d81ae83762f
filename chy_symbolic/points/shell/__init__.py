"""Masses, the test that momenta are on shell to their digits, and moving them there."""
