"""Rational functions, always reduced and fully factored.

The entries of F and S are products of linear forms, so most arithmetic only adds exponents. A sum
expands just the factors that its terms do not share, and FLINT factors the outcome. The form is
canonical: equal functions compare equal.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .fields import Element, Field


@dataclass(frozen=True, eq=False, slots=True, weakref_slot=True)
class Factor:
    """An irreducible polynomial. Its field keeps one instance, so identity is equality."""

    polynomial: fmpq_mpoly
    text: str
    names: tuple[Any, ...]
    """The variables as the field was given them: strings, of whichever subclass."""


@dataclass(slots=True)
class RationalFunction:
    field: RationalFunctions
    coefficient: fmpq
    factors: dict[Factor, int]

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
        factors = {factor: power * exponent for factor, exponent in self.factors.items() if power}
        return RationalFunction(self.field, self.coefficient**power, factors)

    def __truediv__(self, other: RationalFunction) -> RationalFunction:
        return self * other**-1

    def __repr__(self) -> str:
        powers = [f"({factor.text})**{exponent}" for factor, exponent in self.factors.items()]
        return " * ".join([str(self.coefficient), *powers])


class RationalFunctions(Field):
    def __init__(self, names: Sequence[str], spelt: Sequence[str] = ()) -> None:
        self.names = tuple(names)
        # Not fmpz_mpoly: in python-flint 0.9 its `factor` overflows on large coefficients.
        self.ring = fmpq_mpoly_ctx.get(tuple(map(str, spelt or names)), "lex")
        self._factors = WeakValueDictionary[str, Factor]()
        super().__init__()
        self.generators = [self.from_polynomial(generator) for generator in self.ring.gens()]

    def __call__(self, value: int | fmpq) -> RationalFunction:
        return RationalFunction(self, fmpq(value), {})

    def is_zero(self, value: RationalFunction) -> bool:
        return not value.coefficient

    def from_polynomial(self, polynomial: fmpq_mpoly) -> RationalFunction:
        content, powers = polynomial.factor()
        factors = {}
        for irreducible, exponent in powers:
            text = str(irreducible)
            factors[self._factors.setdefault(text, Factor(irreducible, text, self.names))] = int(
                exponent
            )
        return RationalFunction(self, fmpq(content), factors)

    def times(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        """Every long product goes through here, where a subclass may refuse it."""
        return left * right

    def sum(self, terms: Iterable[RationalFunction]) -> RationalFunction:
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


def coefficients_in(polynomial: fmpq_mpoly, variable: fmpq_mpoly) -> list[fmpq_mpoly]:
    """Those of its powers 0, 1, 2, ..."""
    coefficients = []
    while not polynomial.is_zero():
        polynomial, coefficient = divmod(polynomial, variable)
        coefficients.append(coefficient)
    return coefficients


def polynomial_value(polynomial: fmpq_mpoly, values: Sequence[Element], field: Field) -> Element:
    """The polynomial with its variables set to elements of any field."""
    return field.sum(
        field.product(
            [field(coefficient)]
            + [value for value, power in zip(values, powers, strict=True) for _ in range(power)]
        )
        for powers, coefficient in polynomial.terms()
    )
