"""An irreducible polynomial as a short sum of products, such as a b c + d e f.

Expanded in the independent invariants, a cubic of the six-point c has up to 23 terms. Dividing it
by the right invariant leaves a quotient and a remainder that factor. The search is greedy, so the
outcome is short but need not be the shortest.
"""

from collections.abc import Iterator
from functools import cache, partial

from flint import fmpq_mpoly

from ..algebra.rational_functions import Factor, RationalFunction, RationalFunctions
from ..expressions.expression import Expression, add, with_sign
from .invariants import channels, mask_of, symbolic_invariants
from .notation import notation

# Past this, a division seldom leaves parts that factor, and the search is slow.
_HIGHEST_DEGREE = 3


@cache
def regrouped(points: int, factor: Factor) -> Expression:
    writing = notation(points)
    expanded = writing.factor(factor)
    if not 1 < factor.polynomial.total_degree() <= _HIGHEST_DEGREE:
        return expanded
    parts = min(
        _divisions(points, factor.polynomial),
        key=lambda parts: sum(_length(writing.express(part)) for part in parts),
    )
    total = with_sign(add(writing.express(part, partial(regrouped, points)) for part in parts))
    return min(expanded, total, key=_length)


def _divisions(
    points: int, polynomial: fmpq_mpoly
) -> Iterator[tuple[RationalFunction, RationalFunction]]:
    """Each way to write it as a multiple of one invariant, plus a rest in fewer variables."""
    s, variables = symbolic_invariants(points), polynomial.context().gens()
    assert isinstance(s.field, RationalFunctions)
    for letters in channels(points):
        (factor,) = s.of(mask_of(letters)).factors
        channel = factor.polynomial
        if any(a and not b for a, b in zip(channel.degrees(), polynomial.degrees(), strict=True)):
            continue
        for powers, weight in channel.terms():
            solved = [x - k * channel / weight for x, k in zip(variables, powers, strict=True)]
            rest = polynomial.compose(*solved)
            yield s.field.from_polynomial(polynomial - rest), s.field.from_polynomial(rest)


def _length(expression: Expression) -> int:
    return len(expression.names())
