"""Ctrl-C.

Python handles a signal only between its own instructions, and one call of FLINT can take minutes.
So the command leaves Ctrl-C to the system, except while there is something to tidy up.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


def stop_at_once_on_interrupt() -> None:
    """Let Ctrl-C end the program at once, even inside FLINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@contextmanager
def tidy_interrupt() -> Iterator[None]:
    """Within the block Ctrl-C raises `KeyboardInterrupt`, so that clean-up code runs."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        stop_at_once_on_interrupt()
