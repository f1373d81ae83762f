"""From an integrand's formulas to its pieces.

A product stays a product. A sum whose terms have the same weights is multiplied out in the
differences z_i - z_j. Whatever hides its weight or its poles is first reduced as one fraction.
"""

from collections.abc import Iterable, Iterator
from functools import cache, reduce
from itertools import islice, repeat
from operator import add

from flint import fmpq, fmpq_mpoly

from ...algebra.rational_functions import Irreducible
from ...budget import Budget
from ...errors import ChyError, SizeLimitError, excerpt
from ...expressions.expression import Expression, as_expression, multiply, number
from ...expressions.printing import plain
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Change, Formulas
from ...kinematics.notation import expand_polynomial
from ...limits import MOST_TERMS
from ...operations.rational.reducer import reducer_for
from .constants import moving_names
from .pieces import (
    BeyondTrees,
    Differences,
    Exponents,
    Piece,
    PolynomialPiece,
    finite_pairs,
    high_pole,
)
from .ring import TOO_LONG, Ring

Base = Variable | Expression
Terms = dict[Exponents, fmpq_mpoly]
Weights = tuple[int, ...]

# A higher power of a function of the punctures has a pole far beyond the reach of the series.
_HIGHEST_POWER = 1000
# A message has room for fewer terms of a divisor than these.
_TERMS_QUOTED = 20


class ForeignPole(ChyError):
    """The integrand has a pole where no two punctures meet."""


class _NotOfDifferences(Exception):
    """The expression is no sum of products of differences with the same weights."""


def as_one_product(formulas: Formulas) -> Formulas:
    """Return the same function as one product, in which each factor is a polynomial or a sum of
    products of differences.

    Raise `ForeignPole` if it has a pole where no two punctures meet.
    """
    degrees, kept, others = _Degrees(formulas), [], []
    for base, power in top_factors(formulas):
        factor = as_expression(base) ** power
        try:
            degrees.of(factor)
            kept.append(factor)
        except _NotOfDifferences:
            others.append(factor)
    if others:
        try:
            (reduced,) = reducer_for(formulas, [multiply(others)]).results()
        except SizeLimitError:
            raise BeyondTrees(TOO_LONG) from None
        kept.append(number(reduced.coefficient))
        for irreducible, power in reduced.factors.items():
            if power < 0:
                _require_no_foreign_pole(irreducible)
            kept.append(expand_polynomial(irreducible.polynomial, irreducible.names) ** power)
    total = multiply(kept)
    return formulas.changed(Change.SETTLED, [(formulas.results[0][0], total)])


def _require_no_foreign_pole(divisor: Irreducible) -> None:
    polynomial = divisor.polynomial
    degrees = zip(divisor.names, polynomial.degrees(), strict=True)
    if not any(k and name.role is Role.PUNCTURE for name, k in degrees):
        return
    first_terms = polynomial.context().from_dict(dict(islice(polynomial.terms(), _TERMS_QUOTED)))
    written = expand_polynomial(first_terms, divisor.names)
    if not as_difference(written):
        raise ForeignPole(
            f"the integrand has a pole where {excerpt(plain(written))} vanishes, and a "
            "closed form needs all poles at z_i = z_j; give a point (--at POINT)"
        )


def top_factors(formulas: Formulas) -> Iterator[tuple[Base, int]]:
    """Yield each factor of the result with its power, looking into the definitions that are
    products."""
    chain, moving = dict(formulas.definitions), moving_names(formulas)

    def factors(expression: Expression, outer: int) -> Iterator[tuple[Base, int]]:
        coefficient, powers = expression.as_term()
        yield number(coefficient), outer
        for base, power in powers:
            if isinstance(base, str) and base in moving and base in chain:
                yield from factors(chain[base], outer * power)
            else:
                yield base, outer * power

    return factors(formulas.results[0][1], 1)


def pieces_of(ring: Ring, formulas: Formulas) -> list[Piece] | None:
    """Return the pieces of what `as_one_product` gives, once its constants are polynomials. Return
    None if it is zero."""
    n, degrees, expand = ring.points, _Degrees(formulas), _Expansion(ring, formulas)
    single, pieces = expand.one, list[Piece]()
    for base, power in top_factors(formulas):
        factor = as_expression(base)
        try:
            degrees.of(factor)
        except _NotOfDifferences:
            if (polynomial := ring.evaluated(factor)).is_zero():
                return None
            pieces += _repeated(PolynomialPiece(ring, polynomial), power)
            continue
        if not (terms := expand.terms(factor)):
            return None
        if len(terms) == 1:
            single = expand.times(single, expand.power(base, power))
        else:
            pieces += _repeated(Differences(n, terms), power)
    return [Differences(n, single), *pieces] if single else None


def _repeated(piece: Piece, power: int) -> list[Piece]:
    if power > _HIGHEST_POWER:
        raise high_pole()
    return [piece] * power


