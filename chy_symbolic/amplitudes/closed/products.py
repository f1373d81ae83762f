"""Functions of massless spinors as products of polynomials, with each sum factorised at once.

Brackets obey the Schouten identity and conserve momentum, so no formal factorisation finds what
cancels. Each polynomial is therefore followed along a random line of spinors modulo a prime, where
division shows it. Whatever the known polynomials leave of a sum is a new one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from random import Random

from flint import fmpq, nmod, nmod_poly

from ...algebra.fields import Field, PrimeField
from ...kinematics.brackets import ANGLE, SQUARE, conserving_slopes
from ...kinematics.momenta import (
    NullVector,
    angle_bracket,
    random_kinematics,
    square_bracket,
)
from ...words.alphabet import Alphabet

Weights = tuple[int, ...]
"""The number of brackets, and then for each leg its angle spinors less its square ones."""

# The constants that a sum may leave once its factors are divided out.
_SMALL = [fmpq(sign * p, q) for p in (1, 2) for q in (1, 2) for sign in (1, -1)]


@dataclass(eq=False)
class SpinorPolynomial:
    """A polynomial in the spinors, known by its values along the random line."""

    on_line: nmod_poly
    weights: Weights
    bracket: tuple[str, int, int] | None = None
    origins: tuple[tuple[tuple[Product, ...], Product], ...] = ()
    """Sums in which it was found, each with the other factor of that sum."""


@dataclass(frozen=True, eq=False)
class Product:
    """A number times powers of such polynomials."""

    coefficient: fmpq
    powers: Mapping[SpinorPolynomial, int]

    def __neg__(self) -> Product:
        return Product(-self.coefficient, self.powers)

    def __mul__(self, other: Product) -> Product:
        powers = dict(self.powers)
        for factor, power in other.powers.items():
            if total := powers.pop(factor, 0) + power:
                powers[factor] = total
        return Product(self.coefficient * other.coefficient, powers)

    def __pow__(self, power: int) -> Product:
        return Product(self.coefficient**power, {x: k * power for x, k in self.powers.items()})

    def __truediv__(self, other: Product) -> Product:
        return self * other**-1


class Products(Field):
    """The field of those products. `known` lists every polynomial that it has met."""

    def __init__(self, points: int) -> None:
        super().__init__()
        self.points, self.modular, generator = points, PrimeField(), Random(0)
        legs = random_kinematics(Alphabet(points, 0), self.modular, generator).legs
        self.start = [x.flat for x in legs.values()]
        slopes = conserving_slopes(self.start, self.modular, generator)
        self.line = {
            k: self._moving(*x) for k, x in enumerate(zip(self.start, slopes, strict=True), 1)
        }
        self._brackets = {
            (kind, i, j): self._bracket(kind, i, j)
            for kind in (ANGLE, SQUARE)
            for i, j in combinations(self.line, 2)
        }
        self.known = list(self._brackets.values())
        self._sums: dict[object, Product] = {}

    def __call__(self, value: int | fmpq) -> Product:
        return Product(fmpq(value), {})

    def _moving(self, start: NullVector, slope: NullVector) -> NullVector:
        ends = zip(start.components, slope.components, strict=True)
        a, b, c, d = map(self.modular.polynomial, ends)
        return NullVector((a, b), (c, d))

    def _bracket(self, kind: str, i: int, j: int) -> SpinorPolynomial:
        a, b, sign = self.line[i], self.line[j], 1 if kind == ANGLE else -1
        value = angle_bracket(a.angle, b.angle) if sign > 0 else square_bracket(a.square, b.square)
        return SpinorPolynomial(
            value, (1, *(sign if k in (i, j) else 0 for k in self.line)), (kind, i, j)
        )

    def bracket(self, kind: str, i: int, j: int) -> Product:
        """Return <ij> or [ij], for two different labels in either order."""
        return Product(fmpq(1 if i < j else -1), {self._brackets[kind, min(i, j), max(i, j)]: 1})

    def sum(self, terms: Iterable[Product]) -> Product:
        """Return the sum as a product again, of known polynomials and at most one new one."""
        terms = [x for x in terms if x.coefficient]
        if len(terms) < 2:
            return terms[0] if terms else self.zero
        factors = dict.fromkeys(x for term in terms for x in term.powers)
        lowest = {x: min(term.powers.get(x, 0) for term in terms) for x in factors}
        common = Product(fmpq(1), {x: k for x, k in lowest.items() if k})
        divisor = common**-1
        parts = tuple(term * divisor for term in terms)
        key = frozenset(
            Counter((x.coefficient, frozenset(x.powers.items())) for x in parts).items()
        )
        if key not in self._sums:
            self._sums[key] = self._factorised(parts)
        return common * self._sums[key]

    def on_line(self, product: Product) -> nmod_poly:
        """Return a product that has no divisor as a polynomial along the line."""
        value = self.modular.polynomial([self.modular(product.coefficient)])
        for factor, power in product.powers.items():
            value *= factor.on_line**power
        return value

    def weights(self, product: Product) -> Weights:
        """Return the product's number of brackets, and its weight for each leg."""
        total = [0] * (self.points + 1)
        for factor, power in product.powers.items():
            total = [a + power * b for a, b in zip(total, factor.weights, strict=True)]
        return tuple(total)

    def _factorised(self, parts: tuple[Product, ...]) -> Product:
        total = sum(map(self.on_line, parts[1:]), self.on_line(parts[0]))
        if total.is_zero():
            return self.zero
        found, rest = self.divided(total, self.known)
        if rest.degree() == 0 and (constant := self.small_number(rest[0])):
            found = found * self(constant)
        else:
            self.known.append(new := SpinorPolynomial(rest, self.weights(parts[0] / found)))
            found = found * Product(fmpq(1), {new: 1})
        for factor, power in found.powers.items():
            if power == 1 and not factor.bracket:
                factor.origins += ((parts, found / Product(fmpq(1), {factor: 1})),)
        return found

    def divided(
        self, value: nmod_poly, divisors: Iterable[SpinorPolynomial]
    ) -> tuple[Product, nmod_poly]:
        """Return the product of those divisors that the value holds, and what they leave of it."""
        powers: dict[SpinorPolynomial, int] = {}
        for factor in divisors:
            while factor.on_line.degree() > 0 and (value % factor.on_line).is_zero():
                value, powers[factor] = value // factor.on_line, powers.get(factor, 0) + 1
        return Product(fmpq(1), powers), value

    def small_number(self, value: nmod) -> fmpq | None:
        """Return the small fraction with that value modulo the prime, or None if there is none."""
        return next((x for x in _SMALL if self.modular(x) == value), None)
