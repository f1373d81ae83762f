"""What becomes of events: one at a time for the writers, and in arrays while they are many."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy

from ...errors import ChyError

if TYPE_CHECKING:
    import sympy


class Outcome(NamedTuple):
    """The values of one event, or the error that takes their place."""

    number: int
    process: str | None = None
    summed: float | sympy.Expr | None = None
    averaged: float | sympy.Expr | None = None
    masses: Mapping[str, float] | None = None
    """The mass that each flavour was given."""
    shift: float | None = None
    """How far the momenta moved to be on shell, as `Point.shift` has it."""
    weight: float | None = None
    """The nominal weight that the source gives the event."""
    named_weights: Mapping[str, float] | None = None
    """Its other weights, if they are asked for."""
    error: ChyError | None = None


class Block(NamedTuple):
    """The fields of `Outcome` for some events in a row. One that is refused is a block of its own,
    with NaN for its values."""

    numbers: Sequence[int]
    processes: numpy.ndarray
    summed: numpy.ndarray
    averaged: numpy.ndarray
    masses: numpy.ndarray
    shifts: numpy.ndarray
    weights: Sequence[float | None]
    named_weights: Sequence[Mapping[str, float] | None]
    error: ChyError | None = None

    def outcomes(self) -> Iterator[Outcome]:
        """Return the outcome of each event."""
        numbers, *arrays, weights, named, error = self
        if error:
            known = Outcome(numbers[0], self.processes[0], error=error)
            return iter([known._replace(weight=weights[0], named_weights=named[0])])
        return map(Outcome, numbers, *(x.tolist() for x in arrays), weights, named)
