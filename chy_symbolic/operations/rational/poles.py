"""The true poles of formulas, found without writing the results out.

A pole is an irreducible factor of some divisor. On a random line each result is a reduced fraction
in one variable, and the pole's order is the number of times that it divides the denominator. When
nothing is left of the denominators, all poles have been found.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import nmod_poly

from ...algebra.rational_functions import Irreducible, RationalFunction, polynomial_value
from ...errors import ChyError, SizeLimitError
from ...expressions.definitions import values_of
from ...expressions.expression import Expression, as_expression, symbol
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas
from ...formulas.random_points import Line
from ...kinematics.invariants import Subset
from .reducer import Reducer, reducer_for

# From here the line takes seconds, so a hopeless pivot is looked for first.
_LONG_CHAIN = 10_000


@dataclass(frozen=True)
class Pole:
    """A pole has its highest order in any result, and the s_I that vanish on it."""

    expression: Expression
    order: int
    channels: list[Subset]


def unsigned(factor: Expression) -> Expression:
    """Return a multiple of one name or bracket without its number."""
    _, powers = factor.as_term()
    return as_expression(powers[0][0]) if len(powers) == 1 else factor


class PoleSearch:
    """A search finds the poles of formulas whose free names are independent."""

    def __init__(self, formulas: Formulas) -> None:
        self._formulas = formulas
        self._plain, self._pivots = divisors_of(formulas)
        self.reducer = reducer_for(formulas, self._plain + self._pivots)
        self.orders: dict[Irreducible, int] = {}
        """The poles found so far, each with its highest order in any result."""
        self.sources: dict[Irreducible, Expression] = {}
        """The divisor that a pole is, if it has no other factor."""

    def run(self, patient: bool = False) -> dict[Irreducible, int]:
        """Return all poles with their orders.

        If that is refused, and the search was `patient`, `orders` has all but those of the pivots.
        """
        formulas = self._formulas
        if len(formulas.definitions) > _LONG_CHAIN and not patient:
            self._reduced(self._pivots)
        names = [*self.reducer.variables, *formulas.free_names]
        self._line = line = formulas.domain.random_line(names)
        line.values = values_of(formulas.definitions, line.values, line.field)
        self._left = common_denominator(line, formulas)
        for divisors in (self._plain, *([x] for x in reversed(self._pivots))):
            if self._left.degree() > 0:
                self._divide_out(divisors)
        if self._left.degree() > 0:
            raise ChyError(
                "a pole of this result has complex coefficients, and factors are taken over the "
                "rationals; find the poles before you substitute i"
            )
        return self.orders

    def _divide_out(self, divisors: Sequence[Expression]) -> None:
        values = [self._line.values[name] for name in self.reducer.variables]
        for factor in self._reduced(divisors):
            on_line = polynomial_value(factor.polynomial, values, self._line.field).above
            if on_line.degree() > 0 and (order := self._divided_by(on_line)):
                self.orders[factor] = self.orders.get(factor, 0) + order

    def _divided_by(self, divisor: nmod_poly) -> int:
        """Divide what is left of the denominators as often as it goes, and count the times."""
        quotient, remainder = divmod(self._left, divisor)
        if not remainder.is_zero():
            return 0
        self._left = quotient
        # Squares go first, so that a pole of high order takes few divisions.
        order = 1 + 2 * self._divided_by(divisor * divisor)
        quotient, remainder = divmod(self._left, divisor)
        if not remainder.is_zero():
            return order
        self._left = quotient
        return order + 1

    def _reduced(self, divisors: Sequence[Expression]) -> list[Irreducible]:
        values = reduced_divisors(self.reducer, divisors)
        for divisor, value in zip(divisors, values, strict=True):
            if list(value.factors.values()) == [1]:
                self.sources.setdefault(next(iter(value.factors)), divisor)
        return factors_above(values)


def common_denominator(line: Line, formulas: Formulas) -> nmod_poly:
    """Return that of all results along a line, which has the values of the definitions."""
    common = line.field.one.below
    for _, x in formulas.results:
        below = line.value(x).below
        common *= below // below.gcd(common)
    return common


def reduced_divisors(reducer: Reducer, divisors: Sequence[Expression]) -> list[RationalFunction]:
    """Return the divisors in factors, or refuse those that are too long."""
    try:
        return reducer.reduce(divisors)
    except SizeLimitError:
        raise SizeLimitError(
            "this result divides by a polynomial that is too long to write out; use the "
            "inverse 'recursive', or put in numbers for some invariants"
        ) from None


def factors_above(values: Sequence[RationalFunction]) -> list[Irreducible]:
    """List the distinct factors of the numerators."""
    return list(dict.fromkeys(f for x in values for f, k in x.factors.items() if k > 0))


def divisors_of(formulas: Formulas) -> tuple[list[Expression], list[Expression]]:
    """List the visible factors of all divisors: those in free names alone, and the pivots."""
    definitions = dict(formulas.definitions)

    def factors(base: Variable | Expression) -> Iterator[Expression]:
        x = definitions.get(base, symbol(base)) if isinstance(base, str) else base
        if len(x.terms) == 1 and (base in definitions or not isinstance(base, str)):
            yield from (y for inner, k in x.terms[0][1] if k > 0 for y in factors(inner))
        else:
            yield x

    bases = dict.fromkeys(y for _, x in formulas.statements for y in x.divisors())
    found = dict.fromkeys(x for base in bases for x in factors(base))
    pivots = [x for x in found if not definitions.keys().isdisjoint(x.names())]
    return [x for x in found if x not in pivots], pivots
