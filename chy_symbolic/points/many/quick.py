"""Reading many events in doubles, far faster than the exact reader can.

The exact reader takes the first event of each kind, which becomes the model for the others: which
row is which leg, and the masses. Another event is taken in that way only if it is then on shell and
conserves momentum as well as its digits demand. All else goes to the exact reader, which alone
refuses an event.
"""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy
from numpy.typing import NDArray

from ...errors import ChyError
from ...kinematics.cartesian import minkowski
from ..events import Event, Outline
from ..options import Options
from ..shell.measured import MeasuredMomenta
from .arrays import EventArray
from .chunks import EventsInDoubles, ExactEvent, Model, Places
from .projection import Doubles, on_shell
from .sources import Events

# Enough events to fill the batches of a few processes, and few enough that results come soon.
_READ_AT_ONCE = 1024
# With masses that a file varies from event to event, every event is a kind of its own.
_MOST_MODELS = 500
# This is below the smallest slip that the exact reader looks for.
_ROUND_OFF = 5e-13
# In the rest frame, a few roundings of a double.
_NOISE_OF_A_MOVE = 1e-15
# Fewer digits count as exact, and more as those of a double.
_DIGITS = range(4, 14)
# An m^2 is known well if it is this far above what the digits leave open.
_CLEAR_MASS = 10**4
# Two ways from one decimal to a double agree to this.
_SAME_DOUBLE = 1e-15
# These tell numbers of single precision, and give their error. Each is a little below the exact
# reader's, which are half of the last digit and 2^-23.
_WITHIN_HALF, _SINGLE_GAP = 0.499, 1e-7


def in_doubles(events: Events, options: Options) -> Iterator[EventsInDoubles]:
    """Yield all the events in order, many at a time."""
    reader = _QuickReader(options)
    if events.array is not None:
        yield from map(reader.read_array, events.array.chunks(_READ_AT_ONCE))
    else:
        while chunk := list(islice(events.items, _READ_AT_ONCE)):
            yield reader.read(chunk)


class _QuickReader:
    """Reads events a chunk at a time, and keeps its models from one chunk to the next."""

    def __init__(self, options: Options) -> None:
        self._tolerance = float(options.least_tolerance)
        self._models: dict[Hashable, Model] = {}

    def read(self, events: Sequence[Event]) -> EventsInDoubles:
        """Read events of any kinds."""
        if len(self._models) > _MOST_MODELS:
            self._models.clear()
        found = EventsInDoubles(events)
        alike: dict[Hashable, dict[int, Outline]] = {}
        for place, event in enumerate(events):
            outline = event.outline()
            if outline and outline.kind in self._models:
                alike.setdefault(outline.kind, {})[place] = outline
            else:
                self._read_first(found, place, outline)
        for kind, outlines in alike.items():
            places = numpy.array(list(outlines))
            numbers = numpy.array([x.numbers for x in outlines.values()], float)
            masses = numpy.array([x.masses for x in outlines.values()])
            shifts = numpy.array([x.shift for x in outlines.values()])
            self._read_alike(found, places, self._models[kind], numbers, masses, shifts)
        return found

    def read_array(self, events: EventArray) -> EventsInDoubles:
        """Read the events of an array, which are all of one kind."""
        found = EventsInDoubles(events)
        for place, event in enumerate(events):
            outline = event.outline()
            if outline and (model := self._models.get(outline.kind)):
                places = numpy.arange(place, len(events))
                numbers = events.points[place:].reshape(len(places), -1)
                self._read_alike(found, places, model, numbers, numpy.empty(0), 0.0)
                break
            self._read_first(found, place, outline)
        return found

    def _read_first(self, found: EventsInDoubles, place: int, outline: Outline | None) -> None:
        """Read an event exactly, and make it the model of its kind if it can be one."""
        found.add_exact(place, first := _exactly(found.events[place]))
        if outline and not isinstance(first, ChyError) and (model := _model(first, outline)):
            self._models[outline.kind] = model

    def _read_alike(
        self,
        found: EventsInDoubles,
        places: Places,
        model: Model,
        numbers: Doubles,
        own_masses: Doubles,
        earlier_shifts: Doubles | float,
    ) -> None:
        """Read events of one kind, each exactly unless it fits the model. The last three arguments
        are the fields of their outlines."""
        momenta = model.momenta(numbers)
        if own_masses.size:
            masses = own_masses.T[model.rows]
        else:
            masses = numpy.repeat(model.first.masses[:, None], len(places), axis=1)
        moved = on_shell(momenta.T, masses.T)
        fits, shifts = _fits_and_shifts(momenta, moved.T, masses, model.first, self._tolerance)
        found.add_alike(places, model, moved, masses.T, numpy.maximum(shifts, earlier_shifts))
        found.is_real[places] = fits
        found.has_own_masses[places] = fits & bool(own_masses.size)
        for place in places[~fits].tolist():
            found.add_exact(place, _exactly(found.events[place]))


