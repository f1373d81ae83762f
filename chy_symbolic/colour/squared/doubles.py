"""The square of many events in floats, each with the check of `passes`.

An event goes on to the next of three attempts until one passes the check:

1. doubles, checked by singles;
2. the same, with the move on shell and the propagators in double-doubles: two particles at an angle
   t lose 1/t^2 in their propagator, and only 1/t in all else;
3. double-doubles throughout, checked by doubles.
"""

import numpy

from ...algebra.double_doubles import DoubleDoubles
from ...amplitudes.engines import Engine
from ...amplitudes.legs_in_arrays import Array
from ...points.many.chunks import EventsInDoubles
from ...points.many.projection import energy_scales, on_shell_in_double_doubles
from .partons import Diagrams
from .passes import (
    DOUBLE,
    DOUBLE_DOUBLE,
    LARGEST_CANCELLATION,
    MAGNIFICATION,
    RESCALING,
    MovedEvents,
    Passes,
    legs_of,
)

# Near the end of their range, doubles lose digits. The low part of a double-double does so sooner.
_SMALLEST_SUM, _SMALLEST_ENERGY = 1e-300, 1e-250
# Legs at an angle t lose 1/t or more in their vertices, even along a beam, where their propagator
# does not cancel. One rounding can dominate that loss, and the rough pass may then miss it. So in
# doubles, 1/t^2 is kept below this.
_LARGEST_CLOSENESS = 1e6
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
    points, passes = diagrams.alphabet.points, Passes(diagrams, colours, engine)
    momenta = events.momenta.T[:, :points].take(places, 2)
    masses = events.masses.T[:points].take(places, 1)
    with numpy.errstate(all="ignore"):
        scales = energy_scales(momenta[0])
        sums = _first_attempt(passes, momenta / scales, masses / scales)
        if (left := numpy.flatnonzero(numpy.isnan(sums) & events.is_real[places])).size:
            given = events.as_given(places[left])
            scales[left] = own = energy_scales(given[0].high[0])
            later = _later_attempts(passes, *(x.each(lambda part: part / own) for x in given))
            sums[left] = numpy.where(own > _SMALLEST_ENERGY, later, numpy.nan)
        sums *= scales ** (8 - 2 * points)
    return numpy.where(numpy.isfinite(sums) & (sums > _SMALLEST_SUM), sums, numpy.nan)


def _first_attempt(passes: Passes, momenta: Array, masses: Array) -> Array:
    """Return the sums for momenta that are on shell in doubles."""
    diagrams = passes.diagrams
    terms = legs_of(diagrams, momenta, masses).propagator_terms()
    propagators = diagrams.propagators(terms)
    singles = ((x * RESCALING).astype(numpy.float32) for x in (momenta, masses))
    rough = diagrams.propagators(legs_of(diagrams, *singles).propagator_terms())
    moved = MovedEvents(momenta, masses, propagators, rough, numpy.zeros(masses.shape[1]))
    is_sound = _cancellation(diagrams, terms, propagators) < LARGEST_CANCELLATION
    is_sound &= _closeness(diagrams, moved) < _LARGEST_CLOSENESS
    sums = numpy.full(len(is_sound), numpy.nan)
    if (sound := numpy.flatnonzero(is_sound)).size:
        sums[sound] = passes.in_doubles(moved.chosen(sound))
    return sums


def _later_attempts(passes: Passes, given: DoubleDoubles, masses: DoubleDoubles) -> Array:
    """Return the sums for momenta as they were given.

    Each event is moved on shell twice, the second time rescaled. The difference shows the error of
    the momenta and of the propagators.
    """
    diagrams, rescaling = passes.diagrams, DoubleDoubles.of(numpy.array([RESCALING]))
    momenta = on_shell_in_double_doubles(given, masses)
    again = on_shell_in_double_doubles(given * rescaling, masses * rescaling)
    drift = (momenta * rescaling - again).high / numpy.where(again.high, again.high, 1)

    terms = legs_of(diagrams, momenta, masses).propagator_terms()
    propagators = diagrams.propagators(terms)
    other = diagrams.propagators(legs_of(diagrams, again, masses * rescaling).propagator_terms())
    rough = other.high + MAGNIFICATION * (other - propagators * rescaling * rescaling).high
    moved = MovedEvents(momenta.high, masses.high, propagators.high, rough, abs(drift).max((0, 1)))

    closeness, gain = _closeness(diagrams, moved), DOUBLE / DOUBLE_DOUBLE
    sums = numpy.full(len(closeness), numpy.nan)
    if (apart := numpy.flatnonzero(closeness < _LARGEST_CLOSENESS)).size:
        sums[apart] = passes.in_doubles(moved.chosen(apart))
    is_sound = _cancellation(diagrams, terms.high, moved.propagators) < gain * LARGEST_CANCELLATION
    is_sound &= closeness < gain * _LARGEST_CLOSENESS
    if (left := numpy.flatnonzero(is_sound & numpy.isnan(sums))).size:
        in_full = (x.take(left, -1) for x in (momenta, masses, propagators))
        sums[left] = passes.in_double_doubles(moved.chosen(left), *in_full)
    return sums


def _cancellation(diagrams: Diagrams, terms: Array, propagators: Array) -> Array:
    """Return, for each event, the largest factor by which the terms of a propagator cancel."""
    return (diagrams.propagators(abs(terms)) / abs(propagators)).max(axis=0)


def _closeness(diagrams: Diagrams, events: MovedEvents) -> Array:
    """Return for each event about 1/t^2 for the smallest angle t that makes a propagator small."""
    terms = legs_of(diagrams, events.momenta, events.masses).terms_at_right_angles()
    return _cancellation(diagrams, terms, events.propagators)
