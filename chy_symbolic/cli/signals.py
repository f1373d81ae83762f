"""Ctrl-C.

Python handles a signal only between its own instructions, and one call of FLINT can take minutes.
So the command leaves Ctrl-C to the system, except while there is something to tidy up.
"""

import signal
from collections.abc import Iterator
from contextlib import contextmanager


def stop_at_once_on_interrupt() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def deferring_interrupt() -> Iterator[None]:
    """Within the block Ctrl-C raises `KeyboardInterrupt`, so that clean-up code runs."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