def _exactly(event: Event) -> ExactEvent | ChyError:
    try:
        reading = event.read()
    except ChyError as error:
        return error
    point, n = reading.momenta, reading.source.points
    shift = float(point.shift()) if point else 0.0
    with suppress(OverflowError):
        if type(point) is MeasuredMomenta:
            momenta = numpy.array([[float(x) for x in p] for p in point.momenta])
            masses = numpy.array(list(map(float, point.leg_masses)))
            return ExactEvent(reading, momenta, masses, shift)
    return ExactEvent(reading, numpy.full((n, 4), numpy.nan), numpy.zeros(n), shift)


def _model(first: ExactEvent, outline: Outline) -> Model | None:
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
    model = Model(first, table.take(rows - 1, 0, mode="clip"), signs)
    momenta = model.momenta(numpy.array([numbers], float)).T[0]
    if outline.masses and (numpy.array(outline.masses)[model.rows] != first.masses).any():
        return None
    return model if numpy.allclose(momenta, first.momenta, rtol=_SAME_DOUBLE, atol=0) else None


def _fits_and_shifts(
    momenta: Doubles, moved: Doubles, masses: Doubles, first: ExactEvent, tolerance: float
) -> tuple[NDArray[numpy.bool_], Doubles]:
    """Return whether each event may be read as the first was, and its shift. Each bound is tighter
    than the exact reader's. The axes are (components, legs, events)."""
    with numpy.errstate(all="ignore"):
        shifts = (abs(moved - momenta).max(axis=0) / abs(momenta[0])).max(axis=0)
        # Most arrays are good to the round-off of doubles, and their digits need no look.
        fits = _is_within(momenta, masses, numpy.zeros((1, 1, 1)), tolerance)
        if not fits.all():
            rough = momenta[..., ~fits]
            fits[~fits] = _is_within(rough, masses[:, ~fits], _rounding(rough.T).T, tolerance)
        has_same_sides = (momenta[0] * first.momenta[:, :1] > 0).all(axis=0)
        # In a frame with the Lorentz factor g, the round-off of the move is g^2 times as large.
        outgoing = list((momenta * (momenta[0] > 0)).sum(axis=1))
        noise = _NOISE_OF_A_MOVE * outgoing[0] ** 2 / abs(minkowski(outgoing, outgoing))
        return fits & has_same_sides & (2 * shifts + noise < tolerance), shifts


def _is_within(
    momenta: Doubles, masses: Doubles, errors: Doubles, tolerance: float
) -> NDArray[numpy.bool_]:
    """Tell whether each event is on shell and conserves momentum, to these errors of its numbers or
    to round-off."""
    energies, squares = abs(momenta[0]), masses**2
    excess = abs(minkowski(list(momenta), list(momenta)) - squares)
    allowed = numpy.maximum(2 * (abs(momenta) * errors).sum(axis=0), 2 * _ROUND_OFF * energies**2)
    fits = (excess <= allowed) & (excess < tolerance * energies**2)
    fits &= (masses == 0) | (squares > _CLEAR_MASS * allowed)
    allowed = numpy.maximum(errors.sum(axis=1), _ROUND_OFF * energies.max(axis=0))
    return fits.all(axis=0) & (abs(momenta.sum(axis=1)) <= allowed).all(axis=0)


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
