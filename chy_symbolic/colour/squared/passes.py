"""The sum over colours and helicities in floats, with a check of each event.

A second, rough pass in a lower precision shows how much the event amplifies round-off: its error,
scaled down by the ratio of the two precisions, estimates that of the fine pass. One rounding may be
small by luck, so the cancellations that one rounding can dominate are bounded directly as well.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy

from ...algebra.double_doubles import DoubleDoubles
from ...amplitudes.engines import Engine
from ...amplitudes.legs_in_arrays import Array, Legs, Numbers
from .partons import Diagrams

# The estimate of the relative error must be fifty times below the 1e-10 that is promised.
_LARGEST_ESTIMATE = 2e-12
LARGEST_CANCELLATION = 1e5
"""In doubles, five digits lost leave eleven."""
# The round-off of each precision.
DOUBLE_DOUBLE, DOUBLE, SINGLE = 2.0**-103, 2.0**-53, 2.0**-24
MAGNIFICATION = SINGLE / DOUBLE
"""Each error of the rough pass is at least so many times that of the fine one."""
RESCALING = 0.7390851332151607
"""The rough pass is in other units, so that round numbers are rounded like any others."""


class MovedEvents(NamedTuple):
    """Events on shell, in doubles and with energies of order 1. Their axis is the last."""

    momenta: Array
    masses: Array
    propagators: Array
    """P^2 - m^2 for each channel."""
    rough_propagators: Array
    """The same for the rough pass: rescaled, and with their errors magnified."""
    drift: Array
    """The relative error that the move left in the momenta, as far as it is known."""

    def chosen(self, places: Array) -> MovedEvents:
        """Return the events at those places."""
        return MovedEvents(*(x.take(places, -1) for x in self))


def legs_of(diagrams: Diagrams, momenta: Numbers, masses: Numbers) -> Legs:
    """Return the legs in the precision of these numbers."""
    energies, _, _, z = rounded = _rounded(momenta)
    unit = numpy.array([1j], numpy.result_type(rounded, numpy.complex64))
    own_unit = DoubleDoubles.of(unit) if isinstance(momenta, DoubleDoubles) else unit
    return Legs(diagrams.flavours, momenta, masses, numpy.sign(energies) * z >= 0, own_unit)


@dataclass(frozen=True)
class Passes:
    """Gives the sums at g = 1 of one process, with NaN for each event that fails the check."""

    diagrams: Diagrams
    colours: int
    engine: Engine

    def in_doubles(self, events: MovedEvents) -> Array:
        """Return the sums in doubles, checked by singles."""
        legs = legs_of(self.diagrams, events.momenta, events.masses)
        inputs = self.diagrams.plan.inputs(legs, events.propagators)
        ratio = (DOUBLE + _imbalance(legs) + events.drift) / SINGLE
        return self._checked(events, inputs, "float32", ratio)

    def in_double_doubles(
        self,
        events: MovedEvents,
        momenta: DoubleDoubles,
        masses: DoubleDoubles,
        propagators: DoubleDoubles,
    ) -> Array:
        """Return the sums in double-doubles, checked by doubles. The last three arguments are
        fields of `events`, before they were rounded."""
        legs = legs_of(self.diagrams, momenta, masses)
        inputs = self.diagrams.plan.inputs(legs, propagators)
        ratio = (_imbalance(legs) + events.drift) / DOUBLE + 1 / MAGNIFICATION
        return self._checked(events, inputs, "float64", ratio)

    def _checked(self, events: MovedEvents, inputs: Numbers, lower: str, ratio: Array) -> Array:
        """Return the sums from the inputs of the fine pass. The rough pass has the type `lower`,
        and `ratio` takes its error to that of the fine one."""
        diagrams, plan, engine = self.diagrams, self.diagrams.plan, self.engine
        rescaled = ((x * RESCALING).astype(lower) for x in (events.momenta, events.masses))
        rough_legs = legs_of(diagrams, *rescaled)
        rough_inputs = plan.inputs(rough_legs, events.rough_propagators.astype(lower))
        norms = numpy.sqrt(abs(legs_of(diagrams, events.momenta, events.masses).weights()))
        rough_norms = numpy.sqrt(abs(rough_legs.weights()))
        rough_norms *= RESCALING ** (plan.alphabet.points - 4)

        matrix, size = _signed_matrix(diagrams, self.colours), engine.batch_size(plan)
        sums, errors, without_colour = numpy.empty((3, len(ratio)))
        for batch in (slice(k, k + size) for k in range(0, len(sums), size)):
            fine = _times(engine.amplitudes(plan, inputs[:, batch]), norms[:, batch])
            rough = _times(engine.amplitudes(plan, rough_inputs[:, batch]), rough_norms[:, batch])
            rough -= fine
            sums[batch], without_colour[batch] = _squares(matrix, fine), _squares(None, fine)
            errors[batch] = _squares(matrix.astype(lower, copy=False), rough)

        is_good = 2 * numpy.sqrt(abs(errors) / sums) * ratio < _LARGEST_ESTIMATE
        is_good &= matrix.max() * without_colour < LARGEST_CANCELLATION * sums
        # The leg 1 with negative helicity gives as much again.
        return numpy.where(is_good, 2 * sums, numpy.nan)


@lru_cache(maxsize=16)
def _signed_matrix(diagrams: Diagrams, colours: int) -> Array:
    values = numpy.array(list(map(float, diagrams.matrix.values(colours))))
    return values[diagrams.matrix.places] * numpy.outer(diagrams.signs, diagrams.signs)


def _times(amplitudes: Array, norms: Array) -> Array:
    """Multiply the amplitudes by their norms in place. Return them as real numbers, with each real
    part beside its imaginary part."""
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
    plus, across, _, minus = legs.momenta  # The third is the conjugate of the second.
    totals = numpy.array([abs(_rounded(x.sum(axis=0))) for x in (plus, across, minus)])
    sizes = numpy.array([abs(_rounded(x)).sum(axis=0) for x in (plus, across, minus)])
    return (totals / numpy.where(sizes, sizes, 1)).max(axis=0)


def _rounded(numbers: Numbers) -> Array:
    return numbers.high if isinstance(numbers, DoubleDoubles) else numbers
