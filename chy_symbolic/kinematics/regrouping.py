"""An irreducible polynomial as a short sum of products, such as a b c + d e f.

Expanded in the independent invariants, a cubic of the six-point c has up to 23 terms. Dividing it
by the right invariant leaves a quotient and a remainder that factor. The search is greedy, so the
outcome is short but need not be the shortest.
"""

from collections.abc import Iterator
from functools import cache, partial

from flint import fmpq_mpoly

from ..algebra.rational_functions import Irreducible, RationalFunction, RationalFunctions
from ..expressions.expression import Expression, add, with_sign
from .invariants import mask_of, symbolic_invariants
from .notation import Notation, holds_other_names

# Past this, a division seldom leaves parts that factor, and the search is slow.
_HIGHEST_DEGREE = 3


def regrouped(writing: Notation, factor: Irreducible) -> Expression:
    """Return the factor as a short sum of products, or as `writing` has it if that is no longer."""
    if holds_other_names(factor) or not 1 < factor.polynomial.total_degree() <= _HIGHEST_DEGREE:
        return writing.factor(factor)
    field = symbolic_invariants(writing.points).field
    assert isinstance(field, RationalFunctions)
    (same,) = field.from_polynomial(factor.polynomial.project_to_context(field.ring)).factors
    return _regrouped(writing, same)


@cache
def _regrouped(writing: Notation, factor: Irreducible) -> Expression:
    parts = min(
        _divisions(writing, factor.polynomial),
        key=lambda parts: sum(_length(writing.express(part)) for part in parts),
    )
    total = with_sign(add(writing.express(part, partial(regrouped, writing)) for part in parts))
    return min(writing.factor(factor), total, key=_length)


def _divisions(
    writing: Notation, polynomial: fmpq_mpoly
) -> Iterator[tuple[RationalFunction, RationalFunction]]:
    """Yield each way to write it as a multiple of one invariant, plus a rest in fewer variables."""
    s, variables = symbolic_invariants(writing.points), polynomial.context().gens()
    assert isinstance(s.field, RationalFunctions)
    for letters in writing.channels:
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
