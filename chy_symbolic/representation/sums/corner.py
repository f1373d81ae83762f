"""The neighbourhood of the corner of moduli space that belongs to a tree, with z_n = infinity.

Each vertex has a width: the distance between the lowest legs of its two branches. The root's is 1,
and the coordinate x of a channel is the width below it over the width above. Then z_a - z_b is the
width of the vertex where a and b meet, times a unit: a polynomial in the x that starts with +-1.
"""

from collections.abc import Iterable, Sequence

from flint import fmpq_mpoly

from ...kinematics.invariants import letters_of, mask_of
from .ring import Ring, by_powers
from .trees import Tree, channels_of, root


class Corner:
    """Series in the x, each up to the power that `depths` gives for it."""

    def __init__(self, ring: Ring, tree: Tree, depths: Sequence[int]) -> None:
        self.ring, self.depths, self.channels = ring, depths, channels_of(tree)
        self._branches = {first | second: (first, second) for first, second in tree}
        self._x = dict(zip(self.channels, ring.x, strict=True))
        self._ends = [x ** (depth + 1) for x, depth in zip(ring.x, depths, strict=True)]
        self._units: dict[tuple[int, int, int], fmpq_mpoly] = {}
        self._offsets: dict[tuple[int, int], fmpq_mpoly] = {}

    def truncated(self, series: fmpq_mpoly) -> fmpq_mpoly:
        """Return the series without the powers beyond `depths`."""
        for end in self._ends:
            series %= end
        return series

    def product(self, factors: Iterable[fmpq_mpoly]) -> fmpq_mpoly:
        """Return the truncated product of some series."""
        total = self.ring.one
        for factor in factors:
            total *= factor
            if not factor.is_constant():
                total = self.truncated(total)
        return total

    def monomial(self, powers: Iterable[int]) -> fmpq_mpoly:
        """Return the product of those powers of the x."""
        return self.ring.product(x**k for x, k in zip(self.ring.x, powers, strict=True) if k)

    def position(self, leg: int) -> fmpq_mpoly:
        """Return z_leg - z_1 as a polynomial in the x, with no truncation."""
        return self._offset(root(self.ring.points), leg)

    def unit(self, a: int, b: int, power: int) -> fmpq_mpoly:
        """Return a power of the unit of z_a - z_b."""
        if (found := self._units.get((a, b, power))) is None:
            found = self._units[a, b, power] = self._unit(a, b, power)
        return found

    def residue(self, series: fmpq_mpoly) -> dict[tuple[int, ...], fmpq_mpoly]:
        """Return the highest coefficient of the series over the product of the D_I, as the
        numerator of each product of powers of the 1/s_I."""
        ring = self.ring
        if not any(self.depths):
            return {(1,) * len(self.depths): series}
        whole = ring.one
        for place in range(len(ring.x)):
            whole = self.truncated(ring.times(whole, self._propagator(place)))
        measure, terms = by_powers(whole, ring.x), []
        for powers, coefficient in by_powers(series, ring.x).items():
            rest = tuple(depth - k for depth, k in zip(self.depths, powers, strict=True))
            if rest in measure:
                terms.append(ring.times(coefficient, measure[rest]))
        return by_powers(ring.sum(terms), ring.inverses)

    def _propagator(self, place: int) -> fmpq_mpoly:
        """Return 1/D_I, where D_I = x dW/dx is the sum of (z_a - z_lowest) f_a over the a in I."""
        ring, mask, inverse = self.ring, self.channels[place], self.ring.inverses[place]
        outside = letters_of(root(ring.points) ^ mask) if self.depths[place] else ()
        terms = (
            [
                ring.channel(mask_of((a, b))),
                self.monomial(x & mask == mask and not x >> b & 1 for x in self.channels),
                self._offset(mask, a),
                self.unit(a, b, -1),
            ]
            for a in letters_of(mask)[1:]
            for b in outside
        )
        correction = ring.sum(map(self.product, terms))
        return inverse * self._geometric(-inverse * correction)

    def _offset(self, vertex: int, leg: int) -> fmpq_mpoly:
        """Return the distance from the vertex's lowest leg to this one, over the vertex's width."""
        if (found := self._offsets.get((vertex, leg))) is None:
            first, second = self._branches[vertex]
            is_second = second >> leg & 1
            branch, found = second if is_second else first, self.ring(is_second)
            if branch in self._x:
                found += self._x[branch] * self._offset(branch, leg)
            self._offsets[vertex, leg] = found
        return found

    def _unit(self, a: int, b: int, power: int) -> fmpq_mpoly:
        if abs(power) > 1:
            return self.product([self.unit(a, b, 1 if power > 0 else -1)] * abs(power))
        vertex = next(x for x in self._branches if x >> a & 1 and x >> b & 1)
        sign = 1 if self._branches[vertex][1] >> a & 1 else -1
        if not any(self.depths):
            return self.ring(sign)
        unit = self.truncated(self._offset(vertex, a) - self._offset(vertex, b))
        return unit if power > 0 else sign * self._geometric(1 - sign * unit)

    def _geometric(self, small: fmpq_mpoly) -> fmpq_mpoly:
        """Return 1/(1 - small), for a series with no constant term."""
        total, term = self.ring.one, small
        while not term.is_zero():
            total, term = total + term, self.truncated(self.ring.times(term, small))
        return total
