"""The square of many events in doubles, each with a check.

A second pass in single precision shows how much the event amplifies round-off: its error, scaled
down by the ratio of the two precisions, estimates that of the doubles. One rounding may be small by
luck, so the cancellations that one rounding can dominate are bounded directly as well.
"""

from functools import lru_cache

import numpy

from ...amplitudes.legs_in_arrays import Array, Legs
from .partons import Diagrams, Partons

# Fifty times below the 1e-10 that is promised.
_LARGEST_ESTIMATE = 2e-12
# Five digits lost leave eleven.
_LARGEST_CANCELLATION = 1e5
# Near the end of their range, doubles lose digits.
_SMALLEST_SUM = 1e-300
# The round-off of each precision.
_DOUBLE, _SINGLE = 2.0**-53, 2.0**-24
# The second pass is rescaled, so that round numbers are rounded like any others.
_RESCALING = 0.7390851332151607
# So many amplitudes are computed at once. More would leave the processor's cache, and with
# fewer events the time would go to Python.
_AMPLITUDES_AT_ONCE, _FEWEST_EVENTS = 2**16, 4


def batch_size(diagrams: Diagrams) -> int:
    """Return how many events of this process to compute at once."""
    amplitudes = len(diagrams.signs) * 2 ** (diagrams.alphabet.points - 1)
    return max(_AMPLITUDES_AT_ONCE // amplitudes, _FEWEST_EVENTS)


def checked_sums(partons: Partons, momenta: Array, masses: Array, colours: int) -> Array:
    """Return the sum at g = 1 for each event, or NaN where doubles are not shown to be enough.
    `momenta` are on shell, with the axes (events, legs, components)."""
    diagrams, power = partons.diagrams, 4 - partons.diagrams.alphabet.points
    matrix = _signed_matrix(diagrams, colours)
    with numpy.errstate(all="ignore"):
        # A power of two adds no round-off.
        scales = 2.0 ** numpy.floor(numpy.log2(abs(momenta[:, :, 0]).max(axis=1)))
        cartesian, masses = momenta.T / scales, masses.T / scales
        legs = _legs(diagrams, cartesian, masses, numpy.complex128)
        values, cancellation = _amplitudes(diagrams, legs)
        rough = _legs(diagrams, cartesian * _RESCALING, masses * _RESCALING, numpy.complex64)
        errors = _amplitudes(diagrams, rough)[0]
        errors *= _RESCALING**-power
        errors -= values
        sums = _norms(matrix, values)
        amplification = numpy.sqrt(abs(_norms(matrix.astype(numpy.float32), errors)) / sums)
        estimate = 2 * amplification / _SINGLE * (_DOUBLE + _imbalance(legs))
        is_good = (estimate < _LARGEST_ESTIMATE) & (cancellation < _LARGEST_CANCELLATION)
        is_good &= matrix.max() * _norms(None, values) < _LARGEST_CANCELLATION * sums
        sums = 2 * sums * scales ** (2 * power)
    return numpy.where(is_good & numpy.isfinite(sums) & (sums > _SMALLEST_SUM), sums, numpy.nan)


@lru_cache(maxsize=16)
def _signed_matrix(diagrams: Diagrams, colours: int) -> Array:
    values = numpy.array(list(map(float, diagrams.matrix.values(colours))))
    return values[diagrams.matrix.places] * numpy.outer(diagrams.signs, diagrams.signs)


def _legs(diagrams: Diagrams, cartesian: Array, masses: Array, kind: type) -> Legs:
    is_forward = numpy.sign(cartesian[0]) * cartesian[3] >= 0
    cartesian, masses = cartesian.astype(kind, order="C"), masses.astype(kind, order="C")
    return Legs(diagrams.flavours, cartesian, masses, is_forward, numpy.array([1j], kind))


def _amplitudes(diagrams: Diagrams, legs: Legs) -> tuple[Array, Array]:
    """Return the normalised amplitudes, and the largest factor by which a propagator's terms
    cancel."""
    terms = legs.propagator_terms(diagrams.plan.channels)
    propagators = numpy.array([x.sum(axis=0) for x in terms])
    sizes = numpy.array([abs(x).sum(axis=0) for x in terms])
    values = diagrams.plan.amplitudes(legs, propagators)
    values *= numpy.sqrt(abs(legs.weights()))
    return values, (sizes / abs(propagators)).max(axis=0)


def _norms(matrix: Array | None, values: Array) -> Array:
    """Return the sum over helicities of A* K A, for each event. With no matrix, K is 1."""
    parts = values.view(values.real.dtype).reshape(len(values), -1)
    products = numpy.einsum("wk,wk->k", parts, parts if matrix is None else matrix @ parts)
    return products.reshape(*values.shape[1:], 2).sum(axis=(0, 2))


def _imbalance(legs: Legs) -> Array:
    """Return how far momentum is from conserved. Along the beams that can be far above one
    rounding."""
    components = numpy.array(legs.momenta)
    sizes = abs(components).sum(axis=1)
    return (abs(components.sum(axis=1)) / numpy.where(sizes, sizes, 1)).max(axis=0)
