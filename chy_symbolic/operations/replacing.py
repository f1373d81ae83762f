"""Putting numbers or expressions in place of names, one statement at a time.

Nothing here looks for a limit: a divisor that becomes zero raises `VanishingDivisor`.
"""

from collections.abc import Callable, Mapping
from contextlib import suppress

from flint import fmpq

from ..algebra.fields import Element, Field, PrimeField
from ..algebra.gaussian import Gaussian, ModularGaussians
from ..errors import PoleError
from ..expressions.definitions import is_trivial, values_of
from ..expressions.depth import bracket_levels
from ..expressions.expression import (
    EXPRESSIONS,
    Expression,
    Powers,
    VanishingDivisor,
    as_expression,
    number,
    symbol,
)
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..formulas.domain import Domain, Location
from ..formulas.formulas import Change, Formulas

Writer = Callable[[Element], Expression]
Replacements = Mapping[Variable, Expression]


def constant(value: Element) -> Expression:
    """Return a rational, a Gaussian rational or a value modulo a prime as an expression."""
    if isinstance(value, Gaussian):
        return constant(value.real) + constant(value.imag) * symbol(IMAGINARY_UNIT)
    return number(value if isinstance(value, fmpq) else int(value))


def renamed(
    formulas: Formulas,
    replacements: Replacements,
    domain: Domain | None = None,
    change: Change = Change.VALUES,
) -> Formulas:
    """Replace free names, all at once, and inline the definitions that become trivial."""
    current = dict(replacements)

    def visit(name: Variable, expression: Expression) -> Expression:
        changed = expression.replace(current)
        if is_trivial(changed):
            current[name] = changed
        return changed

    return _rebuilt(formulas, visit, domain, change)


def with_numbers(formulas: Formulas, location: Location, domain: Domain, write: Writer) -> Formulas:
    """Put the location's values in. What depends on other names as well stays a formula."""
    field, values = location.field, dict(location.values)

    def visit(name: Variable, expression: Expression) -> Expression:
        if not _is_known(expression, values):
            return _partly_evaluated(expression, field, values, write)
        values[name] = expression.evaluate(values.__getitem__, field)
        return write(values[name])

    return _rebuilt(formulas, visit, domain)


def _is_known(base: Variable | Expression, values: Mapping[Variable, Element]) -> bool:
    return base in values if isinstance(base, str) else all(x in values for x in base.names())


def _partly_evaluated(
    expression: Expression, field: Field, values: Mapping[Variable, Element], write: Writer
) -> Expression:
    """The known factors are multiplied in the field, where a divisor may be 0 modulo the prime."""
    terms = []
    for coefficient, powers in expression.terms:
        # This also refuses a denominator that the prime divides.
        if field.prime and abs(coefficient) != 1 and field.is_zero(field(coefficient)):
            continue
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


def modulo(formulas: Formulas) -> Formulas:
    """Return the formulas with each coefficient reduced modulo their prime, if they have one."""
    if not formulas.prime:
        return formulas
    field = PrimeField(formulas.prime)
    return _rebuilt(formulas, lambda _, x: _reduced(x, field))


def with_small_coefficients(formulas: Formulas) -> Formulas:
    """Return the formulas with whole coefficients below their prime, and each number as a + b i.

    What has that form already keeps its signs, with which earlier releases print it.
    """
    if not (prime := formulas.prime):
        return formulas
    if formulas.used_names == {IMAGINARY_UNIT}:
        # A divisor that vanishes for one root of -1 has no inverse, and stays.
        with suppress(PoleError):
            return _as_modular_numbers(formulas, ModularGaussians(prime))
    if _are_small([x for _, x in formulas.statements], prime):
        return formulas
    field = PrimeField(prime)
    return _rebuilt(formulas, lambda _, x: x if _are_small([x], prime) else _reduced(x, field))


def _as_modular_numbers(formulas: Formulas, field: ModularGaussians) -> Formulas:
    values = values_of(formulas.definitions, {IMAGINARY_UNIT: field.unit}, field)

    def written(x: Expression) -> Expression:
        is_linear = all(powers in ((), ((IMAGINARY_UNIT, 1),)) for _, powers in x.terms)
        if is_linear and _are_small([x], field.prime):
            return x
        return constant(x.evaluate(values.__getitem__, field))

    return formulas.changed(Change.VALUES, [(name, written(x)) for name, x in formulas.results])


def _are_small(expressions: list[Expression], prime: int) -> bool:
    """Tell whether all coefficients, also those in brackets, are integers between -p and p."""
    sums = [*expressions, *(x for level in bracket_levels(expressions) for x in level)]
    return all(c.q == 1 and abs(c.p) < prime for x in sums for c, _ in x.terms)


def expression_modulo(expression: Expression, prime: int | None) -> Expression:
    """Return the expression with each coefficient reduced modulo the prime, if there is one."""
    return _reduced(expression, PrimeField(prime)) if prime else expression


def _reduced(expression: Expression, field: Field) -> Expression:
    def power(base: Variable | Expression, exponent: int) -> Expression:
        inner = symbol(base) if isinstance(base, str) else _reduced(base, field)
        if exponent < 0 and not inner.terms:
            raise VanishingDivisor(as_expression(base))
        return inner**exponent

    def term(coefficient: fmpq, powers: Powers) -> Expression:
        is_minus_sign = bool(powers) and coefficient == -1
        factor = number(-1) if is_minus_sign else constant(field(coefficient))
        return factor * Expression(((fmpq(1), powers),))

    total = EXPRESSIONS.sum(
        EXPRESSIONS.product([number(coefficient), *(power(*x) for x in powers)])
        for coefficient, powers in expression.terms
    )
    return EXPRESSIONS.sum(term(*x) for x in total.terms)


def _rebuilt(
    formulas: Formulas,
    visit: Callable[[Variable, Expression], Expression],
    domain: Domain | None = None,
    change: Change = Change.VALUES,
) -> Formulas:
    definitions = [(name, visit(name, x)) for name, x in formulas.definitions]
    results = [(name, visit(name, x)) for name, x in formulas.results]
    return formulas.changed(change, results, definitions, domain=domain)
