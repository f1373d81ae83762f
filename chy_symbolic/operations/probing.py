"""Formulas at a random point of their domain, which shows what is zero and does not look it."""

from contextlib import suppress

from ..algebra.fields import Element
from ..errors import ChyError
from ..expressions.definitions import Definition, is_trivial, needed, values_of
from ..expressions.depth import bracket_levels
from ..expressions.expression import ZERO, Expression, VanishingDivisor, as_expression, names_in
from ..expressions.variables import Variable
from ..formulas.constraints import Solved, consequences
from ..formulas.domain import Domain, Location
from ..formulas.formulas import Change, Formulas
from .brackets.shifts import pole_among
from .replacing import modulo


def vanishing(formulas: Formulas, where: Solved | None = None) -> list[list[bool]]:
    """Tell, for each result, whether it is zero at each of the domain's random locations.

    With `where`, they are moved to solve those equations. Raises `VanishingDivisor`.
    """
    columns = []
    for location in _locations(formulas, where or {}):
        results = formulas.results_at(location.values, location.field)
        columns.append(list(map(location.field.is_zero, results)))
    return [list(row) for row in zip(*columns, strict=True)]


def is_zero(formulas: Formulas) -> bool:
    """Tell whether all results vanish at random. An answer of no is a proof."""
    return all(map(all, vanishing(formulas)))


def is_zero_where(formulas: Formulas, solved: Solved) -> bool:
    """Tell whether there are equations, and all results are finite and zero where they hold."""
    with suppress(VanishingDivisor):
        return bool(solved) and all(map(all, vanishing(formulas, solved)))
    return False


def require_divisors(formulas: Formulas, where: Solved | None = None) -> Formulas:
    """Return the formulas, or raise `VanishingDivisor` if a divisor is zero on their domain, or
    wherever the equations `where` hold."""
    if inverses := _inverses(formulas):
        _evaluate(formulas, inverses, _locations(formulas, where or {}))
    return formulas


def checked_input(formulas: Formulas) -> Formulas:
    """Return a user's formulas, reduced by their prime, unless they divide by a hidden zero."""
    try:
        return modulo(require_divisors(formulas))
    except ZeroDivisionError:
        cause = "by momentum conservation"
        if formulas.prime:
            cause = f"modulo {formulas.prime}"
        elif formulas.has_brackets:
            cause += " or the Schouten identity"
        raise ChyError(f"the expression divides by zero, {cause}") from None


def require_divisors_at(formulas: Formulas, locations: list[Location]) -> None:
    """Raise `VanishingDivisor` if a divisor is zero at one of the locations."""
    _evaluate(formulas, _inverses(formulas), locations)


def _inverses(formulas: Formulas) -> list[Expression]:
    sums = [x for _, x in formulas.statements]
    sums += [x for level in bracket_levels(sums) for x in level]
    bases = [base for x in sums for _, powers in x.terms for base, k in powers if k < 0]
    return [as_expression(base) ** -1 for base in dict.fromkeys(bases)]


def _evaluate(formulas: Formulas, wanted: list[Expression], locations: list[Location]) -> None:
    chain = needed(formulas.definitions, wanted)
    for location in locations:
        values = values_of(chain, location.values, location.field)
        for x in wanted:
            x.evaluate(values.__getitem__, location.field)


def _locations(formulas: Formulas, where: Solved) -> list[Location]:
    return random_locations(formulas.domain, formulas.used_names, where)


def random_locations(domain: Domain, names: set[Variable], where: Solved) -> list[Location]:
    """Return the domain's random locations with those names, moved to solve the equations."""
    if not where:
        return domain.random_locations(names)
    products = domain.products_among(names)
    names = names | names_in(products.values())
    stages = [*_moving_onto(domain, where, names), products]
    names |= names_in(x for replacements in stages for x in replacements.values())
    found = []
    for location in domain.random_locations(names):
        values, field = dict(location.values), location.field
        for replacements in stages:
            values |= {x: y.evaluate(values.__getitem__, field) for x, y in replacements.items()}
        found.append(Location(field, values))
    return found


def _moving_onto(domain: Domain, where: Solved, names: set[Variable]) -> list[Solved]:
    """List the replacements, one after another, that move a point to solve the equations."""
    pole, others = pole_among(domain, where)
    moved = consequences(domain.points, others, names)
    if pole is None:
        return [moved]
    return [pole.onto(domain, names | names_in(moved.values())), moved]


def without_zeros(formulas: Formulas) -> Formulas:
    """Return the formulas with 0 for each statement whose terms cancel. They have no prime."""
    (location,) = formulas.domain.random_locations(formulas.used_names)
    values: dict[Variable, Element] = dict(location.values)
    inlined: dict[Variable, Expression] = {}

    def pruned(name: Variable, x: Expression) -> Definition:
        values[name] = x.evaluate(values.__getitem__, location.field)
        if not values[name]:
            x = inlined[name] = ZERO
        elif inlined and not inlined.keys().isdisjoint(x.distinct_names()):
            x = x.replace(inlined)
            if is_trivial(x):
                inlined[name] = x
        return name, x

    definitions = [pruned(*x) for x in formulas.definitions]
    results = [pruned(*x) for x in formulas.results]
    return formulas.changed(Change.SETTLED, results, definitions)
