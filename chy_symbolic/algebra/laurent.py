"""Laurent series in one variable, on FLINT's polynomials.

FLINT's own series have no negative powers, and none modulo a prime. Each series here knows how
many of its terms are right, so a cancellation costs terms and never gives a wrong one.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from .fields import Element, Field

_ORDER_OF_ZERO = 10**12


@dataclass(slots=True)
class Laurent:
    """t^order (polynomial + O(t^size)). The constant term is not zero, unless size is 0."""

    base: Field
    order: int
    polynomial: Any
    size: int
    _inverse: Laurent | None = None

    @property
    def is_exactly_zero(self) -> bool:
        return self.order > _ORDER_OF_ZERO // 2

    def __mul__(self, other: Laurent) -> Laurent:
        size = min(self.size, other.size)
        product = self.polynomial.mul_low(other.polynomial, size)
        return Laurent(self.base, self.order + other.order, product, size)

    def __pow__(self, power: int) -> Laurent:
        base = self.inverse() if power < 0 else self
        result = base
        for _ in range(abs(power) - 1):
            result = result * base
        return result

    def inverse(self) -> Laurent:
        if self._inverse is None:
            terms = [self.polynomial[k] for k in range(self.size)]
            found = [terms[0] ** -1]
            for k in range(1, self.size):
                found.append(-(self.base.dot(terms[k:0:-1], found) * found[0]))
            self._inverse = Laurent(self.base, -self.order, self.base.polynomial(found), self.size)
        return self._inverse


class LaurentSeries(Field):
    def __init__(self, base: Field, size: int) -> None:
        self.base, self.size = base, size
        super().__init__()

    def __call__(self, value: int | fmpq) -> Laurent:
        return self.line(self.base(value), self.base.zero)

    def line(self, value: Element, slope: Element) -> Laurent:
        return self.of([value, slope]) if value else self.of([slope], 1)

    def of(self, coefficients: Sequence[Element], order: int = 0) -> Laurent:
        """The first coefficient is not zero, unless all are."""
        polynomial = self.base.polynomial(coefficients[: self.size])
        if polynomial.is_zero():
            return Laurent(self.base, _ORDER_OF_ZERO, polynomial, 0)
        return Laurent(self.base, order, polynomial, self.size)

    def is_zero(self, value: Laurent) -> bool:
        return not value.size

    def product(self, factors: Iterable[Laurent]) -> Laurent:
        result, *others = list(factors) or [self.one]
        for factor in others:
            result = result * factor
        return result

    def sum(self, terms: Iterable[Laurent]) -> Laurent:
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
