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
Polynomial = Any
"""In one variable: a type of FLINT's, or `DensePolynomial`, which share no class."""
Index = tuple[int, ...] | int | str
"""A subscript of a name: a word, a number, or text."""

LARGE_PRIME = 2**61 - 1
"""The default modulus. It fits a machine word, and a chance zero modulo it is never met."""
# Short numbers keep exact arithmetic at a random point quick.
_LARGEST_RANDOM_INTEGER = 99


class Field:
    """The numbers that a formula is computed in, and the contract that such a formula keeps.

    A formula that is written over any field, as `Expression.evaluate` is, may use only

    - `field(k)` for an int or fmpq, and `zero` and `one`;
    - `sum`, `product`, `is_zero` and `named`;
    - `x ** k` for an int k. For k < 0 it asks `is_zero` first.

    Every field but `LaurentSeries`, `Ratios` and `SparsePolynomials` also has the operators: `+`,
    `-`, `*` and `/` between two of its elements, and `-x`. A formula that uses them may call `dot`
    too. F, S and the inverses are of this kind. So is elimination in `matrix` and `polynomial`,
    which also needs `is_zero` to miss no zero; over unexpanded expressions it may miss one.

    No formula may mix an element with a Python number, order two elements, or test one by `==` or
    `bool`: balls and unreduced ratios have no such test. Elements are never changed in place.

    Some subclasses are only rings, and say in their docstring where they refuse to divide.
    tests/algebra/test_fields.py checks the laws, and tests/bcj/test_over_fields.py the formulas.
    """

    has_flint_matrices = False
    """Whether `matrix` gives FLINT's type, which has more methods than `DenseMatrix`."""
    prime: int | None = None
    """The modulus, if the elements are values modulo a prime."""

    def __init__(self) -> None:
        self.zero = self(0)
        self.one = self(1)

    def __call__(self, value: int | fmpq) -> Element:
        """Return a rational number as an element."""
        raise NotImplementedError

    def is_zero(self, value: Element) -> bool:
        """Return whether a division by `value` has to be refused."""
        return bool(value == self.zero)

    def sum(self, terms: Iterable[Element]) -> Element:
        """Return the sum of any number of terms, often much faster than `+` would."""
        return sum(terms, self.zero)

    def product(self, factors: Iterable[Element]) -> Element:
        """Return the product of any number of factors."""
        return math.prod(factors, start=self.one)

    def dot(self, left: Iterable[Element], right: Iterable[Element]) -> Element:
        """Return the sum of the products of two equally long lists, place by place."""
        return self.sum(a * b for a, b in zip(left, right, strict=True))

    def named(self, value: Element, head: str, *indices: Index) -> Element:
        """Mark an intermediate result. Only the field of definitions keeps the name."""
        return value

    def matrix(self, rows: Rows) -> Any:
        """Return the matrix with these rows, whose methods are named as in FLINT."""
        return DenseMatrix(self, rows)

    def multiply(self, left: Rows, right: Rows) -> Rows:
        """Return the rows of the product of two matrices."""
        return list((self.matrix(left) * self.matrix(right)).tolist())

    def polynomial(self, coefficients: Sequence[Element]) -> Polynomial:
        """Return the polynomial in one variable with these coefficients, lowest first."""
        return DensePolynomial(self, coefficients)

    def random(self, generator: Random) -> Element:
        """Draw an element that is not zero."""
        return self(generator.choice((-1, 1)) * generator.randint(1, _LARGEST_RANDOM_INTEGER))


class Rationals(Field):
    """The rational numbers, as FLINT's fmpq. The one instance is `RATIONALS`."""

    has_flint_matrices = True

    def __call__(self, value: int | fmpq) -> fmpq:
        return fmpq(value)

    def __reduce__(self) -> str:
        return "RATIONALS"  # It is recognised by identity.

    def matrix(self, rows: Rows) -> fmpq_mat:
        """Return FLINT's rational matrix with these rows."""
        return fmpq_mat(rows)

    def polynomial(self, coefficients: Sequence[Element]) -> fmpq_poly:
        """Return FLINT's rational polynomial with these coefficients, lowest first."""
        return fmpq_poly(list(coefficients))


class PrimeField(Field):
    """The integers modulo an odd prime, as FLINT's nmod.

    A fraction whose denominator the prime divides is refused with a `ChyError`.
    """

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
        if value.denominator == 1:
            return nmod(value.numerator, self.prime)
        if value.denominator % self.prime == 0:
            raise ChyError(f"{value} has no value modulo {self.prime}; use another prime")
        return nmod(value.numerator, self.prime) / nmod(value.denominator, self.prime)

    def matrix(self, rows: Rows) -> nmod_mat:
        """Return FLINT's modular matrix with these rows."""
        return nmod_mat(rows, self.prime)

    def polynomial(self, coefficients: Sequence[Element]) -> nmod_poly:
        """Return FLINT's modular polynomial with these coefficients, lowest first."""
        return nmod_poly(list(coefficients), self.prime)

    def random(self, generator: Random) -> nmod:
        """Draw uniformly from the elements that are not zero."""
        return nmod(generator.randrange(1, self.prime), self.prime)


class Balls(Field):
    """Complex balls, at the precision of the enclosing `working_precision` block."""

    has_flint_matrices = True

    def __call__(self, value: int | fmpq) -> acb:
        return acb(value)

    def __reduce__(self) -> str:
        return "BALLS"

    def is_zero(self, value: acb) -> bool:
        """Return whether the ball holds zero."""
        return value.contains(0)

    def matrix(self, rows: Rows) -> acb_mat:
        """Return FLINT's matrix of balls with these rows."""
        return acb_mat(rows)


RATIONALS = Rationals()
BALLS = Balls()
