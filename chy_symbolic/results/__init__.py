"""The results that users hold. Each method is one call into `operations` or `output`."""
