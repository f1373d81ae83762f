"""The denominator that is pulled out of a matrix."""

from collections import Counter
from collections.abc import Sequence
from functools import reduce

from flint import fmpz

from ...expressions.expression import Expression, Term, add, as_expression, multiply, number
from ...expressions.variables import Role, Variable

# With more divisors than this, most entries would grow by those that they lack.
_MOST_DIVISORS = 4
# Nor may the common integer have more than this many times the digits of the longest one.
_GROWTH_OF_DIGITS = 2
_KINEMATIC = (Role.UNIT, Role.INVARIANT, Role.PRODUCT)


def over_common_denominator(entries: Sequence[Expression]) -> tuple[Expression, list[Expression]]:
    """Return a denominator, which may be 1, and each entry times it.

    It is the least common one of all terms if that is short, and else what most entries share.
    """
    entries = [add(map(_multiplied_out, x.terms)) for x in entries]
    terms = [term for entry in entries for term in entry.terms]
    bases = set(_orders(terms))
    if len(bases) > _MOST_DIVISORS:
        bases = _shared_divisors(entries)
    longest = max((c.q.bit_length() for c, _ in terms), default=1)
    has_integer = _common_integer(terms).bit_length() <= _GROWTH_OF_DIGITS * longest

    def denominator_of(terms: Sequence[Term]) -> Expression:
        powers = (as_expression(x) ** k for x, k in _orders(terms).items() if x in bases)
        return multiply([number(_common_integer(terms) if has_integer else 1), *powers])

    def numerator(entry: Expression) -> Expression:
        own = denominator_of(entry.terms)
        total = add(_tidy(Expression((x,)) * own) for x in entry.terms)
        return _tidy(total * (common / own))

    common = denominator_of(terms)
    return _tidy(common), list(map(numerator, entries))


def _orders(terms: Sequence[Term]) -> dict[Variable | Expression, int]:
    """Return the highest power with which each divisor divides a term."""
    orders: dict[Variable | Expression, int] = {}
    for _, powers in terms:
        for base, exponent in powers:
            if -exponent > orders.get(base, 0):
                orders[base] = -exponent
    return orders


def _multiplied_out(term: Term) -> Expression:
    """Multiply out a term whose only bracket is a sum of fractions, so that divisors can cancel."""
    brackets = [(x, k) for x, k in term[1] if k > 0 and not isinstance(x, str)]
    if len(brackets) != 1 or brackets[0][1] != 1 or not brackets[0][0].divisors():
        return Expression((term,))
    inner = brackets[0][0]
    rest = Expression((term,)) / inner
    return add(_multiplied_out(x) for y in inner.terms for x in (Expression((y,)) * rest).terms)


def _tidy(product: Expression) -> Expression:
    """Return the product with its invariants and products of momenta before its brackets."""

    def is_late(power: tuple[Variable | Expression, int]) -> bool:
        base, exponent = power
        return exponent < 0 or not isinstance(base, str) or base.role not in _KINEMATIC

    return Expression(tuple((c, tuple(sorted(x, key=is_late))) for c, x in product.terms))


def _shared_divisors(entries: Sequence[Expression]) -> set[Variable | Expression]:
    """Return the divisors of more than half the entries that are not zero."""
    divisors = [_orders(entry.terms) for entry in entries if entry.terms]
    uses = Counter(base for bases in divisors for base in bases)
    return {base for base, count in uses.items() if 2 * count > len(divisors)}


def _common_integer(terms: Sequence[Term]) -> fmpz:
    return reduce(fmpz.lcm, {coefficient.q for coefficient, _ in terms}, fmpz(1))
