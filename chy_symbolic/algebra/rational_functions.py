"""Rational functions, always reduced and fully factored.

The entries of F and S are products of linear forms, so most arithmetic only adds exponents. A sum
expands just the factors that its terms do not share, and FLINT factors the outcome. The form is
canonical: equal functions compare equal.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from threading import Lock
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..budget import require_power_of_number
from .fields import Element, Field

# Fields are shared by threads, and two instances of one factor would not cancel.
_INTERNING = Lock()
if hasattr(os, "register_at_fork"):  # A child must not inherit the lock from another thread.
    os.register_at_fork(
        before=_INTERNING.acquire,
        after_in_parent=_INTERNING.release,
        after_in_child=_INTERNING.release,
    )


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Irreducible:
    """An irreducible polynomial. Its field keeps one instance, so identity is equality."""

    polynomial: fmpq_mpoly
    text: str
    names: tuple[Any, ...]
    """The variables as the field was given them: strings, of whichever subclass."""


@dataclass(slots=True)
class RationalFunction:
    """A rational coefficient times integer powers of irreducible polynomials."""

    field: RationalFunctions
    coefficient: fmpq
    factors: dict[Irreducible, int]

    def __bool__(self) -> bool:
        return bool(self.coefficient)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.field, -self.coefficient, self.factors)

    def __add__(self, other: RationalFunction) -> RationalFunction:
        return self.field.sum((self, other))

    def __sub__(self, other: RationalFunction) -> RationalFunction:
        return self.field.sum((self, -other))

    def __mul__(self, other: RationalFunction) -> RationalFunction:
        coefficient = self.coefficient * other.coefficient
        if not coefficient:
            return self.field.zero
        factors = dict(self.factors)
        for factor, exponent in other.factors.items():
            factors[factor] = factors.get(factor, 0) + exponent
            if not factors[factor]:
                del factors[factor]
        return RationalFunction(self.field, coefficient, factors)

    def __pow__(self, power: int) -> RationalFunction:
        if abs(power) > 1:
            require_power_of_number(self.coefficient, power)
        factors = {factor: power * exponent for factor, exponent in self.factors.items() if power}
        return RationalFunction(self.field, self.coefficient**power, factors)

    def __truediv__(self, other: RationalFunction) -> RationalFunction:
        return self * other**-1

    def __repr__(self) -> str:
        powers = [f"({factor.text})**{exponent}" for factor, exponent in self.factors.items()]
        return " * ".join([str(self.coefficient), *powers])


class RationalFunctions(Field):
    """The rational functions of `names`. `spelt` gives FLINT other spellings for them, if need
    be."""

    def __init__(self, names: Sequence[str], spelt: Sequence[str] = ()) -> None:
        self.names = tuple(names)
        # Not fmpz_mpoly: in python-flint 0.9 its `factor` overflows on large coefficients.
        self.ring = fmpq_mpoly_ctx.get(tuple(map(str, spelt or names)), "lex")
        self._factors = WeakValueDictionary[str, Irreducible]()
        super().__init__()
        self.generators = [self.from_polynomial(generator) for generator in self.ring.gens()]

    def __call__(self, value: int | fmpq) -> RationalFunction:
        return RationalFunction(self, fmpq(value), {})

    def is_zero(self, value: RationalFunction) -> bool:
        """Return whether the function is identically zero."""
        return not value.coefficient

    def from_polynomial(self, polynomial: fmpq_mpoly) -> RationalFunction:
        """Return a polynomial of `ring` as an element, by factoring it."""
        content, powers = _factors(polynomial)
        factors = {}
        for irreducible, exponent in powers:
            text = str(irreducible)
            with _INTERNING:
                factor = self._factors.setdefault(text, Irreducible(irreducible, text, self.names))
            factors[factor] = int(exponent)
        return RationalFunction(self, fmpq(content), factors)

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        """Multiply two polynomials. Every long product comes here, so that a subclass may refuse
        it."""
        return left * right

    def sum(self, terms: Iterable[RationalFunction]) -> RationalFunction:
        """Return the sum, expanding only the factors that the terms do not share."""
        terms = [term for term in terms if term.coefficient]
        if len(terms) < 2:
            return terms[0] if terms else self.zero
        lowest = {
            factor: min(term.factors.get(factor, 0) for term in terms)
            for factor in dict.fromkeys(factor for term in terms for factor in term.factors)
        }
        total = self.ring.constant(0)
        for term in terms:
            expanded = self.ring.constant(term.coefficient)
            for factor, shared in lowest.items():
                for _ in range(term.factors.get(factor, 0) - shared):
                    expanded = self.times(expanded, factor.polynomial)
            total += expanded
        common = {factor: exponent for factor, exponent in lowest.items() if exponent}
        return self.from_polynomial(total) * RationalFunction(self, fmpq(1), common)


def _factors(polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
    """Return what FLINT's `factor` does, which is slow to see that a linear form is irreducible."""
    if polynomial.total_degree() != 1:
        return polynomial.factor()
    content = content_of(polynomial.coeffs())
    if polynomial.leading_coefficient() < 0:
        content = -content
    return content, [(polynomial / content, 1)]


def content_of(coefficients: Iterable[fmpq]) -> fmpq:
    """Return the positive number over which they are coprime integers, or 0 if there are none."""
    return reduce(fmpq.gcd, coefficients, fmpq(0))


def coefficients_in(polynomial: fmpq_mpoly, variable: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Return the coefficients of the variable's powers 0, 1, 2, ... in a polynomial."""
    coefficients = []
    while not polynomial.is_zero():
        polynomial, coefficient = divmod(polynomial, variable)
        coefficients.append(coefficient)
    return coefficients


def polynomial_value(polynomial: fmpq_mpoly, values: Sequence[Element], field: Field) -> Element:
    """Return the polynomial's value when its variables are elements of any field."""
    return field.sum(
        field.product(
            [field(coefficient)]
            + [x if k == 1 else x ** int(k) for x, k in zip(values, powers, strict=True) if k]
        )
        for powers, coefficient in polynomial.terms()
    )
