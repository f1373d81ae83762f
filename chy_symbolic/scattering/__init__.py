"""The scattering equations, their elimination and their solutions."""
