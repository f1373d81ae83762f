"""Small matrices and polynomials over the fields that FLINT lacks.

The methods are named as in FLINT, so that one algorithm serves both kinds.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, TypeVar

_Entry = TypeVar("_Entry")


class DenseMatrix:
    """A matrix over any `Field` that has the operators, as a list of rows."""

    def __init__(self, field: Any, rows: Sequence[Sequence[Any]]) -> None:
        self.field = field
        self.rows = [list(row) for row in rows]

    def tolist(self) -> list[list[Any]]:
        """Return the rows."""
        return self.rows

    def entries(self) -> list[Any]:
        """Return all entries, row by row."""
        return [entry for row in self.rows for entry in row]

    def transpose(self) -> DenseMatrix:
        """Return the transposed matrix."""
        return DenseMatrix(self.field, list(zip(*self.rows, strict=True)))

    def __mul__(self, other: DenseMatrix) -> DenseMatrix:
        dot, is_zero = self.field.dot, self.field.is_zero
        columns = other.transpose().rows
        product = []
        for row in self.rows:
            support = [k for k, entry in enumerate(row) if not is_zero(entry)]
            entries = [row[k] for k in support]
            product.append([dot(entries, [column[k] for k in support]) for column in columns])
        return DenseMatrix(self.field, product)

    def det(self) -> Any:
        """Return the determinant."""
        _, pivots, scale = self.eliminate(upwards=False)
        return scale if len(pivots) == len(self.rows) else self.field.zero

    def rref(self) -> tuple[DenseMatrix, int]:
        """Return the reduced row echelon form and the rank."""
        rows, pivots, _ = self.eliminate(upwards=True)
        return DenseMatrix(self.field, rows), len(pivots)

    def rank(self) -> int:
        """Return the rank."""
        return len(self.eliminate(upwards=False)[1])

    def solve(self, right: DenseMatrix) -> DenseMatrix:
        """Return X with self X = right, or raise `ZeroDivisionError` if this is singular."""
        size = len(self.rows)
        joined = [a + b for a, b in zip(self.rows, right.rows, strict=True)]
        rows, pivots, _ = DenseMatrix(self.field, joined).eliminate(upwards=True)
        if pivots != list(range(size)):
            raise ZeroDivisionError("singular matrix")
        return DenseMatrix(self.field, [row[size:] for row in rows])

    def inv(self) -> DenseMatrix:
        """Return the inverse, or raise `ZeroDivisionError` if there is none."""
        return self.solve(DenseMatrix(self.field, identity(self.field, len(self.rows))))

    def eliminate(self, upwards: bool) -> tuple[list[list[Any]], list[int], Any]:
        """Return the echelon form, its pivot columns, and the factor taken out of the
        determinant."""
        is_zero = self.field.is_zero
        rows, scale = list(self.rows), self.field.one
        pivots: list[int] = []
        for column in range(len(rows[0])):
            top = len(pivots)
            candidates = [i for i in range(top, len(rows)) if not is_zero(rows[i][column])]
            if not candidates:
                continue
            # The sparsest row causes the least growth.
            chosen = max(candidates, key=lambda i: sum(map(is_zero, rows[i])))
            rows[top], rows[chosen] = rows[chosen], rows[top]
            pivot = rows[top][column]
            scale = scale * (pivot if chosen == top else -pivot)
            rows[top] = [entry / pivot for entry in rows[top]]
            for i in range(0 if upwards else top, len(rows)):
                factor = rows[i][column]
                if i != top and not is_zero(factor):
                    rows[i] = [a - factor * b for a, b in zip(rows[i], rows[top], strict=True)]
            pivots.append(column)
        return rows, pivots, scale


def identity(field: Any, size: int) -> list[list[Any]]:
    """Return the rows of the unit matrix."""
    return [[field.one if i == j else field.zero for j in range(size)] for i in range(size)]


def rows_of(entries: list[_Entry], width: int) -> list[list[_Entry]]:
    """Return the rows of a matrix whose entries are listed row by row."""
    return [entries[k : k + width] for k in range(0, len(entries), width)]


def transposed(rows: Sequence[Sequence[_Entry]]) -> list[list[_Entry]]:
    """Return the columns of a list of rows."""
    return [list(column) for column in zip(*rows, strict=True)]


class DensePolynomial:
    """A polynomial in one variable over any `Field`, as its coefficients from the constant up."""

    def __init__(self, field: Any, coefficients: Sequence[Any]) -> None:
        self.field = field
        self._coefficients = list(coefficients)
        while self._coefficients and field.is_zero(self._coefficients[-1]):
            self._coefficients.pop()

    def coeffs(self) -> list[Any]:
        """Return the coefficients, from the constant term to the last that is not zero."""
        return list(self._coefficients)

    def degree(self) -> int:
        """Return the degree, which is -1 for zero."""
        return len(self._coefficients) - 1

    def derivative(self) -> DensePolynomial:
        """Return the derivative."""
        return self._like([self.field(k) * c for k, c in enumerate(self._coefficients)][1:])

    def _like(self, coefficients: Sequence[Any]) -> DensePolynomial:
        return DensePolynomial(self.field, coefficients)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DensePolynomial) and self._coefficients == other._coefficients

    def __getitem__(self, power: int) -> Any:
        return self._coefficients[power] if power <= self.degree() else self.field.zero

    def is_zero(self) -> bool:
        """Return whether every coefficient is zero."""
        return not self._coefficients

    def truncate(self, size: int) -> DensePolynomial:
        """Return the terms of a degree below `size`."""
        return self._like(self._coefficients[:size])

    def left_shift(self, places: int) -> DensePolynomial:
        """Return the product with that power of the variable."""
        return self._like([self.field.zero] * places + self._coefficients)

    def right_shift(self, places: int) -> DensePolynomial:
        """Return the quotient by that power of the variable, without the remainder."""
        return self._like(self._coefficients[places:])

    def mul_low(self, other: DensePolynomial, size: int) -> DensePolynomial:
        """Return the terms of the product whose degree is below `size`."""
        terms: list[list[Any]] = [[] for _ in range(min(size, self.degree() + other.degree() + 1))]
        for i, a in enumerate(self._coefficients[:size]):
            for j, b in enumerate(other._coefficients[: size - i]):
                terms[i + j].append(a * b)
        return self._like([self.field.sum(products) for products in terms])

    def __neg__(self) -> DensePolynomial:
        return self._like([-c for c in self._coefficients])

    def __add__(self, other: DensePolynomial) -> DensePolynomial:
        pairs = zip_longest(self._coefficients, other._coefficients, fillvalue=self.field.zero)
        return self._like([a + b for a, b in pairs])

    def __sub__(self, other: DensePolynomial) -> DensePolynomial:
        return self + -other

    def __mul__(self, other: DensePolynomial) -> DensePolynomial:
        return self.mul_low(other, self.degree() + other.degree() + 1)

    def __divmod__(self, other: DensePolynomial) -> tuple[DensePolynomial, DensePolynomial]:
        *lower, leading = other._coefficients
        remainder, quotient = self.coeffs(), []
        while len(remainder) > len(lower):
            quotient.append(remainder.pop() / leading)
            for k, c in enumerate(lower, len(remainder) - len(lower)):
                remainder[k] = remainder[k] - quotient[-1] * c
        return self._like(quotient[::-1]), self._like(remainder)

    def __mod__(self, other: DensePolynomial) -> DensePolynomial:
        return divmod(self, other)[1]

    def xgcd(self, other: DensePolynomial) -> tuple[DensePolynomial, ...]:
        """Return the monic g = gcd(self, other), and u, v with g = u self + v other."""
        zero, one = self._like([]), self._like([self.field.one])
        previous, current = [self, one, zero], [other, zero, one]
        while current[0] != zero:
            quotient = divmod(previous[0], current[0])[0]
            following = [a - quotient * b for a, b in zip(previous, current, strict=True)]
            previous, current = current, following
        scale = self._like([self.field.one / previous[0].coeffs()[-1]])
        return tuple(scale * part for part in previous)

    def gcd(self, other: DensePolynomial) -> DensePolynomial:
        """Return the monic greatest common divisor."""
        return self.xgcd(other)[0]
