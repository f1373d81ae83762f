"""LaTeX: whole documents, and bare mathematics for a user's own environments."""
