"""Formulas that are too deep for Python, which reads the formats python and lips.

Python takes a + b + c + ... for a tree as deep as the sum is long, and likewise a product. Whatever
walks that tree recurses once for each level, and gives up at some depth.
"""

from collections.abc import Sequence
from functools import cache
from math import inf
from typing import TypeVar

from flint import fmpq

from ...expressions.expression import Expression, Powers

# Groups of this size bring a million terms down to 80 levels.
_GROUP = 16
_ONE = fmpq(1)

Item = TypeVar("Item")


def tree_depth(expression: Expression, longest_sum: float = inf) -> int:
    """Return a bound on the depth of Python's tree for the expression.

    A sum of more than `longest_sum` terms is taken to be written as a list, which is flat.
    """

    @cache
    def depth(total: Expression) -> int:
        deepest = 0
        for _, powers in total.terms:
            inner = [depth(base) for base, _ in powers if not isinstance(base, str)]
            deepest = max(deepest, len(powers) + max(inner, default=0))
        return deepest + (1 if len(total.terms) > longest_sum else len(total.terms))

    return depth(expression)


def in_groups(expression: Expression) -> Expression:
    """Return the expression with brackets around runs of terms and of factors, to be printed."""
    terms = [(coefficient, _factors_in_groups(powers)) for coefficient, powers in expression.terms]
    while len(terms) > _GROUP:
        terms = [(_ONE, ((Expression(run), 1),)) for run in _runs(terms)]
    return Expression(tuple(terms))


def _factors_in_groups(powers: Powers) -> Powers:
    factors = [(base if isinstance(base, str) else in_groups(base), k) for base, k in powers]
    above = _short_product(tuple((base, k) for base, k in factors if k > 0))
    below = _short_product(tuple((base, -k) for base, k in factors if k < 0))
    return (*above, *((base, -k) for base, k in below))


def _short_product(powers: Powers) -> Powers:
    while len(powers) > _GROUP:
        powers = tuple((Expression(((_ONE, run),)), 1) for run in _runs(powers))
    return powers


def _runs(items: Sequence[Item]) -> list[tuple[Item, ...]]:
    return [tuple(items[k : k + _GROUP]) for k in range(0, len(items), _GROUP)]
