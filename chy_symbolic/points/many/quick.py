"""Reading many events in doubles, far faster than the exact reader can.

The exact reader takes the first event of each kind, which becomes the model for the others: which
row is which leg, and the masses. Another event is taken in that way only if it is then on shell and
conserves momentum as well as its digits demand. All else goes to the exact reader, which alone
refuses an event.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy
from numpy.typing import NDArray

from ...errors import ChyError
from ..options import Options
from ..reading import Reading
from ..shell.measured import MeasuredMomenta
from .projection import METRIC, Doubles, on_shell
from .sources import Event

_MOST_MODELS = 500
# Below the smallest slip that the exact reader looks for.
_ROUND_OFF = 5e-13
# Fewer digits count as exact, and more as those of a double.
_DIGITS = range(4, 14)
# An m^2 is known well if it is this far above what the digits leave open.
_CLEAR_MASS = 10**4


@dataclass(frozen=True)
class Glance:
    event: Event
    model: Reading
    """Of this event, or of one that differs only in its momenta."""
    momenta: Doubles
    """Outgoing and in label order, as given. They are NaN if they are not real doubles."""
    masses: Doubles


@dataclass(frozen=True)
class _Model:
    glance: Glance
    places: NDArray[numpy.intp]
    """Of each component of each leg, among an event's numbers."""
    signs: Doubles


class QuickReader:
    def __init__(self, options: Options) -> None:
        self._tolerance = float(options.least_tolerance)
        self._models: dict[Hashable, _Model] = {}

    def __call__(self, events: Sequence[Event]) -> list[Glance | ChyError]:
        if len(self._models) > _MOST_MODELS:
            self._models.clear()
        found: dict[int, Glance | ChyError] = {}
        alike: dict[Hashable, list[Event]] = {}
        for event in events:
            if event.kind in self._models:
                alike.setdefault(event.kind, []).append(event)
                continue
            found[event.number] = glance = _exactly(event)
            if isinstance(glance, Glance) and (model := _model(glance)):
                self._models[event.kind] = model
        for kind, group in alike.items():
            model = self._models[kind]
            first, numbers = model.glance, numpy.array([x.numbers for x in group], float)
            momenta = numbers[:, model.places] * model.signs
            fitting = _fit(momenta, first, self._tolerance)
            for event, p, fits in zip(group, momenta, fitting, strict=True):
                quick = Glance(event, first.model, p, first.masses)
                found[event.number] = quick if fits else _exactly(event)
        return [found[x.number] for x in events]


def _exactly(event: Event) -> Glance | ChyError:
    try:
        reading = event.read()
    except ChyError as error:
        return error
    point, n = reading.momenta, reading.source.points
    try:
        if type(point) is MeasuredMomenta:
            momenta = numpy.array([[float(x) for x in p] for p in point.momenta])
            masses = numpy.array([float(point.mass(k)) for k in point.alphabet.letters])
            return Glance(event, reading, momenta, masses)
    except OverflowError:
        pass
    return Glance(event, reading, numpy.full((n, 4), numpy.nan), numpy.zeros(n))


def _model(glance: Glance) -> _Model | None:
    """None unless the rule, applied to this event, gives what the exact reader found."""
    event, reading, count = glance.event, glance.model, len(glance.event.numbers)
    if event.kind is None or reading.doubts or not reading.rows or count % 4:
        return None
    if any(x.doubt > x.value / _CLEAR_MASS for x in reading.masses or () if x.value):
        return None
    places = numpy.arange(count)
    table = places.reshape(4, -1).T if "columns" in reading.layout else places.reshape(-1, 4)
    table = numpy.roll(table, int("energy-last" in reading.layout), axis=1)
    rows, is_reversed = numpy.array(reading.rows).T
    model = _Model(glance, table.take(rows - 1, 0, mode="clip"), 1.0 - 2 * is_reversed[:, None])
    momenta = numpy.array(event.numbers, float)[model.places] * model.signs
    return model if numpy.allclose(momenta, glance.momenta, rtol=1e-15, atol=0) else None


def _fit(momenta: Doubles, model: Glance, tolerance: float) -> NDArray[numpy.bool_]:
    """Each bound is tighter than the exact reader's."""
    masses = numpy.broadcast_to(model.masses, momenta.shape[:2])
    with numpy.errstate(all="ignore"):
        errors, energies = _rounding(momenta), abs(momenta[..., 0])
        spreads = (2 * abs(momenta) * errors).sum(axis=2)
        excess = abs(momenta**2 @ METRIC - masses**2)
        allowed = numpy.maximum(spreads, 2 * _ROUND_OFF * energies**2)
        fits = (excess <= allowed) & (excess < tolerance * energies**2)
        fits &= (masses == 0) | (masses**2 > _CLEAR_MASS * allowed)
        fits &= momenta[..., 0] * model.momenta[:, 0] > 0
        shifts = abs(on_shell(momenta, masses) - momenta).max(axis=2)
        fits &= 2 * shifts < tolerance * energies
        allowed = numpy.maximum(errors.sum(axis=1), _ROUND_OFF * energies.max(axis=1)[:, None])
        return fits.all(axis=1) & (abs(momenta.sum(axis=1)) <= allowed).all(axis=1)


def _rounding(momenta: Doubles) -> Doubles:
    """The error of each number, by the rule of `shell.legs.given_legs`; 0 if it shows none."""
    is_shown = momenta != 0
    leading = numpy.floor(numpy.log10(abs(momenta), where=is_shown, out=0 * momenta)) + 1
    mantissas, digits = momenta / 10**leading, numpy.full(momenta.shape, numpy.inf)
    for count in range(_DIGITS[-1], 0, -1):
        scaled = mantissas * 10.0**count
        digits[abs(scaled - scaled.round()) <= 1e-15 * abs(scaled)] = count
    most = digits.max(axis=(1, 2), keepdims=True)
    place = numpy.where(is_shown, leading - digits, numpy.inf).min(axis=(1, 2), keepdims=True)
    errors = 10 ** numpy.maximum(place, numpy.where(is_shown, leading - most, place))
    return numpy.where(most >= _DIGITS[0], errors, 0)
