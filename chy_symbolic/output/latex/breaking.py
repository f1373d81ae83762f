"""The one way in which a term is cut so that lines can break in it.

A fraction cannot break. So the divisors go under a bar only if they are short together, the first
factors go over it as far as they fit, and the others follow it. What counts as short, and how the
pieces look, is up to the two styles: `paragraphs`, in which TeX then chooses the breaks, and
`boxes`, in which we do.
"""

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, TypeVar

from flint import fmpq, fmpz

from ...expressions.expression import Expression, Powers
from ...expressions.variables import Variable
from .widths import FRACTION_MARGIN

Piece = TypeVar("Piece")
"""Typeset mathematics, as a style holds it."""


class Side(NamedTuple, Generic[Piece]):
    """The numerator or the denominator of a term, with positive exponents."""

    integer: fmpz
    powers: Powers
    factors: list[Piece]
    """The same typeset, without an integer that is 1."""

    @property
    def only_sum(self) -> Expression | None:
        """Return the sum that this side consists of, if so; next to a bar it needs no brackets."""
        if self.integer != 1 or len(self.powers) != 1:
            return None
        ((base, exponent),) = self.powers
        return base if exponent == 1 and not isinstance(base, str) else None


class LineBreaker(ABC, Generic[Piece]):
    """Cuts terms into pieces. `room` is always the width in points that a piece may take."""

    def term(self, coefficient: fmpq, powers: Powers, room: float) -> Piece:
        """Return a term with a positive coefficient, typeset so that lines can break in it."""
        above = self.side(coefficient.p, tuple(x for x in powers if x[1] > 0), room)
        divisors = tuple((base, -k) for base, k in powers if k < 0)
        if not divisors and coefficient.q == 1:
            return self.product(above.factors, room)
        below = self.side(coefficient.q, divisors, room - FRACTION_MARGIN)
        denominator = self.under_the_bar(below, room)
        if denominator is None:
            return self.long_quotient(above, below, room)
        count = 0
        while count < len(above.factors) and self.fit_over_the_bar(above, count + 1, room):
            count += 1
        fraction, rest = self.fraction(above, count, denominator, room)
        return self.product([fraction, *rest], room)

    def side(self, integer: fmpz, powers: Powers, room: float) -> Side[Piece]:
        """Return a numerator or denominator with each of its factors typeset."""
        factors = [self.power(base, exponent, room) for base, exponent in powers]
        if integer != 1:
            factors.insert(0, self.integer(integer, room))
        return Side(integer, powers, factors)

    @abstractmethod
    def integer(self, value: fmpz, room: float) -> Piece:
        """Return the digits, which may break if they are many."""

    @abstractmethod
    def power(self, base: Variable | Expression, exponent: int, room: float) -> Piece:
        """Return the power of a name or of a bracket."""

    @abstractmethod
    def product(self, factors: list[Piece], room: float) -> Piece:
        """Return the factors in a row, which may break if it is long."""

    @abstractmethod
    def under_the_bar(self, below: Side[Piece], room: float) -> Piece | None:
        """Return the denominator of a fraction, or None if it is too long for one."""

    @abstractmethod
    def fit_over_the_bar(self, above: Side[Piece], count: int, room: float) -> bool:
        """Say whether the first `count` factors are short enough for a numerator."""

    @abstractmethod
    def fraction(
        self, above: Side[Piece], count: int, denominator: Piece, room: float
    ) -> tuple[Piece, list[Piece]]:
        """Return a fraction with at least the first `count` factors, and those that follow it."""

    @abstractmethod
    def long_quotient(self, above: Side[Piece], below: Side[Piece], room: float) -> Piece:
        """Return a term whose denominator is too long for one fraction."""


def in_runs(digits: str, length: int) -> list[str]:
    """Return the text cut into runs of that length, between which a line may break."""
    return [digits[k : k + length] for k in range(0, len(digits), length)]
