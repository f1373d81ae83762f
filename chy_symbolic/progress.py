"""The callback through which long work reports."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called with the task, the steps done and the steps in all (0 if unknown)."""


def silent(task: str, done: int, total: int) -> None:
    """Report nothing."""
