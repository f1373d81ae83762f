"""Polynomials in the symbols that a sum at a point leaves, multiplied out within a budget."""

from collections.abc import Iterable
from itertools import accumulate, repeat
from math import comb

from flint import fmpq

from ...algebra.fields import Element, Field
from ...algebra.gaussian import Gaussian
from ...algebra.quotient import Remainder
from ...algebra.rational_functions import RationalFunction
from ...algebra.sparse import Monomial, Sparse, SparsePolynomials
from ...budget import Budget, by_squaring
from ...expressions.variables import IMAGINARY_UNIT, Variable
from ...limits import MOST_TERMS_IN_ALL
from .ring import TOO_LONG

# Python takes as long over one product of terms as FLINT does over numbers of so many bits.
_BITS_IN_A_PRODUCT = 20_000
# Each product of fractions takes a gcd, which for longer numbers takes seconds.
_MOST_BITS = 20_000_000
# In a symbolic trace each sum on the way is factored, which from this degree takes many seconds.
_HIGHEST_DEGREE = 40


class Expanding(SparsePolynomials):
    """Polynomials in names, in which powers are multiplied out and i^2 = -1.

    The coefficients are numbers, or functions on the solutions.
    """

    def __init__(self, base: Field) -> None:
        self._budget = Budget(TOO_LONG, most_work=MOST_TERMS_IN_ALL)
        super().__init__(base)

    def constant(self, value: Element) -> Sparse:
        """Return the polynomial that is just this coefficient."""
        return self.collect([((), value)])

    def variable(self, name: Variable) -> Sparse:
        """Return the polynomial that is just this name."""
        return self.collect([(((name, 1),), self.base.one)])

    def times(self, left: Sparse, right: Sparse) -> Sparse:
        """Return the product."""
        bits = 0 if self.base.prime else _typical_bits(left) + _typical_bits(right)
        self._budget.require(bits <= _MOST_BITS)
        self._budget.spend(len(left.terms) * len(right.terms) * (1 + bits // _BITS_IN_A_PRODUCT))
        return self.collect(_with_one_unit(*x) for x in super().times(left, right).terms.items())

    def power(self, base: Sparse, power: int) -> Sparse:
        """Return the power. Only a single term has negative ones."""
        if power < 0:
            if not base.terms:
                raise ZeroDivisionError
            base, power = super().power(base, -1) * self.one, -power
        if power > 1:
            self._budget.require(power * _degree(base) <= _HIGHEST_DEGREE)
        names = sorted({name for monomial in base.terms for name, _ in monomial} - {IMAGINARY_UNIT})
        exponents = {tuple(dict(monomial).get(x, 0) for x in names) for monomial in base.terms}
        if len(exponents) < 2:
            return by_squaring(base, power, self.times)
        self._budget.require_steps_of_power(list(exponents), power)
        return self._by_binomials(base, power)

    def require_product(self, factors: Iterable[Sparse]) -> None:
        """Refuse a product of too many functions on the solutions. Degrees may cancel in a product,
        so the bound is wider than for a power."""
        for degree in accumulate(map(_degree, factors)):
            self._budget.require(degree <= 2 * _HIGHEST_DEGREE)

    def _by_binomials(self, base: Sparse, power: int) -> Sparse:
        """Return (first term + rest)^power, which needs no product of two long polynomials."""
        first, *others = base.terms.items()
        lead, rest = self.collect([first]), self.collect(others)
        of_lead = list(accumulate(repeat(lead, power), self.times, initial=self.one))
        of_rest = accumulate(repeat(rest, power), self.times, initial=self.one)
        return self.sum(
            self(comb(power, k)) * of_lead[power - k] * x for k, x in enumerate(of_rest)
        )


def _with_one_unit(monomial: Monomial, value: Element) -> tuple[Monomial, Element]:
    pairs, odd = divmod(dict(monomial).get(IMAGINARY_UNIT, 0), 2)
    if pairs:
        monomial = tuple((x, odd if x == IMAGINARY_UNIT else k) for x, k in monomial)
    return tuple(x for x in monomial if x[1]), -value if pairs % 2 else value


def _typical_bits(polynomial: Sparse) -> int:
    return _bits(next(iter(polynomial.terms.values()), None))


def _bits(value: Element) -> int:
    """Return about how many bits the exact numbers in a coefficient have together."""
    if isinstance(value, Remainder):
        degree = value.polynomial.degree()
        return (degree + 1) * _bits(value.polynomial[degree]) if degree >= 0 else 0
    if isinstance(value, Gaussian):
        return value.real.height_bits() + value.imag.height_bits()
    if isinstance(value, RationalFunction):
        return value.coefficient.height_bits()
    return value.height_bits() if isinstance(value, fmpq) else 0


def _degree(polynomial: Sparse) -> int:
    """Return the highest degree in symbolic invariants of a coefficient that varies from one
    solution to another. Any other coefficient stays factored in a power, and counts as 0."""
    degrees = [
        max(sum(k * int(f.polynomial.total_degree()) for f, k in x.factors.items() if k > 0), 1)
        for value in polynomial.terms.values()
        if isinstance(value, Remainder) and value.polynomial.degree() > 0
        for x in value.polynomial.coeffs()
        if isinstance(x, RationalFunction)
    ]
    return max(degrees, default=0)
