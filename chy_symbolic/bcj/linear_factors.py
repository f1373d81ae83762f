"""The linear factors of a diagonal block's determinant and pivots, read off a line.

Eliminating the 12 x 12 block of n = 8 in all its variables takes many seconds. On a line
s = a + t b the same work is instant, and a linear factor l shows as l(a) + t l(b), from which b, a
list of powers of a base, gives l's coefficients as digits. The tests prove each factorisation
that is used (n <= 8) equal to the one in all the variables.
"""

from functools import cache
from random import Random

from flint import fmpq

from ..algebra.fields import Rows
from ..algebra.rational_functions import (
    Irreducible,
    RationalFunction,
    RationalFunctions,
)
from ..kinematics.invariants import Invariants, independent_pairs, symbolic_invariants
from ..words.word import Letters
from .blocks import Block
from .product_formula import product_determinant
from .relations import bcj_matrix

# The digits run from -8 to 7, which is ample for the coefficients of a linear factor.
_BASE = 16
# Of l(a) and l(b). For a random a, a larger one is met once in about so many factors.
_LARGEST_COMMON_DIVISOR = 10_000

Pivot = tuple[Letters, Letters, RationalFunction]


class _Line:
    """The invariants on the line s = a + t b, as rational functions of t."""

    def __init__(self, points: int) -> None:
        generator = Random(points)
        self.symbolic = symbolic_invariants(points)
        self.origin = [generator.getrandbits(64) for _ in independent_pairs(points)]
        self.field = RationalFunctions(["t"])
        (t,) = self.field.ring.gens()
        values = (self.field.from_polynomial(a + t * _BASE**k) for k, a in enumerate(self.origin))
        self.s = Invariants(points, self.field, values)
        self.linear_form = cache(self._linear_form)

    def lift(self, value: RationalFunction) -> RationalFunction | None:
        """Return the product of linear forms that takes this value on the line, if there is one."""
        field = self.symbolic.field
        lifted = field(value.coefficient)
        for factor, exponent in value.factors.items():
            if (form := self.linear_form(factor)) is None:
                return None
            lifted = lifted * form**exponent
        return lifted

    def _linear_form(self, factor: Irreducible) -> RationalFunction | None:
        if factor.polynomial.total_degree() > 1:
            return None
        slope, offset = (int(c.p) for c in factor.polynomial.coeffs())
        field = self.symbolic.field
        # Factoring took out the common divisor of l(a) and l(b).
        for divisor in range(1, _LARGEST_COMMON_DIVISOR):
            rest, digits = slope * divisor, []
            for _ in self.origin:
                rest, digit = divmod(rest + _BASE // 2, _BASE)
                digits.append(digit - _BASE // 2)
            at_origin = sum(digit * a for digit, a in zip(digits, self.origin, strict=True))
            if not rest and at_origin == offset * divisor:
                scaled = [field(fmpq(digit, divisor)) for digit in digits]
                return field.dot(scaled, self.symbolic.independent)
        return None

    def restrict(self, block: Block) -> Rows:
        """Return the block's matrix on the line."""
        return bcj_matrix(self.s, block.rows, block.columns)


_line = cache(_Line)


def linear_determinant(block: Block) -> RationalFunction | None:
    """Return the block's determinant if it is a product of linear forms, and else None."""
    if block.pairs == 3:
        return product_determinant(block, symbolic_invariants(len(block.rows[0])))
    line = _line(len(block.rows[0]))
    return line.lift(line.field.matrix(line.restrict(block)).det())


def linear_pivots(block: Block) -> list[Pivot]:
    """Return the row, column and value of each pivot, in an order of elimination.

    The pivots have only the factors of the determinant and of F's denominators, so that the inverse
    shows no false pole.
    """
    line = _line(len(block.rows[0]))
    matrix = line.restrict(block)
    true_poles = set(line.field.matrix(matrix).det().factors)
    true_poles |= {f for row in matrix for entry in row for f, k in entry.factors.items() if k < 0}
    rows = {
        w: dict(zip(block.columns, row, strict=True))
        for w, row in zip(block.rows, matrix, strict=True)
    }
    pivots: list[Pivot] = []
    while rows:
        word, column = next(
            (word, column)
            for word, row in rows.items()
            for column, entry in row.items()
            if entry.coefficient and true_poles.issuperset(entry.factors)
        )
        top = rows.pop(word)
        pivot = top.pop(column)
        for row in rows.values():
            ratio = row.pop(column) / pivot
            row.update({u: row[u] - ratio * top[u] for u in top})
        lifted = line.lift(pivot)
        assert lifted is not None
        pivots.append((word, column, lifted))
    return pivots
