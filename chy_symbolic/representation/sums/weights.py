"""The Moebius weight. A sum depends on the gauge unless it is 4 everywhere."""

from collections.abc import Iterator

from ...algebra.fields import Element, Field
from ...errors import ChyError
from ...expressions.definitions import values_of
from ...expressions.expression import Expression, VanishingDivisor
from ...expressions.variables import UserSymbol, Variable, puncture
from ...formulas.formulas import Change, Formulas
from ...formulas.random_points import PROBING_FIELD, Line, probing_values

WEIGHT = 4


def require_weight(formulas: Formulas, others: int) -> None:
    """Refuse an integrand whose Moebius weight, with the weight of the `others` factors, is not 4.

    One random map is tried modulo a large prime, so a wrong weight passes with a chance of about
    the integrand's degree in 2^61.
    """
    field, z = PROBING_FIELD, list(map(puncture, range(1, formulas.points + 1)))
    a, b, c = constants = [Variable(f"map {k}") for k in range(3)]
    values = probing_values(formulas.points, [*formulas.free_names, *z, *constants])
    d = (1 + values[b] * values[c]) / values[a]
    scales = [values[c] * values[x] + d for x in z]
    moved = {x: (values[a] * values[x] + values[b]) / y for x, y in zip(z, scales, strict=True)}
    try:
        before, after = (_value(formulas, x, field) for x in (values, values | moved))
    except VanishingDivisor:
        raise ChyError("the integrand divides by zero") from None
    if after != before * field.product(scales) ** (WEIGHT - others):
        own = [str(x) for x in formulas.free_names if isinstance(x, UserSymbol)]
        raise ChyError(
            f"the integrand has the wrong Moebius weight: {_fault(formulas, others)}. It must fall "
            "as 1/z_k^4 at each puncture, like two Parke-Taylor factors, or the sum depends on the "
            "gauge" + (f". It holds {own[0]}, which counts as a constant" if own else "")
        )


def _value(formulas: Formulas, values: dict[Variable, Element], field: Field) -> Element:
    return values_of(formulas.statements, values, field)[formulas.results[0][0]]


def _fault(formulas: Formulas, others: int) -> str:
    """Return a phrase that names the punctures at which the weight is wrong."""
    for subject, part in _parts(formulas):
        weights = {k: _weight(part, k) for k in range(1, formulas.points + 1)}
        wrong = [
            f"{x + others} at z_{k}" for k, x in weights.items() if x not in (None, WEIGHT - others)
        ]
        if wrong:
            return f"{subject} has {', '.join(wrong)}"
    return "it has 4 at infinity, but changes under other Moebius maps"


def _parts(formulas: Formulas) -> Iterator[tuple[str, Formulas]]:
    """Yield the whole, and then the whole with each term in place of a sum, where one that falls
    too fast would hide."""
    yield "it", formulas
    ((name, total),) = formulas.results
    for base, power in total.as_term()[1]:
        if power == 1 and not isinstance(base, str):
            for term in base.terms:
                part = total / base * Expression((term,))
                yield "a term", formulas.changed(Change.VALUES, [(name, part)])


def _weight(formulas: Formulas, letter: int) -> int | None:
    """Return the power with which it falls at large z, or None if it is zero."""
    line = Line(formulas.points, formulas.free_names, [puncture(letter)])
    value = _value(formulas, line.values, line.field)
    return None if value.above.is_zero() else value.below.degree() - value.above.degree()
