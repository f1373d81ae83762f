"""The precision of ball arithmetic.

python-flint has one precision for the whole program, `flint.ctx.prec`. So every operation on balls
runs in a `working_precision` block, and threads take turns at those blocks. A generator must not
yield inside one, and a user's callback is called from one only through `at_callers_precision`.
"""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil, log2

from flint import ctx

from ..progress import Progress

DOUBLE_BITS = 53
"""The precision of a double, which is also FLINT's default."""


class _Turn:
    """The right to set the precision, which one thread has at a time."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.owner: int | None = None
        self.callers_bits = DOUBLE_BITS

    @property
    def is_ours(self) -> bool:
        return self.owner == threading.get_ident()

    def take(self) -> None:
        self.lock.acquire()
        self.callers_bits, self.owner = ctx.prec, threading.get_ident()

    def give_back(self) -> None:
        # Ctrl-C can stop a thread that is still waiting for its turn.
        if self.is_ours:
            ctx.prec, self.owner = self.callers_bits, None
            self.lock.release()

    def after_fork(self) -> None:
        """End the turn of another thread, which does not exist in the child to end it."""
        if not self.is_ours:
            if self.owner is not None:
                ctx.prec = self.callers_bits
            self.lock, self.owner = threading.Lock(), None


_TURN = _Turn()
if hasattr(os, "register_at_fork"):  # Windows has no fork.
    os.register_at_fork(after_in_child=_TURN.after_fork)


def bits_for(digits: int) -> int:
    """Return the number of bits that holds so many decimal digits."""
    return ceil(digits * log2(10))


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Give the block that precision, keep other threads' blocks out, and restore it afterwards.

    Blocks may be nested.
    """
    is_nested, outer_bits = _TURN.is_ours, ctx.prec
    try:
        if not is_nested:
            _TURN.take()
        ctx.prec = bits
        yield
    finally:
        if not is_nested:
            _TURN.give_back()
        elif _TURN.is_ours:
            ctx.prec = outer_bits


def at_callers_precision(progress: Progress) -> Progress:
    """Return a callback that calls `progress` as if this thread had no block open.

    The user's code sees the user's precision, cannot change ours, and may wait for other threads
    that compute in balls.
    """

    def report(task: str, done: int, total: int) -> None:
        if not _TURN.is_ours:
            progress(task, done, total)
            return
        bits = ctx.prec
        _TURN.give_back()
        try:
            progress(task, done, total)
        finally:
            _TURN.take()
            ctx.prec = bits

    return report
