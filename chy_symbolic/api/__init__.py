"""The public objects. They parse arguments, enforce size limits and wrap results."""
