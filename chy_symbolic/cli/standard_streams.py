"""Standard output and standard error, which may be closed, full, or unable to show a character.

A message that cannot be shown is dropped, and changes neither the result nor the exit status. A
result that cannot be written is an error, unless its reader has stopped reading, as `head` does.
"""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO

from ..errors import ChyError

_STANDARD_DESCRIPTORS = (0, 1, 2)


class _GuardedStream(io.TextIOBase):
    """A standard stream that is flushed after each write, and is given up once a write fails."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = None if stream is None or stream.closed else stream
        self.has_failed = False
        if isinstance(self._stream, io.TextIOWrapper):
            self._stream.reconfigure(errors="backslashreplace")

    @property
    def is_missing(self) -> bool:
        """Tell whether the command was started without this stream."""
        return self._stream is None

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def fileno(self) -> int:
        return super().fileno() if self._stream is None else self._stream.fileno()

    def _send(self, text: str) -> None:
        if not isinstance(text, str):  # Typer offers bytes, to learn what kind of stream this is.
            raise TypeError("this stream takes text")
        if self._stream is None or self.has_failed or not text:
            return
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            self.has_failed = True
            # Python would try to flush what is left once more as it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            raise


class _Messages(_GuardedStream):
    def write(self, text: str) -> int:
        with suppress(OSError):
            self._send(text)
        return len(text)


class _Results(_GuardedStream):
    def write(self, text: str) -> int:
        require_standard_output()
        with suppress(BrokenPipeError):
            self._send(text)
        return len(text)


def guard_standard_streams() -> None:
    """Replace `sys.stdout` and `sys.stderr`, so that the rules above hold for all that prints."""
    for descriptor in _STANDARD_DESCRIPTORS:
        try:
            os.fstat(descriptor)
        except OSError:
            # The next file to be opened would get this number, and with it the stream's text.
            os.set_inheritable(os.open(os.devnull, os.O_RDONLY), True)
    sys.stdout, sys.stderr = _Results(sys.stdout), _Messages(sys.stderr)


def require_standard_output() -> None:
    """Refuse to go on if the command was started with no standard output."""
    if isinstance(sys.stdout, _Results) and sys.stdout.is_missing:
        raise ChyError("standard output is closed; open it, or give a file with -o")


def has_reader_left() -> bool:
    """Tell whether the program that read standard output has stopped reading."""
    return isinstance(sys.stdout, _Results) and sys.stdout.has_failed
