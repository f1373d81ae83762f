"""Reading many events in doubles, far faster than the exact reader can.

The exact reader takes the first event of each kind, which becomes the model for the others: which
row is which leg, and the masses. Another event is taken in that way only if it is then on shell and
conserves momentum as well as its digits demand. All else goes to the exact reader, which alone
refuses an event.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from ...errors import ChyError
from ..events import Event, Outline
from ..options import Options
from ..reading import Reading
from ..shell.measured import MeasuredMomenta
from .projection import METRIC, Doubles, on_shell

# With masses that a file varies from event to event, every event is a kind of its own.
_MOST_MODELS = 500
# Below the smallest slip that the exact reader looks for.
_ROUND_OFF = 5e-13
# Fewer digits count as exact, and more as those of a double.
_DIGITS = range(4, 14)
# An m^2 is known well if it is this far above what the digits leave open.
_CLEAR_MASS = 10**4
# Two ways from one decimal to a double agree to this.
_SAME_DOUBLE = 1e-15
# Both are a little below the exact reader's: half of the last digit, and 2^-23.
_WITHIN_HALF, _SINGLE_GAP = 0.499, 1e-7


class EventInDoubles(NamedTuple):
    """An event that is accepted, with its momenta and masses as doubles."""

    event: Event
    reading: Reading
    """Of this event, or of one that differs only in its momenta."""
    momenta: Doubles
    """Outgoing and in label order, as given. They are NaN if they are not real doubles."""
    masses: Doubles
    """Of each leg."""
    shift: float
    """How far the momenta move to be on shell, as `Point.shift` has it."""
    has_own_masses: bool = False
    """Whether its masses may differ from those of the reading."""


@dataclass(frozen=True)
class _Model:
    """How the first event of a kind was read, as a rule for the others."""

    first: EventInDoubles
    places: NDArray[numpy.intp]
    """Of each component of each leg, among an event's numbers."""
    signs: Doubles

    @property
    def rows(self) -> NDArray[numpy.intp]:
        """Return the row of each leg from 0, for a table with a row for each particle."""
        return self.places[:, 0] // 4


class QuickReader:
    """Reads events a batch at a time, and keeps its models from one batch to the next."""

    def __init__(self, options: Options) -> None:
        self._tolerance = float(options.least_tolerance)
        self._models: dict[Hashable, _Model] = {}

    def read(self, events: Sequence[Event]) -> list[EventInDoubles | ChyError]:
        """Return each event in doubles, or the error with which the exact reader refuses it."""
        if len(self._models) > _MOST_MODELS:
            self._models.clear()
        found: dict[int, EventInDoubles | ChyError] = {}
        alike: dict[Hashable, list[tuple[Event, Outline]]] = {}
        for event in events:
            outline = event.outline()
            if outline and outline.kind in self._models:
                alike.setdefault(outline.kind, []).append((event, outline))
                continue
            found[event.number] = first = _exactly(event)
            if outline is None or isinstance(first, ChyError):
                continue
            if model := _model(first, outline):
                self._models[outline.kind] = model
        for kind, group in alike.items():
            found |= self._by_model(self._models[kind], group)
        return [found[x.number] for x in events]

    def _by_model(
        self, model: _Model, group: list[tuple[Event, Outline]]
    ) -> Iterator[tuple[int, EventInDoubles | ChyError]]:
        """Yield each event of one kind with its number, read exactly unless it fits the model."""
        first, numbers = model.first, numpy.array([x.numbers for _, x in group], float)
        momenta = numbers[:, model.places] * model.signs
        if has_own_masses := bool(group[0][1].masses):
            masses = numpy.array([x.masses for _, x in group])[:, model.rows]
        else:
            masses = numpy.broadcast_to(first.masses, momenta.shape[:2])
        fitting, shifts = _fits_and_shifts(momenta, masses, first, self._tolerance)
        for k, (event, outline) in enumerate(group):
            shift = max(shifts[k], outline.shift)
            own = masses[k] if has_own_masses else first.masses
            read = EventInDoubles(event, first.reading, momenta[k], own, shift, has_own_masses)
            yield event.number, read if fitting[k] else _exactly(event)


