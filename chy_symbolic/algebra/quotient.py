"""The algebra K[t]/(P) of a square-free P: one element holds a value at every root."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import fmpq

from .fields import Element, Field


class Polynomials(Field):
    """The ring K[t], for formulas that never divide."""

    def __init__(self, base: Field) -> None:
        self.base = base
        self.variable = base.polynomial([base.zero, base.one])
        super().__init__()

    def __call__(self, value: int | fmpq) -> Element:
        return self.constant(self.base(value))

    def constant(self, value: Element) -> Element:
        return self.base.polynomial([value])


@dataclass(frozen=True, slots=True)
class Remainder:
    algebra: QuotientAlgebra
    polynomial: Any

    def __neg__(self) -> Remainder:
        return Remainder(self.algebra, -self.polynomial)

    def __add__(self, other: Remainder) -> Remainder:
        return Remainder(self.algebra, self.polynomial + other.polynomial)

    def __sub__(self, other: Remainder) -> Remainder:
        return Remainder(self.algebra, self.polynomial - other.polynomial)

    def __mul__(self, other: Remainder) -> Remainder:
        return self.algebra.reduce(self.polynomial * other.polynomial)

    def __truediv__(self, other: Remainder) -> Remainder:
        return self * self.algebra.inverse(other)

    def __pow__(self, power: int) -> Remainder:
        base = self if power > 0 else self.algebra.inverse(self)
        return self.algebra.product([base] * abs(power))


class QuotientAlgebra(Field):
    """It is a field only if P is irreducible. Dividing by an element that vanishes at any root
    raises `ZeroDivisionError`."""

    def __init__(self, base: Field, modulus: Any) -> None:
        """`modulus` is monic."""
        self.base, self.modulus = base, modulus
        self.dimension: int = modulus.degree()
        super().__init__()
        self.derivative = self.reduce(modulus.derivative())

    def __call__(self, value: int | fmpq) -> Remainder:
        return self.constant(self.base(value))

    def constant(self, value: Element) -> Remainder:
        return Remainder(self, self.base.polynomial([value]))

    def reduce(self, polynomial: Any) -> Remainder:
        return Remainder(self, polynomial % self.modulus)

    def coefficients(self, element: Remainder) -> list[Element]:
        found = list(element.polynomial.coeffs())
        return found + [self.base.zero] * (self.dimension - len(found))

    def inverse(self, element: Remainder) -> Remainder:
        # Over the rationals x P' has far shorter coefficients than x, so Euclid runs on that.
        return self.derivative * self.euclid_inverse(element * self.derivative)

    def euclid_inverse(self, element: Remainder) -> Remainder:
        divisor, cofactor, _ = element.polynomial.xgcd(self.modulus)
        if divisor.degree() != 0:
            raise ZeroDivisionError("the element vanishes at a root")
        return Remainder(self, cofactor)

    def trace(self, element: Remainder) -> Element:
        """The sum of the element's values over all roots."""
        return self.base.dot(self.coefficients(element), self._power_sums)

    @cached_property
    def _power_sums(self) -> list[Element]:
        """The traces of 1, t, t^2, ...: the expansion of P'/P at infinity."""
        base, size = self.base, self.dimension
        shifted = self.modulus.derivative() * base.polynomial([base.zero] * size + [base.one])
        return list(divmod(shifted, self.modulus)[0].coeffs())[::-1]
