"""Factors in spinor brackets, in a sum."""

from ...errors import ChyError
from ...expressions.definitions import needed
from ...expressions.expression import symbol
from ...expressions.variables import Role, amplitude_of
from ...formulas.formulas import Change, Formulas
from ...kinematics.invariants import Invariants
from ...operations.evaluation import evaluate_at_point
from ...operations.replacing import renamed
from ...operations.simplification import simplify
from ...points.point import Point
from ...results.closed_form import ClosedForm, formulas_as_made, wrap
from ..factors import WordFactor
from ..in_brackets import FactorAtPoint
from ..integrand import is_same_point


def at_the_point(factor: object, point: Point | None, s: Invariants | None) -> object:
    """Return the factor with values for any brackets, since a sum knows only the invariants. Refuse
    one that was evaluated at another point."""
    if isinstance(factor, FactorAtPoint):
        if s is None or not is_same_point(factor._point, s):  # noqa: SLF001 - not public
            raise ChyError("E-hat was made for another point or prime than the sum")
    elif s is not None and isinstance(factor, ClosedForm) and not isinstance(factor, WordFactor):
        formulas = formulas_as_made(factor)
        if formulas.domain.needs_momenta and formulas.points == s.points:
            assert point is not None
            return wrap(evaluate_at_point(formulas, point, s.field.prime))
    return factor


def simplify_around_amplitudes(formulas: Formulas) -> Formulas:
    """Return the formulas simplified, with each A(w) treated as a symbol. With any other bracket in
    them, return them as they are."""
    if not formulas.has_brackets:
        return simplify(formulas)
    names = [name for name, _ in formulas.definitions if name.head == "A" and not name.orders]
    others = tuple(x for x in formulas.definitions if x[0] not in names)
    opened = formulas.changed(Change.LABELS, definitions=others)
    opened = renamed(opened, {x: symbol(amplitude_of(x.letters)) for x in names})
    if any(x.role in (Role.BRACKET, Role.DEFINITION) for x in opened.free_names):
        return formulas
    short, kept = simplify(opened), needed(formulas.definitions, map(symbol, names))
    if not dict(kept).keys().isdisjoint(dict(short.definitions)):
        return formulas
    return short.changed(Change.WRITING, definitions=[*kept, *short.definitions])
