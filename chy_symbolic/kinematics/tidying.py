"""The order and grouping of factors, for a reader."""

from collections.abc import Container

from flint import fmpq

from ..expressions.expression import Expression, Powers, add, multiply, number, symbol, with_sign
from ..expressions.variables import Role, Variable, invariant
from .brackets import ANGLE, SQUARE, bracket

# In a product. Any other name has two places for each of its underscores.
_PLACES = {Role.UNIT: 0, Role.MASS: 1, Role.INVARIANT: 3, Role.BRACKET: 4}
_PLACE_OF_A_SUM = 99


def length(expression: Expression) -> int:
    """Return how many characters the names in the expression take."""
    return sum(map(len, expression.names()))


def in_order(total: Expression) -> Expression:
    """Return the expression with its factors sorted: short names first, then invariants, brackets,
    sandwiches and sums."""

    def place(power: tuple[Variable | Expression, int]) -> tuple[bool, int, str]:
        base, exponent = power
        if not isinstance(base, str):
            return exponent < 0, _PLACE_OF_A_SUM, ""
        underscores = base.count("_")
        return exponent < 0, _PLACES.get(base.role, 2 * underscores), base

    def ordered(powers: Powers) -> Powers:
        inner = ((x if isinstance(x, str) else in_order(x), k) for x, k in powers)
        return tuple(sorted(inner, key=place))

    return Expression(tuple((c, ordered(powers)) for c, powers in total.terms))


def factored(total: Expression) -> Expression:
    """Return the sum with the factors that all its terms share in front."""
    if len(total.terms) < 2:
        return total
    terms = [dict(powers) for _, powers in total.terms]
    shared = {}
    for base in terms[0]:
        exponents = [term.get(base, 0) for term in terms]
        if min(exponents) * max(exponents) > 0:
            shared[base] = min(exponents, key=abs)
    common = Expression(((fmpq(1), tuple(shared.items())),))
    return common * with_sign(add(Expression((term,)) / common for term in total.terms))


def with_invariants(total: Expression, massless: Container[int]) -> Expression:
    """Return the expression with s_ij in place of each <ij>[ji] of two massless legs."""

    def merged(coefficient: fmpq, powers: Powers) -> Expression:
        exponents, factors = dict(powers), [number(coefficient)]
        for base, k in powers:
            if not isinstance(base, str):
                factors.append(with_invariants(base, massless) ** k)
                continue
            factors.append(symbol(base) ** k)
            if base.head == ANGLE and all(x in massless for x in base.letters):
                square = bracket(SQUARE, *base.letters)
                if k * (other := exponents.get(square.names()[0], 0)) > 0:
                    one = -symbol(invariant(base.letters)) / (symbol(base) * square)
                    factors.append(one ** min(k, other, key=abs))
        return multiply(factors)

    return add(merged(*term) for term in total.terms)
