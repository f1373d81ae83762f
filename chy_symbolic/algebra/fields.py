"""The fields that formulas run over.

An element behaves like a number. Its field adds what operators cannot say: constants, long sums,
and the matrix and polynomial types to use, which are FLINT's wherever FLINT has them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any

from flint import acb, acb_mat, fmpq, fmpq_mat, fmpq_poly, fmpz, nmod, nmod_mat, nmod_poly

from ..errors import ChyError, is_integer
from .dense import DenseMatrix, DensePolynomial

Element = Any
Rows = list[list[Element]]
Index = tuple[int, ...] | int | str
"""A subscript of a name: a word, a number, or text."""

LARGE_PRIME = 2**61 - 1


class Field:
    has_flint_matrices = False
    prime: int | None = None

    def __init__(self) -> None:
        self.zero = self(0)
        self.one = self(1)

    def __call__(self, value: int | fmpq) -> Element:
        raise NotImplementedError

    def is_zero(self, value: Element) -> bool:
        """Whether a division by `value` has to be refused."""
        return bool(value == self.zero)

    def sum(self, terms: Iterable[Element]) -> Element:
        return sum(terms, self.zero)

    def product(self, factors: Iterable[Element]) -> Element:
        return math.prod(factors, start=self.one)

    def dot(self, left: Iterable[Element], right: Iterable[Element]) -> Element:
        return self.sum(a * b for a, b in zip(left, right, strict=True))

    def named(self, value: Element, head: str, *indices: Index) -> Element:
        """Mark an intermediate result. Only the field of definitions keeps the name."""
        return value

    def matrix(self, rows: Rows) -> Any:
        return DenseMatrix(self, rows)

    def multiply(self, left: Rows, right: Rows) -> Rows:
        return list((self.matrix(left) * self.matrix(right)).tolist())

    def polynomial(self, coefficients: Sequence[Element]) -> Any:
        """A polynomial in one variable, from the constant term up."""
        return DensePolynomial(self, coefficients)

    def random(self, generator: Random) -> Element:
        return self(generator.choice((-1, 1)) * generator.randint(1, 99))


class Rationals(Field):
    has_flint_matrices = True

    def __call__(self, value: int | fmpq) -> fmpq:
        return fmpq(value)

    def __reduce__(self) -> str:
        return "RATIONALS"  # It is recognised by identity.

    def matrix(self, rows: Rows) -> fmpq_mat:
        return fmpq_mat(rows)

    def polynomial(self, coefficients: Sequence[Element]) -> fmpq_poly:
        return fmpq_poly(list(coefficients))


class PrimeField(Field):
    has_flint_matrices = True
    prime: int

    def __init__(self, prime: int = LARGE_PRIME) -> None:
        if not is_integer(prime) or not 2 < prime < 2**63:
            raise ChyError(f"the modulus must be an odd prime below 2**63, not {prime!r}")
        prime = int(prime)
        if not fmpz(prime).is_prime():
            raise ChyError(f"the modulus {prime} is composite, not a prime")
        self.prime = prime
        super().__init__()

    def __call__(self, value: int | fmpq) -> nmod:
        if value.denominator % self.prime == 0:
            raise ChyError(f"{value} has no value modulo {self.prime}; use another prime")
        return nmod(value.numerator, self.prime) / nmod(value.denominator, self.prime)

    def matrix(self, rows: Rows) -> nmod_mat:
        return nmod_mat(rows, self.prime)

    def polynomial(self, coefficients: Sequence[Element]) -> nmod_poly:
        return nmod_poly(list(coefficients), self.prime)

    def random(self, generator: Random) -> nmod:
        return nmod(generator.randrange(1, self.prime), self.prime)


class Balls(Field):
    """Complex balls, at the precision of the enclosing `working_precision` block."""

    has_flint_matrices = True

    def __call__(self, value: int | fmpq) -> acb:
        return acb(value)

    def __reduce__(self) -> str:
        return "BALLS"

    def is_zero(self, value: acb) -> bool:
        return value.contains(0)

    def matrix(self, rows: Rows) -> acb_mat:
        return acb_mat(rows)


RATIONALS = Rationals()
BALLS = Balls()