def _exactly(event: Event) -> EventInDoubles | ChyError:
    try:
        reading = event.read()
    except ChyError as error:
        return error
    point, n = reading.momenta, reading.source.points
    shift = float(point.shift()) if point else 0.0
    with suppress(OverflowError):
        if type(point) is MeasuredMomenta:
            momenta = numpy.array([[float(x) for x in p] for p in point.momenta])
            masses = numpy.array([float(point.mass(k)) for k in point.alphabet.letters])
            return EventInDoubles(event, reading, momenta, masses, shift)
    return EventInDoubles(event, reading, numpy.full((n, 4), numpy.nan), numpy.zeros(n), shift)


def _model(first: EventInDoubles, outline: Outline) -> _Model | None:
    """Return the rule that takes the event's numbers to what the exact reader found, or None if
    there is none, or the reading is too doubtful to follow."""
    reading, numbers = first.reading, outline.numbers
    if reading.doubts or not reading.rows or len(numbers) % 4:
        return None
    if any(x.uncertainty > x.value / _CLEAR_MASS for x in reading.masses or () if x.value):
        return None
    places = numpy.arange(len(numbers))
    table = places.reshape(4, -1).T if "columns" in reading.layout else places.reshape(-1, 4)
    if "energy-last" in reading.layout:
        table = numpy.roll(table, 1, axis=1)
    rows, is_reversed = numpy.array(reading.rows).T
    signs = numpy.where(is_reversed, -1.0, 1.0)[:, None]
    model = _Model(first, table.take(rows - 1, 0, mode="clip"), signs)
    momenta = numpy.array(numbers, float)[model.places] * model.signs
    if outline.masses and (numpy.array(outline.masses)[model.rows] != first.masses).any():
        return None
    return model if numpy.allclose(momenta, first.momenta, rtol=_SAME_DOUBLE, atol=0) else None


def _fits_and_shifts(
    momenta: Doubles, masses: Doubles, first: EventInDoubles, tolerance: float
) -> tuple[list[bool], list[float]]:
    """Return whether each event may be read as the first was, and its shift. Each bound is tighter
    than the exact reader's."""
    with numpy.errstate(all="ignore"):
        errors, energies = _rounding(momenta), abs(momenta[..., 0])
        spreads = (2 * abs(momenta) * errors).sum(axis=2)
        excess = abs(momenta**2 @ METRIC - masses**2)
        allowed = numpy.maximum(spreads, 2 * _ROUND_OFF * energies**2)
        fits = (excess <= allowed) & (excess < tolerance * energies**2)
        fits &= (masses == 0) | (masses**2 > _CLEAR_MASS * allowed)
        fits &= momenta[..., 0] * first.momenta[:, 0] > 0
        shifts = abs(on_shell(momenta, masses) - momenta).max(axis=2) / energies
        fits &= 2 * shifts < tolerance
        allowed = numpy.maximum(errors.sum(axis=1), _ROUND_OFF * energies.max(axis=1)[:, None])
        is_conserved = (abs(momenta.sum(axis=1)) <= allowed).all(axis=1)
        return (fits.all(axis=1) & is_conserved).tolist(), shifts.max(axis=1).tolist()


def _rounding(momenta: Doubles) -> Doubles:
    """Return the error of each number, no larger than `shell.rounding` has it; 0 if it shows
    none."""
    is_shown = momenta != 0
    leading = numpy.floor(numpy.log10(abs(momenta), where=is_shown, out=0 * momenta)) + 1
    mantissas, digits = momenta / 10**leading, numpy.full(momenta.shape, numpy.inf)
    for count in range(_DIGITS[-1], 0, -1):
        scaled = mantissas * 10.0**count
        digits[abs(scaled - scaled.round()) <= _SAME_DOUBLE * abs(scaled)] = count
    most = digits.max(axis=(1, 2), keepdims=True)
    place = numpy.where(is_shown, leading - digits, numpy.inf).min(axis=(1, 2), keepdims=True)
    errors = 10 ** numpy.maximum(place, numpy.where(is_shown, leading - most, place))
    gaps = abs(momenta.astype(numpy.float32) - momenta)
    is_single = (gaps <= _WITHIN_HALF * 10 ** (leading - digits)).all(axis=(1, 2), keepdims=True)
    errors = numpy.maximum(errors, numpy.where(is_single, _SINGLE_GAP * abs(momenta), 0))
    return numpy.where(most >= _DIGITS[0], errors, 0)
