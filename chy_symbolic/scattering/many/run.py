"""Solving at many points: in doubles, and by the certified route where those fail the check."""

from math import factorial
from warnings import warn

import numpy as np

from ... import limits
from ...errors import ChyError, SizeLimitError
from ...files import MEGABYTE
from ...progress import Progress
from ...words.alphabet import Alphabet
from .certified import rounded_solutions
from .doubles import InDoubles, solve_in_doubles
from .points import Chunk, chunks_of
from .result import ManySolutions

# So many paths are followed together. With fewer, the last slow ones take too much of the time.
_PATHS_AT_ONCE = 8000
_TASK = "solving: points"


def solve_many(alphabet: Alphabet, at: object, digits: int, progress: Progress) -> ManySolutions:
    """Return the solutions at all the points of the source, and warn of those that fall short."""
    limits.SOLVING.require(alphabet.points)
    if (digits := limits.read_digits(digits, limits.MOST_DIGITS)) > limits.MOST_DIGITS_IN_DOUBLES:
        raise SizeLimitError(
            f"doubles are limited to {limits.MOST_DIGITS_IN_DOUBLES} digits; use solve for more"
        )
    chunks, count = chunks_of(at, alphabet)
    run = _Run(alphabet.points, 10.0**-digits, count, progress)
    for chunk in chunks:
        run.add(chunk)
    found = run.result()
    total = len(found.accuracy)
    if run.first_error:
        if len(found.refused) == total:
            raise run.first_error
        number, reason = next(iter(found.refused.items()))
        warn(
            f"{len(found.refused)} of {total} points are refused, and have NaN; the first is "
            f"number {number}: {reason}",
            RuntimeWarning,
            stacklevel=3,
        )
    if len(crowded := np.flatnonzero(found.accuracy > 10.0**-digits)):
        warn(
            f"at {len(crowded)} of {total} points, from number {crowded[0] + 1}, punctures are too "
            f"close for doubles to hold {digits} digits of their differences; see `accuracy`",
            RuntimeWarning,
            stacklevel=3,
        )
    return found


class _Run:
    """The arrays of the result, which grow as the points come."""

    def __init__(self, n: int, tolerance: float, count: int, progress: Progress) -> None:
        self._n, self._tolerance, self._count, self._progress = n, tolerance, count, progress
        self._solutions = factorial(n - 3)
        self._require_room(count)
        self._found = InDoubles(
            np.empty((0, self._solutions, n), complex),
            np.empty((0, self._solutions), complex),
            np.empty(0),
        )
        self._certified, self._weights = np.empty(0, bool), np.empty(0)
        self._has_weights = False
        self._refused: dict[int, str] = {}
        self.first_error: ChyError | None = None

    def add(self, chunk: Chunk) -> None:
        """Solve at the next points."""
        done, size = len(self._certified), max(_PATHS_AT_ONCE // self._solutions, 1)
        self._grow(done + len(chunk.s))
        self._weights[done:] = chunk.weights
        self._has_weights |= any(x is not None for x in chunk.weights)
        for start in range(0, len(chunk.s), size):
            self._report(done + start)
            part = slice(start, start + size)
            found = solve_in_doubles(self._n, chunk.s[part], chunk.errors[part])
            self._store(done + start, found)
            for place in (start + np.flatnonzero(found.accuracy > self._tolerance)).tolist():
                self._report(done + place)
                self._certify(chunk, place, done + place)

    def result(self) -> ManySolutions:
        """Return all that was found."""
        weights = self._weights if self._has_weights else None
        return ManySolutions(*self._found, self._certified, weights, self._refused)

    def _certify(self, chunk: Chunk, place: int, index: int) -> None:
        """Replace the doubles of one point, which has that place in its chunk, or refuse it."""
        try:
            self._store(index, rounded_solutions(chunk.exact(place)))
            self._certified[index] = True
        except ChyError as error:
            for array in self._found:
                array[index] = np.nan
            self._refused[index + 1] = str(error)
            self.first_error = self.first_error or error

    def _store(self, start: int, found: InDoubles) -> None:
        for array, values in zip(self._found, found, strict=True):
            array[start : start + len(values)] = values

    def _report(self, done: int) -> None:
        self._progress(_TASK, done, max(self._count, done) if self._count else 0)

    def _grow(self, count: int) -> None:
        """Lengthen the arrays in place, since joining pieces would need twice their memory."""
        self._require_room(count)
        for array in (*self._found, self._certified, self._weights):
            array.resize((count, *array.shape[1:]), refcheck=False)

    def _require_room(self, count: int) -> None:
        size = self._solutions * (self._n + 1) * np.dtype(complex).itemsize
        if count > (most := limits.MOST_MEGABYTES_OF_SOLUTIONS * MEGABYTE // size):
            raise SizeLimitError(
                f"one call solves at most {most:,} points at n = {self._n}, whose solutions take "
                f"{limits.MOST_MEGABYTES_OF_SOLUTIONS:,} MB; give them in several parts"
            )
