"""A sum at a point: a number, or a polynomial in the symbols that are left."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ...algebra.decimals import complex_text, scientific
from ...algebra.fields import Element, Field
from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian, ball
from ...algebra.precision import working_precision
from ...algebra.sparse import Monomial, NotPolynomial
from ...errors import SizeLimitError
from ...expressions.definitions import values_of
from ...expressions.expression import EXPRESSIONS, Expression, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.derived import Derived
from ...formulas.formulas import Change, Formulas
from ...kinematics.invariants import Invariants
from ...operations.evaluation import evaluate_at
from ...operations.replacing import constant, renamed
from .constants import Separation
from .expanding import Expanding

# The note on an exact value has about as many digits as a double, from far more bits.
_DIGITS_SHOWN, _BITS = 16, 128


def require_finite_coefficients(
    parts: Separation, s: Invariants, values: Mapping[Variable, Gaussian]
) -> None:
    """Raise a `PoleError` if a constant of the integrand has a pole at the point. It would be lost
    if the sum that it multiplies came out as 0."""
    coefficients = parts.coefficients()
    if any(x.divisors() for _, x in coefficients.statements):
        evaluate_at(_with_values(coefficients, values), s)


def _with_values(formulas: Formulas, values: Mapping[Variable, Gaussian]) -> Formulas:
    given = {name: constant(x) for name, x in values.items() if name in formulas.free_names}
    return renamed(formulas, given) if given else formulas


def at_point(formulas: Formulas, s: Invariants, values: Mapping[Variable, Gaussian]) -> Formulas:
    """Return the sum at the point, multiplied out in any symbols that are left, where that is
    possible and short."""
    formulas = _with_values(formulas, values)
    stays_unexpanded: list[type[Exception]] = [NotPolynomial]
    if not all(x.is_invariant or x == IMAGINARY_UNIT for x in formulas.free_names):
        stays_unexpanded.append(SizeLimitError)  # A high power of symbols is short as it stands.
    if s.is_generic:
        with suppress(*stays_unexpanded, ZeroDivisionError):
            return _multiplied_out(formulas, s)
    formulas = evaluate_at(formulas, s)  # It takes a limit, or names the pole.
    with suppress(*stays_unexpanded):
        return _multiplied_out(formulas, s)
    return formulas


def _multiplied_out(formulas: Formulas, s: Invariants) -> Formulas:
    field: Field = s.field if s.field.prime else GAUSSIAN_RATIONALS
    ring, s = Expanding(field), s if s.field is field else s.over(field)
    unit = ring.variable(IMAGINARY_UNIT) if field.prime else ring.constant(UNIT)
    known = {IMAGINARY_UNIT: unit} | {
        x: ring.constant(s.value(x)) if x.is_invariant else ring.variable(x)
        for x in formulas.free_names
    }
    name, subject = formulas.results[0][0], formulas.subject
    terms = values_of(formulas.statements, known, ring)[name].terms
    total = EXPRESSIONS.sum(
        EXPRESSIONS.product(
            [_coefficient(field, monomial, x), *(symbol(y) ** k for y, k in monomial)]
        )
        for monomial, x in sorted(terms.items())
    )
    if list(terms) == [()] and not field.prime and isinstance(subject, Derived):
        subject = replace(subject, meaning=(*subject.meaning, f"M is about {_decimal(terms[()])}."))
    domain = formulas.domain.evaluated(field.prime)
    return formulas.changed(Change.REDUCTION, [(name, total)], domain=domain, subject=subject)


def _coefficient(field: Field, monomial: Monomial, value: Element) -> Expression:
    """Return the coefficient of a monomial. Modulo a prime, the -i that each amplitude has from
    E-hat keeps its sign."""
    degree = sum(k for name, k in monomial if name.role is Role.AMPLITUDE)
    is_negative = degree == (1 if IMAGINARY_UNIT in dict(monomial) else 2)
    return -constant(-value) if field.prime and is_negative else constant(value)


def _decimal(value: Gaussian) -> str:
    with working_precision(_BITS):
        return complex_text(scientific(ball(value), _DIGITS_SHOWN))
