"""Results to standard output or a file, and progress to standard error."""

import sys
import time
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import TYPE_CHECKING

from ..errors import ChyError
from ..files import (
    check_writable,
    file_identity,
    open_file_identity,
    write_atomically,
    write_in_pieces,
)
from ..progress import Progress
from .standard_streams import has_reader_left, require_standard_output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..results.result import Result

_BAR_WIDTH = 24
# Quicker work shows no progress. A terminal redraws one line, while a log keeps every line.
_QUIET_SECONDS = 1.0
_SECONDS_BETWEEN_REDRAWS = 0.1
_SECONDS_BETWEEN_LINES = 10.0


class Destination:
    """Where a result goes, and in which format. It is made before the work, so that a bad format
    or path costs nothing.

    `source` is the file that the command reads; `plot` and `checkpoint` are those that it writes
    beside the result. No two of them and the result may be one file.
    """

    def __init__(
        self,
        format: str | None,
        path: str | None,
        symbolic: bool,
        width: str | None = None,
        notation: str = "plain",
        style: str = "list",
        label: str | None = None,
        *,
        source: str | None = None,
        plot: str | None = None,
        checkpoint: str | None = None,
    ) -> None:
        from ..output.latex.options import LatexOptions
        from ..output.writers import choose_format

        self.path = None if path == "-" else path
        self.format = choose_format(format, self.path, symbolic)
        self._latex = LatexOptions(width, notation, style, label)
        self._latex.check(self.format, symbolic)
        _check_outputs(source, self.path, {"--plot": plot, "--checkpoint": checkpoint})

    def write(self, result: "Result") -> int:
        """Write the result, or its summary on a terminal. Return the length of the whole text."""
        from ..results.result import summary

        text = result.export(self.format, **asdict(self._latex))
        if self.path is not None:
            write_atomically(self.path, text)
        elif sys.stdout.isatty():
            sys.stdout.write(summary(text, "add -o FILE, or pipe it, to get all of it"))
        else:
            sys.stdout.write(text)
        return len(text)


class StreamedDestination:
    """Where results go that are written as they come, while `source` is still being read."""

    def __init__(self, path: str | None, source: str) -> None:
        self.path = None if path == "-" else path
        self.is_terminal = self.path is None and sys.stdout.isatty()
        _check_outputs(source, self.path, {})

    def write(self, pieces: Iterable[str]) -> None:
        """Write each piece before the next is made, for as long as anything reads them."""
        if self.path is not None:
            write_in_pieces(self.path, pieces)
            return
        for piece in pieces:
            sys.stdout.write(piece)
            if has_reader_left():
                break


def _check_outputs(source: str | None, path: str | None, others: dict[str, str | None]) -> None:
    """Refuse a result that cannot be written, and any output that would replace the source or
    another output. `others` has the further outputs by their option."""
    writers: dict[Hashable, str] = {}
    outputs = {"-o": path, **others}
    being_read = None if source is None else file_identity(source)
    if path is None:
        require_standard_output()
        if (redirected := open_file_identity(sys.stdout)) is not None:
            if redirected == being_read:
                raise ChyError(f"standard output goes to {source}, the file that is being read")
            writers[redirected] = "standard output"
    else:
        check_writable(path)
    for option, output in outputs.items():
        if output is None or (identity := file_identity(output)) is None:
            continue
        if identity == being_read:
            raise ChyError(f"cannot write {output}: it is the file that is being read")
        if identity in writers:
            raise ChyError(
                f"{writers[identity]} and {option} would both write {output}; give two files"
            )
        writers[identity] = option


def note(message: object) -> None:
    """Print a remark to standard error."""
    print(f"note: {message}", file=sys.stderr)


def check_picture(path: str | None) -> None:
    """Refuse, before the work, a picture that could not be drawn or saved."""
    if path is not None:
        from ..figures import check_picture_path

        check_picture_path(path)


def write_picture(figure: "Figure", path: str) -> None:
    """Save the figure in the format that the suffix of the path names."""
    from ..figures import save_picture

    save_picture(figure, path)


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """Give a callback that shows progress: nothing for quick work, and then one line that updates
    on a terminal, or a line now and then in a log."""
    on_terminal = sys.stderr.isatty()
    due, width = time.monotonic() + _QUIET_SECONDS, 0

    def report(task: str, done: int, total: int) -> None:
        nonlocal due, width
        if time.monotonic() < due:
            return
        line = f"{task} {done}" + (f"/{total}" if total else "")
        if on_terminal:
            filled = _BAR_WIDTH * min(done, total) // (total or 1)
            line = f"[{'#' * filled:-<{_BAR_WIDTH}}] {line}" if total else line
            width = max(width, len(line))
        print(line.ljust(width), end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)
        due = time.monotonic() + (
            _SECONDS_BETWEEN_REDRAWS if on_terminal else _SECONDS_BETWEEN_LINES
        )

    try:
        yield report
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)
