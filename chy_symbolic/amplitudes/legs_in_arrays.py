"""The legs of many real events, in arrays of doubles or of objects such as balls.

Spinors are not normalised, which keeps square roots out, and so an exact point stays exact.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import TypeAlias

import numpy

from ..kinematics.cartesian import light_cone
from ..kinematics.momenta import Leg, Vector
from ..kinematics.spinors_in_arrays import rootless_spinors
from ..words.word import Letters
from .wave_functions import polarisation, quark_spinor

Array: TypeAlias = numpy.ndarray


@dataclass(frozen=True)
class Legs:
    """The legs of many events. Their arrays have the axes (legs, events)."""

    flavours: Sequence[int]
    """For each leg: 0 for a gluon, and opposite numbers for a quark and its antiquark."""
    cartesian: Array
    """Outgoing E, px, py and pz along its first axis."""
    masses: Array
    is_forward: Array
    """Whether |E + pz| is at least |E - pz|."""
    unit: Array
    """An array with the one entry i, of the type in use."""

    @cached_property
    def one(self) -> Array:
        """Return an array with the one entry 1, of the type in use."""
        return -(self.unit * self.unit)

    @cached_property
    def momenta(self) -> Vector:
        """Return the light-cone components. The smaller of E + pz and E - pz would cancel, so it
        comes from the mass shell."""
        plus, b, c, minus = light_cone(list(self.cartesian), self.unit)
        large = self._chosen(plus, minus)
        small = (self.masses * self.masses + b * c) / large
        return self._chosen(large, small), b, c, self._chosen(small, large)

    @cached_property
    def pivots(self) -> Array:
        """Return the larger of E + pz and E - pz, whose root the spinors leave out."""
        return self._chosen(self.momenta[0], self.momenta[3])

    def _chosen(self, forward: Array, backward: Array) -> Array:
        return numpy.where(self.is_forward, forward, backward)

    def wave_functions(self) -> Vector:
        """Return the four components of each polarisation vector or Dirac spinor, with a first axis
        for the helicities + and -."""
        leg = Leg(self.masses, *rootless_spinors(self.momenta, self.is_forward, self.one))
        gluons, quarks = ([f(leg, h) for h in (1, -1)] for f in (polarisation, quark_spinor))
        is_quark = numpy.array(self.flavours)[:, None] != 0
        return tuple(numpy.where(is_quark, quarks, gluons).swapaxes(0, 1))

    def weights(self) -> Array:
        """Return what |A|^2 must be multiplied by for each choice of helicities, with the leg 1
        positive. It has a minus sign for each incoming fermion."""
        powers = [x if f else x * x for f, x in zip(self.flavours, self.pivots, strict=True)]
        weights = powers[0][None]
        for x in powers[1:]:
            weights = (weights[:, None] * numpy.array([x, self.one / x])).reshape(-1, len(x))
        return weights

    def propagator_terms(self, channels: Sequence[Letters]) -> list[Array]:
        """Return, for each channel, the terms whose sum is P^2 - m^2. They come from the side with
        fewer legs, where they cancel less."""
        pairs = list(combinations(range(len(self.flavours)), 2))
        p, q = ([x[ends] for x in self.momenta] for ends in numpy.array(pairs).T)
        products = p[0] * q[3], p[3] * q[0], -(p[1] * q[2] + p[2] * q[1])
        every, terms = numpy.concatenate([*products, self.masses * self.masses]), []
        for channel in channels:
            rest = [k for k in range(len(self.flavours)) if k + 1 not in channel]
            legs = min([k - 1 for k in channel], rest, key=len)
            rows = [
                pairs.index(x) + k * len(pairs) for x in combinations(legs, 2) for k in range(3)
            ]
            # The mass of a quark propagator cancels that of one leg.
            flavours = [self.flavours[k] for k in legs]
            if sum(flavours):
                del legs[flavours.index(sum(flavours))]
            terms.append(every[rows + [3 * len(pairs) + k for k in legs]])
        return terms
