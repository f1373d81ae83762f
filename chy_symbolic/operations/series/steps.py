"""The coefficients of a series as named steps, so that a nested form never has to be written out.

Each coefficient carries its value at a random point, which tells when its terms cancel.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq, nmod

from ...algebra.fields import Field
from ...expressions.expression import Expression, add, number
from ...formulas.derived import Chain
from ...formulas.random_points import PROBING_FIELD


@dataclass(slots=True)
class Step:
    """A step is a coefficient, with its value at the random point."""

    field: Steps
    expression: Expression
    value: nmod

    def named(self) -> Expression:
        """Return it fit to be written many times, by a name if it is long."""
        self.expression = self.field.chain.short(self.expression)
        return self.expression

    def __bool__(self) -> bool:
        return bool(self.value)

    def __neg__(self) -> Step:
        return Step(self.field, -self.expression, -self.value)

    def __add__(self, other: Step) -> Step:
        return self.field.sum((self, other))

    def __mul__(self, other: Step) -> Step:
        if not (self and other):
            return self.field.zero
        return Step(self.field, self.named() * other.named(), self.value * other.value)

    def __pow__(self, power: int) -> Step:
        if power < 0:
            self.field.divisors.add(self.named())
        return Step(self.field, self.named() ** power, self.value**power)


class Steps(Field):
    """In this field each long factor of a product becomes a definition of the chain."""

    def __init__(self, chain: Chain) -> None:
        self.chain = chain
        self.divisors: set[Expression] = set()
        """Every step that has been divided by."""
        super().__init__()

    def __call__(self, value: int | fmpq) -> Step:
        return Step(self, number(value), PROBING_FIELD(value))

    def is_zero(self, value: Step) -> bool:
        """Tell whether the step vanishes at the random point."""
        return not value

    def sum(self, terms: Iterable[Step]) -> Step:
        """Add the steps, and give exactly 0 if they cancel."""
        terms = [x for x in terms if x]
        if len(terms) == 1:
            return terms[0]
        value = PROBING_FIELD.sum(x.value for x in terms)
        return Step(self, add(x.expression for x in terms), value) if value else self.zero