def as_difference(expression: Expression) -> tuple[fmpq, int, int] | None:
    """Return (c, i, j) if the expression is c (z_i - z_j) with i < j, and else None."""
    if len(expression.terms) != 2:
        return None
    ends = []
    for coefficient, powers in expression.terms:
        name = powers[0][0] if len(powers) == 1 and powers[0][1] == 1 else None
        if not isinstance(name, str) or name.role is not Role.PUNCTURE:
            return None
        ends.append((name.letters[0], coefficient))
    (i, a), (j, b) = sorted(ends)
    return (a, i, j) if a == -b else None


class _Degrees:
    """The degree in each puncture of a sum of products of differences. `of` raises
    `_NotOfDifferences` for anything else."""

    def __init__(self, formulas: Formulas) -> None:
        self._points, self._chain = formulas.points, dict(formulas.definitions)
        self._moving = moving_names(formulas)
        self.of = cache(self._of)

    def moves(self, expression: Expression) -> bool:
        """Return whether the expression depends on a puncture."""
        return any(x in self._moving or x.role is Role.PUNCTURE for x in expression.names())

    def _of(self, expression: Expression) -> Weights:
        if found := as_difference(expression):
            return tuple(int(k in found[1:]) for k in range(1, self._points + 1))
        weights = {self._of_product(powers) for _, powers in expression.terms}
        if len(weights) > 1:
            raise _NotOfDifferences
        return weights.pop() if weights else (0,) * self._points

    def _of_product(self, powers: Iterable[tuple[Base, int]]) -> Weights:
        total = (0,) * self._points
        for base, power in powers:
            if not self.moves(as_expression(base)):
                continue
            inner = self._chain.get(base) if isinstance(base, str) else base
            if inner is None or (power < 0 and not self._is_product(inner)):
                raise _NotOfDifferences
            total = tuple(a + power * b for a, b in zip(total, self.of(inner), strict=True))
        return total

    def _is_product(self, expression: Expression) -> bool:
        """Return whether it is a number times differences, so that it can be inverted as it
        stands."""
        if as_difference(expression):
            return True
        inner = (
            self._chain.get(x) if isinstance(x, str) else x for x, _ in expression.as_term()[1]
        )
        return len(expression.terms) == 1 and all(x and self._is_product(x) for x in inner)


class _Expansion:
    """Expressions multiplied out in the differences z_i - z_j, with polynomials as coefficients."""

    def __init__(self, ring: Ring, formulas: Formulas) -> None:
        self._ring, self._pairs = ring, finite_pairs(ring.points)
        moving = moving_names(formulas)
        self._chain = {name: x for name, x in formulas.definitions if name in moving}
        self._constant = (0,) * len(self._pairs)
        self.one: Terms = {self._constant: ring.one}
        self.terms, self.power = cache(self._terms), cache(self._power)
        self._budget = Budget(TOO_LONG, most_work=MOST_TERMS)

    def times(self, left: Terms, right: Terms) -> Terms:
        self._budget.spend(len(left) * len(right))
        return _collected(
            (tuple(map(add, a, b)), self._ring.times(x, y))
            for a, x in left.items()
            for b, y in right.items()
        )

    def _terms(self, expression: Expression) -> Terms:
        if found := as_difference(expression):
            sign = -1 if found[2] == self._ring.points else 1  # z_i - z_n counts as -1.
            return {tuple(int(x == found[1:]) for x in self._pairs): self._ring(sign * found[0])}
        products = []
        for coefficient, powers in expression.terms:
            factors = sorted((self.power(*x) for x in powers), key=len)
            products.append(reduce(self.times, factors, {self._constant: self._ring(coefficient)}))
        return _collected(term for product in products for term in product.items())

    def _power(self, base: Base, power: int) -> Terms:
        if isinstance(base, str) and base not in self._chain:
            terms = _collected([(self._constant, self._ring.value(base))])
        else:
            terms = self.terms(self._chain[base] if isinstance(base, str) else base)
        if power == 1 or not terms:
            return terms
        if len(terms) > 1:
            self._budget.require_steps_of_power(list(terms), power)
            return reduce(self.times, repeat(terms, power))
        ((monomial, coefficient),) = terms.items()
        if any(monomial) and abs(power) > _HIGHEST_POWER:
            raise high_pole()
        coefficient = self._ring.power(coefficient if power > 0 else 1 / coefficient, abs(power))
        return {tuple(k * power for k in monomial): coefficient}


def _collected(terms: Iterable[tuple[Exponents, fmpq_mpoly]]) -> Terms:
    total: Terms = {}
    for monomial, coefficient in terms:
        total[monomial] = total[monomial] + coefficient if monomial in total else coefficient
    return {monomial: x for monomial, x in total.items() if not x.is_zero()}
