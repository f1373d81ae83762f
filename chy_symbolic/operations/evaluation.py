"""Putting numbers or expressions into formulas, one definition at a time."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from random import Random

from flint import fmpq

from ..algebra.fields import RATIONALS, Element, Field, PrimeField
from ..algebra.gaussian import GAUSSIAN_RATIONALS, SPLIT_FIELD, UNIT, Gaussian
from ..errors import PoleError
from ..expressions.definitions import is_trivial, needed, values_of
from ..expressions.expression import (
    EXPRESSIONS,
    Expression,
    Powers,
    VanishingDivisor,
    names_in,
    number,
    symbol,
)
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..formulas.formulas import Formulas
from .rational.probing import probed_results, random_values
from .singularities import Singularities

Writer = Callable[[Element], Expression]


class RemovableSingularity(PoleError):
    """The caller takes the limit. Modulo a prime, or if that is too long, the user sees this."""

    def __init__(self, *_: object) -> None:
        super().__init__(
            "the result is finite there, but a step divides by zero while symbols remain; "
            "give them values first"
        )


def constant(value: Element) -> Expression:
    """A rational, a Gaussian rational or a residue as an expression."""
    if isinstance(value, Gaussian):
        return number(value.real) + number(value.imag) * symbol(IMAGINARY_UNIT)
    return number(value if isinstance(value, fmpq) else int(value))


def evaluate(formulas: Formulas, field: Field, given: Mapping[Variable, Element]) -> Formulas:
    """Put numbers in. What depends on other names as well stays a formula."""
    if field is GAUSSIAN_RATIONALS:
        given = {**given, IMAGINARY_UNIT: UNIT}
    try:
        evaluated = with_numbers(formulas, field, given)
        return evaluated if formulas.general_sum else _probed(evaluated)
    except VanishingDivisor:
        singularities = Singularities(formulas)
    singularities.require_finite(field, given)
    limits = singularities.limits(field, given)
    rest = _rebuilt(formulas, lambda name, x: constant(limits[name]) if name in limits else x)
    try:
        return _probed(with_numbers(rest, field, given))
    except VanishingDivisor:
        raise RemovableSingularity from None


def substituted(formulas: Formulas, replacements: Mapping[Variable, Expression]) -> Formulas:
    """As `renamed`, for replacements that may make a divisor vanish."""
    used = {x: replacements.get(x) or symbol(x) for x in formulas.free_names}
    changed = {x: value for x, value in used.items() if x in replacements}
    are_numbers = not names_in(changed.values())
    field = PrimeField(formulas.prime) if formulas.prime else RATIONALS
    if not (are_numbers and formulas.prime):
        with suppress(VanishingDivisor):
            return _probed(renamed(formulas, replacements))
    formulas.require_no_brackets("a step divides by zero there, and the limit")
    if are_numbers:
        return evaluate(formulas, field, {x: field(y.as_term()[0]) for x, y in changed.items()})
    values = random_values(formulas.points, sorted(names_in(used.values())), SPLIT_FIELD, Random(2))
    try:
        point = {x: value.evaluate(values.__getitem__, SPLIT_FIELD) for x, value in used.items()}
    except VanishingDivisor:
        raise PoleError("a value of the substitution divides by zero") from None
    Singularities(formulas).require_finite(SPLIT_FIELD, point)
    raise RemovableSingularity


def renamed(formulas: Formulas, replacements: Mapping[Variable, Expression]) -> Formulas:
    """Replace free names, all at once, and inline the definitions that become trivial."""
    current = dict(replacements)
    if formulas.line_masses:
        masses = tuple(x.replace(replacements) for x in formulas.line_masses)
        formulas = replace(formulas, line_masses=masses)

    def visit(name: Variable, expression: Expression) -> Expression:
        changed = expression.replace(current)
        if is_trivial(changed):
            current[name] = changed
        return changed

    return _rebuilt(formulas, visit)


def in_invariants(formulas: Formulas) -> Formulas:
    """Without products of momenta, which are not independent."""
    return renamed(formulas, formulas.products) if formulas.products else formulas


def modulo(formulas: Formulas) -> Formulas:
    """With every coefficient as its residue modulo the formulas' prime. A minus sign stays."""
    assert formulas.prime
    field = PrimeField(formulas.prime)

    def residue(coefficient: fmpq, powers: Powers) -> Expression:
        return number(-1) if powers and coefficient == -1 else constant(field(coefficient))

    def reduced(expression: Expression) -> Expression:
        total = EXPRESSIONS.sum(
            EXPRESSIONS.product(
                [number(c), *((symbol(x) if isinstance(x, str) else reduced(x)) ** k for x, k in y)]
            )
            for c, y in expression.terms
        )
        return EXPRESSIONS.sum(residue(c, y) * Expression(((fmpq(1), y),)) for c, y in total.terms)

    return _rebuilt(formulas, lambda _, x: reduced(x))


def _probed(formulas: Formulas) -> Formulas:
    """A divisor may vanish identically and not cancel to the letter; a random point shows it."""
    if formulas.line_masses is not None:
        probed_results(formulas)
        return formulas
    if not formulas.prime:
        values = random_values(formulas.points, formulas.free_names, SPLIT_FIELD, Random(0))
        values_of(formulas.statements, values, SPLIT_FIELD)
    return formulas


def with_numbers(
    formulas: Formulas, field: Field, given: Mapping[Variable, Element], write: Writer = constant
) -> Formulas:
    """Raises `VanishingDivisor`."""
    values = dict(given)

    def visit(name: Variable, expression: Expression) -> Expression:
        if not _is_known(expression, values):
            return _partly_evaluated(expression, field, values, write)
        values[name] = expression.evaluate(values.__getitem__, field)
        return write(values[name])

    return replace(_rebuilt(formulas, visit), prime=field.prime)


def _is_known(base: Variable | Expression, values: Mapping[Variable, Element]) -> bool:
    return base in values if isinstance(base, str) else all(x in values for x in base.names())


def _partly_evaluated(
    expression: Expression, field: Field, values: Mapping[Variable, Element], write: Writer
) -> Expression:
    """The known factors are multiplied in the field, where a divisor may be 0 modulo the prime."""
    terms = []
    for coefficient, powers in expression.terms:
        factors, known = [number(coefficient)], []
        for base, exponent in powers:
            if _is_known(base, values):
                known.append((base, exponent))
            elif isinstance(base, str):
                factors.append(symbol(base) ** exponent)
            else:
                inner = _partly_evaluated(base, field, values, write)
                if exponent < 0 and not inner.terms:
                    raise VanishingDivisor(base)
                factors.append(inner**exponent)
        value = Expression(((fmpq(1), tuple(known)),)).evaluate(values.__getitem__, field)
        terms.append(EXPRESSIONS.product([write(value), *factors]))
    return EXPRESSIONS.sum(terms)


def _rebuilt(formulas: Formulas, visit: Callable[[Variable, Expression], Expression]) -> Formulas:
    definitions = [(name, visit(name, x)) for name, x in formulas.definitions]
    results = tuple((name, visit(name, x)) for name, x in formulas.results)
    kept = tuple(needed(definitions, (x for _, x in results)))
    nested = formulas.nested and bool(kept)
    return replace(
        formulas,
        definitions=kept,
        results=results,
        nested=nested,
        general_sum=False,
        may_cancel=True,
    )
