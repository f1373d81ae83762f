"""The true poles of formulas in brackets: the known factors that are left in the denominators."""

from collections.abc import Sequence

from ...algebra.univariate import Ratio
from ...errors import ChyError
from ...expressions.expression import Expression, symbol
from ...expressions.variables import invariant
from ...formulas.formulas import Change, Formulas
from ...kinematics.invariants import channels
from ...kinematics.notation import notation
from ...kinematics.sandwiches import sandwiches_among
from ..rational.poles import (
    Pole,
    common_denominator,
    divisors_of,
    factors_above,
    reduced_divisors,
    unsigned,
)
from ..rational.reducer import reducer_for
from .factors import KnownFactors


def bracket_poles(formulas: Formulas) -> list[Pole]:
    """Return the poles of formulas that hold brackets and no product of momenta."""
    known = KnownFactors(formulas)
    denominator = Ratio(common_denominator(known.line, formulas), known.line.field.one.below)
    # A sandwich stays whole, and so counts as a free name.
    sandwiches = sandwiches_among(formulas.definitions)
    steps = [x for x in formulas.definitions if x[0] not in sandwiches]
    outline = formulas.changed(Change.LABELS, definitions=steps)
    plain, pivots = divisors_of(outline)
    for divisors in (plain, *([x] for x in reversed(pivots))):
        if known.powers(denominator, is_thorough=True) is None:
            _learn_factors(known, outline, divisors)
    if (powers := known.powers(denominator)) is None:
        raise ChyError(
            "a divisor of this result has a factor that is no bracket, invariant or short "
            "sandwich, and that shows only by the Schouten identity or momentum conservation; "
            "write that divisor as a product"
        )
    sets = {x: known.names[symbol(invariant(x))] for x in channels(formulas.points)}
    return [
        Pole(unsigned(known.alone(k)), order, [x for x in sets if k in sets[x]])
        for k, order in powers.items()
        if not known.factors[k].is_unit
    ]


def _learn_factors(known: KnownFactors, formulas: Formulas, divisors: Sequence[Expression]) -> None:
    """Learn the factors that the divisors have if brackets are independent, the smallest first."""
    writing = notation(formulas.points)
    factors = factors_above(reduced_divisors(reducer_for(formulas, divisors), divisors))
    values = {x: known.value(x) for x in map(writing.factor, factors)}
    for x in sorted(values, key=lambda x: values[x].above.degree()):
        if known.powers(values[x], is_thorough=True) is None:
            known.learn(x, values[x])
