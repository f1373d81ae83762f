"""A sum at a point: a number, or a polynomial in the symbols that are left."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

from ...algebra.decimals import complex_text, scientific
from ...algebra.fields import Element, Field
from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian, ball
from ...algebra.precision import working_precision
from ...algebra.sparse import Monomial, NotPolynomial, Sparse, SparsePolynomials
from ...expressions.definitions import values_of
from ...expressions.expression import EXPRESSIONS, Expression, symbol
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.derived import Derived
from ...formulas.formulas import Formulas
from ...kinematics.invariants import Invariants
from ...limits import MOST_TERMS_IN_ALL
from ...operations.evaluation import constant, renamed
from ...operations.operations import evaluate_at
from .constants import Separation
from .ring import too_long

_DIGITS_SHOWN = 16


class Expanding(SparsePolynomials):
    """It multiplies powers out, within a budget, and knows that i^2 = -1."""

    _spent = 0

    def constant(self, value: Element) -> Sparse:
        return self.collect([((), value)])

    def variable(self, name: Variable) -> Sparse:
        return self.collect([(((name, 1),), self.base.one)])

    def times(self, left: Sparse, right: Sparse) -> Sparse:
        self._spent += len(left.terms) * len(right.terms)
        if self._spent > MOST_TERMS_IN_ALL:
            raise too_long()
        return self.collect(_with_one_unit(*x) for x in super().times(left, right).terms.items())

    def power(self, base: Sparse, power: int) -> Sparse:
        if power > 0:
            return self.product([base] * power)
        if not base.terms:
            raise ZeroDivisionError
        return super().power(base, power) * self.one


def _with_one_unit(monomial: Monomial, value: Element) -> tuple[Monomial, Element]:
    pairs, odd = divmod(dict(monomial).get(IMAGINARY_UNIT, 0), 2)
    if pairs:
        monomial = tuple((x, odd if x == IMAGINARY_UNIT else k) for x, k in monomial)
    return tuple(x for x in monomial if x[1]), -value if pairs % 2 else value


def require_finite(parts: Separation, s: Invariants, values: Mapping[Variable, Gaussian]) -> None:
    """A coefficient with a pole would be lost if the sum that it multiplies came out as 0."""
    coefficients = parts.coefficients()
    if any(x.divisors() for _, x in coefficients.statements):
        evaluate_at(_with_values(coefficients, values), s)


def _with_values(formulas: Formulas, values: Mapping[Variable, Gaussian]) -> Formulas:
    given = {name: constant(x) for name, x in values.items() if name in formulas.free_names}
    return renamed(formulas, given) if given else formulas


def at_point(formulas: Formulas, s: Invariants, values: Mapping[Variable, Gaussian]) -> Formulas:
    formulas = _with_values(formulas, values)
    if s.is_generic:
        with suppress(NotPolynomial, ZeroDivisionError):
            return _multiplied_out(formulas, s)
    formulas = evaluate_at(formulas, s)  # It takes a limit, or names the pole.
    with suppress(NotPolynomial):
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
    results = ((name, total),)
    return replace(
        formulas, subject=subject, results=results, definitions=(), nested=False, prime=field.prime
    )


def _coefficient(field: Field, monomial: Monomial, value: Element) -> Expression:
    """Modulo a prime, the -i that each amplitude has from E-hat keeps its sign."""
    degree = sum(k for name, k in monomial if name.role is Role.AMPLITUDE)
    is_negative = degree == (1 if IMAGINARY_UNIT in dict(monomial) else 2)
    return -constant(-value) if field.prime and is_negative else constant(value)


def _decimal(value: Gaussian) -> str:
    with working_precision(8 * _DIGITS_SHOWN):
        return complex_text(scientific(ball(value), _DIGITS_SHOWN))
