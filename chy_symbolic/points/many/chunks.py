"""Events that were read together, in arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy
from numpy.typing import NDArray

from ...algebra.double_doubles import DoubleDoubles
from ...errors import ChyError
from ..events import Event
from ..reading import Reading
from ..shell.measured import MeasuredMomenta
from .arrays import EventArray
from .decimals import from_rationals, shortest_decimals, written_decimals
from .projection import Doubles, on_shell

Places: TypeAlias = NDArray[numpy.intp]


class ExactEvent(NamedTuple):
    """An event that the exact reader accepts, with its momenta and masses as doubles."""

    reading: Reading
    momenta: Doubles
    """Outgoing and in label order, as given. They are NaN if they are not real doubles."""
    masses: Doubles
    """Of each leg."""
    shift: float


@dataclass(frozen=True)
class Model:
    """How the first event of a kind was read, as a rule for the others."""

    first: ExactEvent
    places: Places
    """Of each component of each leg, among an event's numbers."""
    signs: Doubles

    @property
    def rows(self) -> Places:
        """Return the row of each leg from 0, for a table with a row for each particle."""
        return self.places[:, 0] // 4

    def momenta(self, numbers: Doubles) -> Doubles:
        """Return the outgoing momenta, with the axes (components, legs, events), from a row of
        numbers for each event."""
        return numbers.T[self.places.T] * self.signs


class EventsInDoubles:
    """Some events in a row, as they were read. The first axis of each array runs over them.

    Processes may mix, so there are as many legs as the largest has, and the spare ones are NaN.
    """

    def __init__(self, events: Sequence[Event] | EventArray) -> None:
        count, self.events = len(events), events
        self.readings: list[Reading | ChyError] = []
        """Each stands for the events that differ from it only in momenta, or refuses one event."""
        self.kinds = numpy.zeros(count, numpy.intp)
        """The place of each event's reading."""
        self.momenta = numpy.empty((4, 0, count)).T
        """Outgoing, in label order and on shell. They are NaN where doubles do not get there."""
        self.masses = numpy.empty((0, count)).T
        """Of each leg."""
        self.shifts = numpy.full(count, numpy.nan)
        """How far the momenta moved to be on shell, as `Point.shift` has it."""
        self.has_own_masses = numpy.zeros(count, bool)
        """Whether an event's masses may differ from those of its reading."""
        self.is_real = numpy.zeros(count, bool)
        """Whether an event was given real momenta, within the range of doubles."""
        self._models: list[Model | None] = []
        """For each reading, the model if its events followed one."""

    @property
    def numbers(self) -> Sequence[int]:
        """Return the number of each event."""
        events = self.events
        return events.numbers if isinstance(events, EventArray) else [x.number for x in events]

    @property
    def weights(self) -> Sequence[float | None]:
        """Return the nominal weight of each event."""
        if isinstance(events := self.events, EventArray):
            return events.weights or [None] * len(events)
        return [x.weight() for x in events]

    def add_exact(self, place: int, read: ExactEvent | ChyError) -> None:
        """Take in an event from the exact reader."""
        if isinstance(read, ChyError):
            self._add_reading([place], read, None)
            return
        self._add_reading([place], read.reading, None)
        moved = on_shell(read.momenta[None], read.masses[None])
        self._add_numbers([place], moved, read.masses[None], numpy.array([read.shift]))
        self.is_real[place] = numpy.isfinite(read.momenta).all()

    def add_alike(
        self, places: Places, model: Model, moved: Doubles, masses: Doubles, shifts: Doubles
    ) -> None:
        """Take in events that fit a model."""
        self._add_reading(places, model.first.reading, model)
        self._add_numbers(places, moved, masses, shifts)

    def _add_reading(
        self, places: Places | list[int], reading: Reading | ChyError, model: Model | None
    ) -> None:
        self.kinds[places] = len(self.readings)
        self.readings.append(reading)
        self._models.append(model)

    def _add_numbers(
        self, places: Places | list[int], moved: Doubles, masses: Doubles, shifts: Doubles
    ) -> None:
        legs = masses.shape[1]
        if (missing := legs - self.masses.shape[1]) > 0:
            spare = numpy.full((4, missing, len(self.kinds)), numpy.nan)
            self.momenta = numpy.concatenate([self.momenta.T, spare], axis=1).T
            self.masses = numpy.concatenate([self.masses.T, spare[0]]).T
        self.momenta[places, :legs], self.masses[places, :legs] = moved, masses
        self.shifts[places] = shifts

    def as_given(self, places: Places) -> tuple[DoubleDoubles, DoubleDoubles]:
        """Return the momenta and the masses of real events with one number of legs, as the exact
        reader has them before they are moved. The axes are (components, legs, events) and (legs,
        events)."""
        kinds, legs = self.kinds[places], self._point(self.kinds[places[0]]).points
        momenta = DoubleDoubles.of(numpy.empty((4, legs, len(places))))
        masses = shortest_decimals(self.masses[places, :legs].T)
        for kind in set(kinds.tolist()):
            is_alike, point = kinds == kind, self._point(kind)
            alike = places[is_alike]
            if model := self._models[kind]:
                momenta[..., is_alike] = self._numbers(alike).each(model.momenta)
            else:
                exact = from_rationals([p[axis] for axis in range(4) for p in point.momenta])
                momenta[..., is_alike] = exact.reshape(4, legs, 1)
            if not self.has_own_masses[alike[0]]:
                exact = from_rationals(point.leg_masses)
                masses[:, is_alike] = exact[:, None]
        return momenta, masses

    def _point(self, kind: int) -> MeasuredMomenta:
        reading = self.readings[kind]
        assert isinstance(reading, Reading) and isinstance(reading.momenta, MeasuredMomenta)
        return reading.momenta

    def _numbers(self, places: Places) -> DoubleDoubles:
        """Return the numbers of events that fit one model, with a row for each event."""
        if isinstance(self.events, EventArray):
            return shortest_decimals(self.events.points[places].reshape(len(places), -1))
        outlines = [x for k in places.tolist() if (x := self.events[k].outline())]
        numbers = numpy.array([x.numbers for x in outlines])
        return written_decimals(numbers, [x.decimals for x in outlines])
