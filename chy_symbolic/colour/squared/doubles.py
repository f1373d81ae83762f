"""The square of many events in floats, each with a check.

A second, rough pass in a lower precision shows how much the event amplifies round-off: its error,
scaled down by the ratio of the two precisions, estimates that of the fine pass. One rounding may be
small by luck, so the cancellations that one rounding can dominate are bounded directly as well.

An event goes on to the next of three attempts until one passes the check:

1. doubles, checked by singles;
2. the same, with the move on shell and the propagators in double-doubles: two particles at an angle
   t lose 1/t^2 in their propagator, and only 1/t in all else;
3. double-doubles throughout, checked by doubles.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, cast

import numpy

from ...algebra.double_doubles import DoubleDoubles
from ...amplitudes.engines import Engine
from ...amplitudes.legs_in_arrays import Array, Legs
from ...points.many.projection import energy_scales, on_shell_in_double_doubles
from ...points.many.quick import EventsInDoubles
from .partons import Diagrams

# Fifty times below the 1e-10 that is promised.
_LARGEST_ESTIMATE = 2e-12
# Five digits lost leave eleven.
_LARGEST_CANCELLATION = 1e5
# A rough pass that is off by more than this shows nothing.
_LARGEST_ROUGH_ERROR = 1e-2
# Near the end of their range, doubles lose digits. The low part of a double-double does so sooner.
_SMALLEST_SUM, _SMALLEST_ENERGY = 1e-300, 1e-250
# The round-off of each precision.
_DOUBLE_DOUBLE, _DOUBLE, _SINGLE = 2.0**-103, 2.0**-53, 2.0**-24
# The second pass is rescaled, so that round numbers are rounded like any others.
_RESCALING = 0.7390851332151607
# So many amplitudes take about a second.
_AMPLITUDES_BETWEEN_RESULTS = 2**21


def events_at_once(diagrams: Diagrams) -> int:
    """Return how many events of this process to square before their results are given out."""
    words, helicities = diagrams.plan.shape
    return 2 ** (_AMPLITUDES_BETWEEN_RESULTS // (words * helicities)).bit_length() // 2


def checked_sums(
    diagrams: Diagrams, events: EventsInDoubles, places: Array, colours: int, engine: Engine
) -> Array:
    """Return the sum at g = 1 for the events at these places, or NaN where floats are not shown to
    be enough."""
    points, attempts = diagrams.alphabet.points, _Attempts(diagrams, colours, engine)
    momenta = events.momenta.T[:, :points].take(places, 2)
    masses = events.masses.T[:points].take(places, 1)
    with numpy.errstate(all="ignore"):
        scales = energy_scales(momenta[0])
        sums = attempts.in_doubles(_point_in_doubles(diagrams, momenta / scales, masses / scales))
        if (left := numpy.flatnonzero(numpy.isnan(sums) & events.is_real[places])).size:
            given = events.as_given(places[left])
            own = energy_scales(given[0].high[0])
            sums[left] = attempts.refined(*(x.each(lambda part: part / own) for x in given))
            scales[left] = own
            sums[left[own < _SMALLEST_ENERGY]] = numpy.nan
        sums *= 2 * scales ** (2 * (4 - points))
    return numpy.where(numpy.isfinite(sums) & (sums > _SMALLEST_SUM), sums, numpy.nan)


class _Point(NamedTuple):
    """Events on shell in doubles, with energies of order 1. Each array ends in their axis."""

    momenta: Array
    masses: Array
    propagators: Array
    is_sound: Array
    """Whether the propagators have enough digits."""
    drift: Array
    """How far the momenta may be from the true ones beyond their rounding, relative to them."""

    def chosen(self, places: Array) -> _Point:
        return _Point(*(x.take(places, -1) for x in self))


def _point_in_doubles(diagrams: Diagrams, momenta: Array, masses: Array) -> _Point:
    terms = _legs(diagrams, momenta, masses).propagator_terms()
    propagators = diagrams.propagators(terms)
    cancellation = (diagrams.propagators(abs(terms)) / abs(propagators)).max(axis=0)
    is_sound = cancellation < _LARGEST_CANCELLATION
    return _Point(momenta, masses, propagators, is_sound, numpy.zeros(len(is_sound)))


def _refined_point(
    diagrams: Diagrams, given: DoubleDoubles, masses: DoubleDoubles
) -> tuple[_Point, DoubleDoubles, DoubleDoubles]:
    """Move the momenta on shell in double-doubles. Return the point in doubles, and its momenta and
    propagators in full.

    The steps on shell are in doubles, so each event is moved twice, in two units, to see their
    error.
    """
    count = given.shape[-1]
    units = DoubleDoubles.of(numpy.repeat([1, _RESCALING], count))
    twice = numpy.tile(numpy.arange(count), 2)
    both_masses = masses.take(twice, -1) * units
    both = on_shell_in_double_doubles(given.take(twice, -1) * units, both_masses)
    terms = cast(DoubleDoubles, _legs(diagrams, both, both_masses).propagator_terms())
    found = cast(DoubleDoubles, diagrams.propagators(cast(Array, terms)))
    momenta, propagators, unit = both[..., :count], found[..., :count], units[count:]
    sizes = numpy.where(momenta.high, momenta.high, 1)
    drift = abs((momenta * unit - both[..., count:]).high / sizes).max(axis=(0, 1))
    errors = abs((propagators * unit * unit - found[..., count:]).high / propagators.high)
    cancellation = diagrams.propagators(abs(terms.high[:, :count])) / abs(propagators.high)
    is_sound = cancellation.max(axis=0) < _LARGEST_CANCELLATION * _DOUBLE / _DOUBLE_DOUBLE
    is_sound &= errors.max(axis=0) < _LARGEST_ESTIMATE
    return (
        _Point(momenta.high, masses.high, propagators.high, is_sound, drift),
        momenta,
        propagators,
    )


def _legs(
    diagrams: Diagrams, momenta: Array | DoubleDoubles, masses: Array | DoubleDoubles
) -> Legs:
    """Return the legs in the precision of these numbers."""
    rounded = momenta.high if isinstance(momenta, DoubleDoubles) else momenta
    is_forward = numpy.sign(rounded[0]) * rounded[3] >= 0
    unit = numpy.array([1j], numpy.result_type(rounded, numpy.complex64))
    if isinstance(momenta, DoubleDoubles):
        unit = cast(Array, DoubleDoubles.of(unit))
    return Legs(diagrams.flavours, cast(Array, momenta), cast(Array, masses), is_forward, unit)


@dataclass(frozen=True)
class _Attempts:
    """The ways to the sums of one process. Each gives NaN for an event that fails its check."""

    diagrams: Diagrams
    colours: int
    engine: Engine

    def in_doubles(self, point: _Point) -> Array:
        sums = numpy.full(len(point.is_sound), numpy.nan)
        if (sound := numpy.flatnonzero(point.is_sound)).size:
            point = point.chosen(sound)
            legs = _legs(self.diagrams, point.momenta, point.masses)
            inputs = self.diagrams.plan.inputs(legs, point.propagators)
            round_off = _DOUBLE + _imbalance(legs) + point.drift
            sums[sound] = self._checked(point, legs, inputs, round_off, numpy.float32)
        return sums

    def refined(self, given: DoubleDoubles, masses: DoubleDoubles) -> Array:
        point, momenta, propagators = _refined_point(self.diagrams, given, masses)
        sums = self.in_doubles(point)
        if (left := numpy.flatnonzero(numpy.isnan(sums) & point.is_sound)).size:
            point = point.chosen(left)
            legs = _legs(self.diagrams, momenta.take(left, -1), masses.take(left, -1))
            inputs = self.diagrams.plan.inputs(legs, cast(Array, propagators.take(left, -1)))
            round_off = _DOUBLE_DOUBLE + _imbalance(legs) + point.drift
            rounded = _legs(self.diagrams, point.momenta, point.masses)
            sums[left] = self._checked(point, rounded, inputs, round_off, numpy.float64)
        return sums

    def _checked(
        self,
        point: _Point,
        legs: Legs,
        inputs: Array,
        round_off: Array,
        lower: type[numpy.floating],
    ) -> Array:
        """Return the sums from the inputs of the fine pass, which have that relative error. The
        rough pass has the type `lower`, and `legs` are in doubles."""
        plan, matrix = self.diagrams.plan, _signed_matrix(self.diagrams, self.colours)
        momenta, masses = ((x * _RESCALING).astype(lower) for x in (point.momenta, point.masses))
        rough_legs = _legs(self.diagrams, momenta, masses)
        rough = plan.inputs(rough_legs, (point.propagators * _RESCALING**2).astype(lower))
        norms = numpy.sqrt(abs(legs.weights()))
        rough_norms = numpy.sqrt(abs(rough_legs.weights())) * _RESCALING ** (
            plan.alphabet.points - 4
        )
        sums, errors, plain = numpy.empty((3, len(round_off)))
        size, rough_matrix = self.engine.batch_size(plan), matrix.astype(lower)
        for batch in (slice(k, k + size) for k in range(0, len(sums), size)):
            values = _normalised(self.engine.amplitudes(plan, inputs[:, batch]), norms[:, batch])
            differences = self.engine.amplitudes(plan, rough[:, batch])
            differences = _normalised(differences, rough_norms[:, batch])
            differences -= values
            sums[batch], plain[batch] = _squares(matrix, values), _squares(None, values)
            errors[batch] = _squares(rough_matrix, differences)
        rough_error = numpy.sqrt(abs(errors) / sums)
        estimate = 2 * rough_error * round_off / (_SINGLE if lower is numpy.float32 else _DOUBLE)
        is_good = (estimate < _LARGEST_ESTIMATE) & (rough_error < _LARGEST_ROUGH_ERROR)
        is_good &= matrix.max() * plain < _LARGEST_CANCELLATION * sums
        return numpy.where(is_good, sums, numpy.nan)


@lru_cache(maxsize=16)
def _signed_matrix(diagrams: Diagrams, colours: int) -> Array:
    values = numpy.array(list(map(float, diagrams.matrix.values(colours))))
    return values[diagrams.matrix.places] * numpy.outer(diagrams.signs, diagrams.signs)


def _normalised(amplitudes: Array, norms: Array) -> Array:
    """Return the amplitudes times their norms, with each real part beside its imaginary part."""
    parts = numpy.ascontiguousarray(amplitudes).view(amplitudes.real.dtype)
    parts *= norms.repeat(2, axis=1)
    return parts


def _squares(matrix: Array | None, parts: Array) -> Array:
    """Return the sum over helicities of A* K A, for each event. With no matrix, K is 1."""
    rows = parts.reshape(len(parts), -1)
    products = numpy.einsum("wk,wk->k", rows, rows if matrix is None else matrix @ rows)
    sums = products.reshape(parts.shape[1:]).sum(axis=0)
    return sums[::2] + sums[1::2]


def _imbalance(legs: Legs) -> Array:
    """Return how far momentum is from conserved. Along the beams that can be far above one
    rounding."""
    found = []
    for component in legs.momenta[:2] + legs.momenta[3:]:  # The third is the second's conjugate.
        total = component.sum(axis=0)
        if isinstance(component, DoubleDoubles):
            component, total = component.high, total.high
        sizes = abs(component).sum(axis=0)
        found.append(abs(total) / numpy.where(sizes, sizes, 1))
    return numpy.max(found, axis=0)
