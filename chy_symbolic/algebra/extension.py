"""Finite fields with p^k elements, on FLINT's.

A user's prime may be so small that a function vanishes at a random point by chance. In a large
extension that is as rare as modulo a large prime, and one of even degree holds a root of -1.
"""

from __future__ import annotations

from collections.abc import Sequence
from random import Random

from flint import fmpq, fmpz_poly, fq_default, fq_default_ctx, fq_default_poly, fq_default_poly_ctx

from .fields import Element, Field, PrimeField


class ExtensionField(Field):
    """This is the field with `prime ** degree` elements."""

    prime: int

    def __init__(self, prime: int, degree: int) -> None:
        self.prime, self._degree, self._base = prime, degree, PrimeField(prime)
        self._elements = fq_default_ctx(prime, degree)
        self._polynomials = fq_default_poly_ctx(self._elements)
        super().__init__()

    def __call__(self, value: int | fmpq) -> fq_default:
        return self._elements(int(self._base(value)))

    def polynomial(self, coefficients: Sequence[Element]) -> fq_default_poly:
        """Return the polynomial with those coefficients, from the constant term up."""
        return self._polynomials(list(coefficients))  # type: ignore[arg-type]

    def random(self, generator: Random) -> fq_default:
        """Draw any element, each with the same chance."""
        digits = [generator.randrange(self.prime) for _ in range(self._degree)]
        return self._elements(fmpz_poly(digits))
