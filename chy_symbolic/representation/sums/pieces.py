"""The factors of an integrand as the residues need them, with z_n = infinity.

A piece is a sum of terms. `orders[k, c]` says how fast the term k vanishes as the punctures of the
channel c come together; a pole has a negative order.
"""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import combinations

import numpy as np
from flint import fmpq_mpoly
from numpy.typing import NDArray

from ...errors import SizeLimitError
from ...kinematics.invariants import Subset, mask_of
from ...limits import MOST_SERIES_TERMS
from .corner import Corner
from .ring import Ring, by_powers
from .trees import channel_masks

Integers = NDArray[np.int64]
Exponents = tuple[int, ...]
"""The power of each z_i - z_j, in the order of `finite_pairs`."""


class BeyondTrees(SizeLimitError):
    """A high power puts the sum beyond the trees. A trace may still give it."""


def high_pole() -> BeyondTrees:
    """Return the refusal of a pole whose order is too high."""
    return BeyondTrees(
        f"a pole in a channel is limited to the order {MOST_SERIES_TERMS}; "
        "sum at a point modulo a prime (--at POINT --prime P)"
    )


@cache
def finite_pairs(points: int) -> list[Subset]:
    """Return the pairs i < j without the leg n, whose puncture is at infinity."""
    return list(combinations(range(1, points), 2))


@cache
def _inside(points: int) -> Integers:
    """Return 1 for each pair and each channel that it lies in, and else 0."""
    pairs = np.array(list(map(mask_of, finite_pairs(points))))[:, None]
    return (pairs & np.array(channel_masks(points)) == pairs).astype(np.int64)


class Piece:
    """One factor of an integrand, as a sum of terms with known orders in each channel."""

    orders: Integers
    lengths: Integers
    """How many monomials each term's coefficient has."""

    def series(self, corner: Corner, terms: Integers, columns: Sequence[int]) -> fmpq_mpoly:
        """Return the sum of those terms at the corner, over the lowest power of each x. `columns`
        are the places of the corner's channels."""
        raise NotImplementedError


class Differences(Piece):
    """Products of powers of the z_i - z_j, each times a coefficient."""

    def __init__(self, points: int, terms: Mapping[Exponents, fmpq_mpoly]) -> None:
        self.orders = np.array(list(terms)) @ _inside(points)
        self.lengths = np.array(list(map(len, terms.values())))
        self._terms = [
            (coefficient, [(*x, k) for x, k in zip(finite_pairs(points), powers, strict=True) if k])
            for powers, coefficient in terms.items()
        ]

    def series(self, corner: Corner, terms: Integers, columns: Sequence[int]) -> fmpq_mpoly:
        """Return the sum of those terms, each as a monomial in the x times units."""
        orders, parts = self.orders[terms][:, columns], []
        for k, shift in zip(terms.tolist(), (orders - orders.min(0)).tolist(), strict=True):
            coefficient, powers = self._terms[k]
            units = (corner.unit(*x) for x in powers)
            series = corner.product([corner.monomial(shift), *units])
            parts.append(corner.ring.budget.product(coefficient, series))
        return corner.ring.sum(parts)


class PolynomialPiece(Piece):
    """One term: a polynomial in the z with a Moebius weight of its own."""

    def __init__(self, ring: Ring, polynomial: fmpq_mpoly) -> None:
        self._ring, self._leading = ring, max(by_powers(polynomial, ring.z[-1:]).items())[1]
        self.orders = np.array([list(map(self._order, channel_masks(ring.points)))])
        self.lengths = np.array([len(self._leading)])

    def series(self, corner: Corner, terms: Integers, columns: Sequence[int]) -> fmpq_mpoly:
        """Return the polynomial at the corner, over the lowest power of each x."""
        whole = self._at(list(map(corner.position, range(1, self._ring.points))))
        return corner.truncated(whole / corner.monomial(self.orders[0, columns].tolist()))

    def _order(self, mask: int) -> int:
        # It depends on differences only, so the channel may come together at 0.
        ring, lowest = self._ring, mask & -mask
        z = [
            (x * ring.x[0] if 1 << k != lowest else ring.zero) if mask >> k & 1 else x
            for k, x in enumerate(ring.z[:-1], 1)
        ]
        return min(by_powers(self._at(z), ring.x[:1]))[0]

    def _at(self, z: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
        ring = self._ring
        images = [*ring.context.gens()[: -ring.points], *z, ring.zero]
        return ring.budget.composition(self._leading, images)
