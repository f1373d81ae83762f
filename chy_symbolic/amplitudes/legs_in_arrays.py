"""The legs of many real events, in arrays of floats, of double-doubles or of objects such as balls.

Spinors are not normalised, which keeps square roots out, and so an exact point stays exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, zip_longest
from operator import itemgetter
from typing import TypeAlias

import numpy

from ..algebra.fields import Element
from ..kinematics.cartesian import light_cone
from ..kinematics.momenta import Leg, Vector
from ..kinematics.spinors_in_arrays import rootless_spinors
from ..words.word import Letters
from .wave_functions import polarisation, quark_spinor

Array: TypeAlias = numpy.ndarray
Numbers: TypeAlias = Element
"""An array of floats or of objects, or `DoubleDoubles`."""


@dataclass(frozen=True)
class Legs:
    """The legs of many events. Their arrays have the axes (legs, events)."""

    flavours: Sequence[int]
    """For each leg: 0 for a gluon, and opposite numbers for a quark and its antiquark."""
    cartesian: Numbers
    """Outgoing E, px, py and pz along its first axis."""
    masses: Numbers
    is_forward: Array
    """Whether |E + pz| is at least |E - pz|."""
    unit: Numbers
    """An array with the one entry i, of the type in use."""

    @cached_property
    def one(self) -> Numbers:
        """Return an array with the one entry 1, of the type in use."""
        return -(self.unit * self.unit)

    @cached_property
    def momenta(self) -> Vector:
        """Return the light-cone components. The smaller of E + pz and E - pz would cancel, so it
        comes from the mass shell."""
        _, b, c, _ = light_cone(list(self.cartesian), self.unit)
        _, x, y, _ = self.cartesian
        large = self.pivots
        small = (self.masses * self.masses + x * x + y * y) / large
        return self._chosen(large, small), b, c, self._chosen(small, large)

    @cached_property
    def pivots(self) -> Numbers:
        """Return the larger of E + pz and E - pz, whose root the spinors leave out."""
        energy, _, _, z = self.cartesian
        return self._chosen(energy + z, energy - z)

    def _chosen(self, forward: Numbers, backward: Numbers) -> Numbers:
        return numpy.where(self.is_forward, forward, backward)

    @cached_property
    def _spinors(self) -> Leg:
        return Leg(self.masses, *rootless_spinors(self.momenta, self.is_forward, self.one))

    def wave_functions(self, helicity: int) -> list[Numbers]:
        """Return the four components of each leg's polarisation vector or Dirac spinor."""
        fermions = numpy.flatnonzero(self.flavours)
        pairs = len(fermions) // 2  # The gluons are between the quarks and the antiquarks.
        gluons = self._spinors.converted(itemgetter(slice(pairs, len(self.flavours) - pairs)))
        vectors = polarisation(gluons, helicity)
        spinors = quark_spinor(self._spinors.converted(itemgetter(fermions)), helicity)
        components = zip(spinors, vectors, strict=True)
        return [numpy.concatenate([x[:pairs], y, x[pairs:]]) for x, y in components]

    def weights(self) -> Array:
        """Return what |A|^2 must be multiplied by for each choice of helicities, with the leg 1
        positive. It has a minus sign for each incoming fermion."""
        powers = [x if f else x * x for f, x in zip(self.flavours, self.pivots, strict=True)]
        weights = powers[0][None]
        for x in powers[1:]:
            weights = (weights[:, None] * numpy.array([x, x**-1])).reshape(-1, len(x))
        return weights

    def propagator_terms(self) -> Numbers:
        """Return the terms of which each P^2 - m^2 is a sum: three for each pair of legs, and then
        the squares of the masses. `propagator_sums` adds them up."""
        ends = self._pairs
        plus, _, _, minus = self.momenta
        p, q = ([x[k] for x in (plus, minus, self.cartesian[1], self.cartesian[2])] for k in ends)
        across = p[2] * q[2] + p[3] * q[3]
        products = p[0] * q[1], p[1] * q[0], -(across + across)
        return numpy.concatenate([*products, self.masses * self.masses])

    def terms_at_right_angles(self) -> Numbers:
        """Return the sizes that `propagator_terms` would have if no two legs were close."""
        products = abs(self.cartesian[0][self._pairs[0]] * self.cartesian[0][self._pairs[1]])
        return numpy.concatenate([products, products, 0 * products, self.masses * self.masses])

    @property
    def _pairs(self) -> Array:
        return numpy.array(list(combinations(range(len(self.flavours)), 2))).T


class RowSums:
    """Several sums, each of some rows of an array.

    >>> RowSums([[0, 1], [2]])(numpy.array([1, 10, 100])).tolist()
    [11, 100]
    """

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        order = sorted(range(len(rows)), key=lambda k: -len(rows[k]))
        columns = zip_longest(*(rows[k] for k in order))
        self._terms = [numpy.array([x for x in column if x is not None]) for column in columns]
        """The first row of each sum, the second, and so on, with the longest sums first."""
        self._places = numpy.argsort(order)

    def __call__(self, array: Numbers) -> Numbers:
        """Return the sums, along the first axis."""
        sums = array.take(self._terms[0], 0)
        for rows in self._terms[1:]:
            sums[: len(rows)] += array.take(rows, 0)
        return sums.take(self._places, 0)


def propagator_sums(flavours: Sequence[int], channels: Sequence[Letters]) -> RowSums:
    """Return what takes `Legs.propagator_terms` to P^2 - m^2 for each channel. The terms come from
    the side with fewer legs, where they cancel less."""
    pairs, sums = list(combinations(range(len(flavours)), 2)), []
    for channel in channels:
        rest = [k for k in range(len(flavours)) if k + 1 not in channel]
        legs = min([k - 1 for k in channel], rest, key=len)
        rows = [pairs.index(x) + k * len(pairs) for x in combinations(legs, 2) for k in range(3)]
        # The mass of a quark propagator cancels that of one leg.
        own = [flavours[k] for k in legs]
        if sum(own):
            del legs[own.index(sum(own))]
        sums.append(rows + [3 * len(pairs) + k for k in legs])
    return RowSums(sums)
