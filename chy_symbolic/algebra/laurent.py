"""Laurent series in one variable, on FLINT's polynomials.

FLINT's own series have no negative powers, and none modulo a prime. Each series here knows how
many of its terms are right, so a cancellation costs terms and never gives a wrong one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import mul

from flint import fmpq

from ..budget import by_squaring
from .fields import Element, Field, Polynomial

# It stands for infinity: no product of series comes near half of it.
_ORDER_OF_ZERO = 10**12
# Up to here a power is one factor after another. Over a field that writes each step down, that
# gives the chain that users read.
_MOST_REPEATED_FACTORS = 1000


@dataclass(slots=True)
class Laurent:
    """The series t^order (polynomial + O(t^size)). The constant term is not zero, unless size is
    0."""

    base: Field
    order: int
    polynomial: Polynomial
    size: int
    _inverse: Laurent | None = None

    @property
    def is_exactly_zero(self) -> bool:
        """Return whether this is zero to all orders, and not just to those that are known."""
        return self.order > _ORDER_OF_ZERO // 2

    def __mul__(self, other: Laurent) -> Laurent:
        size = min(self.size, other.size)
        product = self.polynomial.mul_low(other.polynomial, size)
        return Laurent(self.base, self.order + other.order, product, size)

    def __pow__(self, power: int) -> Laurent:
        if not power:
            return Laurent(self.base, 0, self.base.polynomial([self.base.one]), max(self.size, 1))
        base = self.inverse() if power < 0 else self
        if abs(power) > _MOST_REPEATED_FACTORS:
            return by_squaring(base, abs(power), mul)
        result = base
        for _ in range(abs(power) - 1):
            result = result * base
        return result

    def inverse(self) -> Laurent:
        """Return 1 over the series, to as many terms."""
        if not self.size:
            raise ZeroDivisionError("no term of the series is known to differ from zero")
        if self._inverse is None:
            terms = [self.polynomial[k] for k in range(self.size)]
            found = [terms[0] ** -1]
            for k in range(1, self.size):
                found.append(-(self.base.dot(terms[k:0:-1], found) * found[0]))
            self._inverse = Laurent(self.base, -self.order, self.base.polynomial(found), self.size)
        return self._inverse


class LaurentSeries(Field):
    """Series that start with `size` terms, over a base field. They have `*`, but no other
    operator."""

    def __init__(self, base: Field, size: int) -> None:
        self.base, self.size = base, size
        super().__init__()

    def __call__(self, value: int | fmpq) -> Laurent:
        return self.line(self.base(value), self.base.zero)

    def line(self, value: Element, slope: Element) -> Laurent:
        """Return the series value + slope t."""
        return self.of([slope], 1) if self.base.is_zero(value) else self.of([value, slope])

    def of(self, coefficients: Sequence[Element], order: int = 0) -> Laurent:
        """Return t^order times the series with these coefficients. The first is not zero, unless
        all are."""
        polynomial = self.base.polynomial(coefficients[: self.size])
        if polynomial.is_zero():
            return Laurent(self.base, _ORDER_OF_ZERO, polynomial, 0)
        return Laurent(self.base, order, polynomial, self.size)

    def is_zero(self, value: Laurent) -> bool:
        """Return whether no term is known to differ from zero."""
        return not value.size

    def product(self, factors: Iterable[Laurent]) -> Laurent:
        """Return the product, which has as many terms as the shortest factor."""
        result, *others = list(factors) or [self.one]
        for factor in others:
            result = result * factor
        return result

    def sum(self, terms: Iterable[Laurent]) -> Laurent:
        """Return the sum, as far as every term is known. Leading terms that cancel are lost."""
        terms = list(terms)
        if len(terms) < 2:
            return terms[0] if terms else self.zero
        start, end = min(x.order for x in terms), min(x.order + x.size for x in terms)
        total = self.zero.polynomial
        for x in terms:
            if x.order < end:
                total = total + x.polynomial.left_shift(x.order - start)
        size = end - start
        zeros = next((k for k in range(size) if not self.base.is_zero(total[k])), size)
        return Laurent(
            self.base, start + zeros, total.truncate(size).right_shift(zeros), size - zeros
        )
