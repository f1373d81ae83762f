"""Results to standard output or a file, and progress to standard error."""

import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..errors import ChyError
from ..files import check_writable, is_stream, write_atomically, write_in_pieces
from ..progress import Progress

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..results.result import Result

_BAR = 24
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_LINES = 10.0


class Destination:
    """Made before the work, so that a bad format or path costs nothing."""

    def __init__(
        self, format: str | None, path: str | None, symbolic: bool, width: str | None = None
    ) -> None:
        from ..output.writers import check_width, choose_format

        self.path = None if path == "-" else path
        self.format = choose_format(format, self.path, symbolic)
        self.width = width
        check_width(self.format, width)
        if self.path is not None:
            check_writable(self.path)

    def write(self, result: "Result") -> int:
        """Returns the length of the whole text."""
        from ..results.result import summary

        text = result.export(self.format, width=self.width)
        if self.path is not None:
            write_atomically(self.path, text)
        elif sys.stdout.isatty():
            _print(summary(text, "add -o FILE, or pipe it, to get all of it"))
        else:
            _print(text)
        return len(text)


class Stream:
    """For results that are written as they come."""

    def __init__(self, path: str | None, source: str) -> None:
        self.path = None if path == "-" else path
        self.is_seen = self.path is None and sys.stdout.isatty()
        if self.path is not None:
            check_writable(self.path)
            is_source = os.path.exists(source) and os.path.exists(self.path)
            if is_source and not is_stream(self.path) and os.path.samefile(source, self.path):
                raise ChyError(f"cannot write {self.path}: it is the file that is being read")

    def write(self, pieces: Iterable[str]) -> None:
        if self.path is not None:
            write_in_pieces(self.path, pieces)
            return
        for piece in pieces:
            if not _print(piece):
                break


def _print(text: str) -> bool:
    """Whether anything still reads the output."""
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Python would try to flush once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise
        return False
    return True


def note(message: object) -> None:
    print(f"note: {message}", file=sys.stderr)


def check_picture(path: str | None) -> None:
    if path is not None:
        from ..figures import check_picture_path

        check_picture_path(path)


def write_picture(figure: "Figure", path: str) -> None:
    from ..figures import save_picture

    save_picture(figure, path)


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """Nothing for quick work; then one line that updates on a terminal, or now and then in a
    log."""
    on_terminal = sys.stderr.isatty()
    due, width = time.monotonic() + _QUIET_SECONDS, 0

    def report(task: str, done: int, total: int) -> None:
        nonlocal due, width
        if time.monotonic() < due:
            return
        line = f"{task} {done}" + (f"/{total}" if total else "")
        if on_terminal:
            filled = _BAR * min(done, total) // (total or 1)
            line = f"[{'#' * filled:-<{_BAR}}] {line}" if total else line
            width = max(width, len(line))
        print(line.ljust(width), end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)
        due = time.monotonic() + (0.1 if on_terminal else _SECONDS_BETWEEN_LINES)

    try:
        yield report
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
