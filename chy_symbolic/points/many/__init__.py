"""Many points at once: their sources, and reading them quickly."""
