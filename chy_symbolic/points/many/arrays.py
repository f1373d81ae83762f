"""The events of an array of doubles, which are read without a Python object for each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

from ..events import Event

if TYPE_CHECKING:
    import numpy


@dataclass(frozen=True)
class EventArray:
    """Events of one kind, which differ only in their numbers and their weights."""

    points: numpy.ndarray
    """Its first axis runs over the events."""
    numbers: range
    weights: list[float] | None
    event: Callable[[int, object], Event]
    """Makes the event with that number and that point, for the exact reader."""

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, place: int) -> Event:
        event = self.event(self.numbers[place], self.points[place])
        return event._replace(weight=partial(float, self.weights[place])) if self.weights else event

    def __iter__(self) -> Iterator[Event]:
        return map(self.__getitem__, range(len(self)))

    def chunks(self, size: int) -> Iterator[EventArray]:
        """Yield the events, so many at a time."""
        for start in range(0, len(self), size):
            part = slice(start, start + size)
            weights = self.weights and self.weights[part]
            yield replace(
                self, points=self.points[part], numbers=self.numbers[part], weights=weights
            )
