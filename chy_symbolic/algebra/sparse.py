"""Polynomials in a few outer names, with coefficients in any field.

They keep a sum over amplitudes apart term by term, where one fraction would need a vast common
denominator. Only a single term can be inverted.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from .fields import Element, Field

Monomial = tuple[tuple[Any, int], ...]
"""Names, which are strings of whichever subclass, and their powers."""


class NotPolynomial(ArithmeticError):
    """A power or an inverse of a sum was asked for, which this ring does not take."""


@dataclass(slots=True)
class Sparse:
    """A polynomial, as the coefficient of each of its monomials. Powers may be negative."""

    ring: SparsePolynomials
    terms: dict[Monomial, Element]

    def __mul__(self, other: Sparse) -> Sparse:
        return self.ring.times(self, other)

    def __pow__(self, power: int) -> Sparse:
        return self.ring.power(self, power)


class SparsePolynomials(Field):
    """The ring of those polynomials over a base field. They have `*`, but no other operator."""

    def __init__(self, base: Field) -> None:
        self.base = base
        super().__init__()

    def __call__(self, value: int | fmpq) -> Sparse:
        return self.collect([((), self.base(value))])

    def is_zero(self, value: Sparse) -> bool:
        """Return whether the polynomial has no term."""
        return not value.terms

    def sum(self, terms: Iterable[Sparse]) -> Sparse:
        """Return the sum, with like terms collected."""
        return self.collect(item for x in terms for item in x.terms.items())

    def times(self, left: Sparse, right: Sparse) -> Sparse:
        """Return the product of two polynomials, multiplied out."""
        return self.collect(
            (_times(a, b), x * y) for a, x in left.terms.items() for b, y in right.terms.items()
        )

    def power(self, base: Sparse, power: int) -> Sparse:
        """Return a power of a single term. For a sum of terms, raise `NotPolynomial`."""
        if not power:
            return self.one
        if power < 0 and not base.terms:
            raise ZeroDivisionError("the polynomial is zero")
        if len(base.terms) > 1:
            raise NotPolynomial
        terms = base.terms.items()
        return Sparse(self, {tuple((y, k * power) for y, k in a): x**power for a, x in terms})

    def collect(self, terms: Iterable[tuple[Monomial, Element]]) -> Sparse:
        """Return the polynomial with these terms, where a monomial may come several times."""
        groups = defaultdict(list)
        for monomial, coefficient in terms:
            groups[monomial].append(coefficient)
        sums = {monomial: self.base.sum(x) for monomial, x in groups.items()}
        return Sparse(self, {a: x for a, x in sums.items() if not self.base.is_zero(x)})


def _times(left: Monomial, right: Monomial) -> Monomial:
    if not (left and right):
        return left or right
    exponents = Counter(dict(left))
    exponents.update(dict(right))
    return tuple(sorted(x for x in exponents.items() if x[1]))
