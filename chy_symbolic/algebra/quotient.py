"""The algebra K[t]/(P) of a square-free P: one element holds a value at every root."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from operator import mul

from flint import fmpq

from ..budget import by_squaring
from .fields import Element, Field, Polynomial


class Polynomials(Field):
    """The ring K[t], for formulas that never divide."""

    def __init__(self, base: Field) -> None:
        self.base = base
        self.variable = base.polynomial([base.zero, base.one])
        super().__init__()

    def __call__(self, value: int | fmpq) -> Element:
        return self.constant(self.base(value))

    def constant(self, value: Element) -> Element:
        """Return an element of K as a polynomial."""
        return self.base.polynomial([value])


@dataclass(frozen=True, slots=True)
class Remainder:
    """A polynomial modulo P, which stands for its values at all the roots of P."""

    algebra: QuotientAlgebra
    polynomial: Polynomial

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
        if not power:
            return self.algebra.one
        return by_squaring(self if power > 0 else self.algebra.inverse(self), abs(power), mul)


class QuotientAlgebra(Field):
    """The polynomials over a base field, modulo a monic P.

    It is a field only if P is irreducible. Dividing by an element that vanishes at some root raises
    `ZeroDivisionError`, although `is_zero` holds only if it vanishes at all of them.
    """

    def __init__(self, base: Field, modulus: Polynomial) -> None:
        self.base, self.modulus = base, modulus
        self.dimension: int = modulus.degree()
        super().__init__()
        self.derivative = self.reduce(modulus.derivative())

    def __call__(self, value: int | fmpq) -> Remainder:
        return self.constant(self.base(value))

    def constant(self, value: Element) -> Remainder:
        """Return the element that has this value at every root."""
        return Remainder(self, self.base.polynomial([value]))

    def reduce(self, polynomial: Polynomial) -> Remainder:
        """Return a polynomial modulo P."""
        return Remainder(self, polynomial % self.modulus)

    def coefficients(self, element: Remainder) -> list[Element]:
        """Return the element's coefficients of 1, t, t^2, ..., one for each root."""
        found = list(element.polynomial.coeffs())
        return found + [self.base.zero] * (self.dimension - len(found))

    def inverse(self, element: Remainder) -> Remainder:
        """Return 1 over the element."""
        # Over the rationals x P' has far shorter coefficients than x, so Euclid runs on that.
        return self.derivative * self.euclid_inverse(element * self.derivative)

    def euclid_inverse(self, element: Remainder) -> Remainder:
        """Return 1 over the element, by Euclid's algorithm on it as it stands."""
        divisor, cofactor, _ = element.polynomial.xgcd(self.modulus)
        if divisor.degree() != 0:
            raise ZeroDivisionError("the element vanishes at a root")
        return Remainder(self, cofactor)

    def trace(self, element: Remainder) -> Element:
        """Return the sum of the element's values over all roots."""
        return self.base.dot(self.coefficients(element), self._power_sums)

    @cached_property
    def _power_sums(self) -> list[Element]:
        """The traces of 1, t, t^2, ...: the expansion of P'/P at infinity."""
        base, size = self.base, self.dimension
        shifted = self.modulus.derivative() * base.polynomial([base.zero] * size + [base.one])
        return list(divmod(shifted, self.modulus)[0].coeffs())[::-1]
