"""Factors in spinor brackets, in a sum."""

from ...expressions.definitions import needed
from ...expressions.expression import symbol
from ...expressions.variables import Role, amplitude_of
from ...formulas.formulas import Change, Formulas
from ...operations.evaluation import evaluate_at_point, with_masses_of
from ...operations.replacing import renamed
from ...operations.simplification import simplify
from ...points.point import Point


def at_the_point(formulas: Formulas, point: Point, prime: int | None) -> Formulas:
    """Give a factor's brackets and masses their values, since a sum knows only invariants."""
    if formulas.domain.needs_momenta:
        return evaluate_at_point(formulas, point, prime)
    if any(x.role in (Role.PRODUCT, Role.MASS) for x in formulas.free_names):
        return with_masses_of(formulas, point, prime)
    return formulas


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
