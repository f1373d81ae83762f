"""The denominator that is pulled out of a matrix."""

from collections import Counter
from collections.abc import Sequence
from functools import reduce

from flint import fmpq, fmpz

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
    entries = [add(map(_opened, x.terms)) for x in entries]
    terms = [term for entry in entries for term in entry.terms]
    orders: dict[Variable | Expression, int] = {}
    for _, powers in terms:
        for base, exponent in powers:
            if -exponent > orders.get(base, 0):
                orders[base] = -exponent
    if len(orders) > _MOST_DIVISORS:
        shared = _shared_divisors(entries)
        orders = {base: order for base, order in orders.items() if base in shared}
    integer = number(_common_integer([coefficient for coefficient, _ in terms]))
    denominator = multiply([integer, *(as_expression(x) ** k for x, k in orders.items())])
    numerators = [add(_tidy(Expression((x,)) * denominator) for x in y.terms) for y in entries]
    return _tidy(denominator), numerators


def _opened(term: Term) -> Expression:
    """Multiply out a term whose only bracket is a sum of fractions, so that divisors can cancel."""
    brackets = [(x, k) for x, k in term[1] if k > 0 and not isinstance(x, str)]
    if len(brackets) != 1 or brackets[0][1] != 1 or not brackets[0][0].divisors():
        return Expression((term,))
    inner = brackets[0][0]
    rest = Expression((term,)) / inner
    return add(_opened(x) for y in inner.terms for x in (Expression((y,)) * rest).terms)


def _tidy(product: Expression) -> Expression:
    """Return the product with its invariants and products of momenta before its brackets."""

    def is_late(power: tuple[Variable | Expression, int]) -> bool:
        base, exponent = power
        return exponent < 0 or not isinstance(base, str) or base.role not in _KINEMATIC

    return Expression(tuple((c, tuple(sorted(x, key=is_late))) for c, x in product.terms))


def _shared_divisors(entries: Sequence[Expression]) -> set[Variable | Expression]:
    """Return the divisors of more than half the entries that are not zero."""
    divisors = [
        {base for _, powers in entry.terms for base, exponent in powers if exponent < 0}
        for entry in entries
        if entry.terms
    ]
    uses = Counter(base for bases in divisors for base in bases)
    return {base for base, count in uses.items() if 2 * count > len(divisors)}


def _common_integer(coefficients: Sequence[fmpq]) -> fmpz:
    """Return the least common denominator of the numbers, or 1 if that is too long."""
    denominators = {x.q for x in coefficients}
    longest = max((x.bit_length() for x in denominators), default=1)
    common = reduce(fmpz.lcm, denominators, fmpz(1))
    return common if common.bit_length() <= _GROWTH_OF_DIGITS * longest else fmpz(1)
