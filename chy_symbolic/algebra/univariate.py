"""Rational functions of one variable modulo a prime.

On a random line, a formula in many variables becomes one of these. It keeps its degrees and the
orders of its poles, and costs next to nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq, nmod_poly

from ..budget import require_degree
from .fields import Element, Field


@dataclass(slots=True)
class Ratio:
    """The fraction above/below, which may have a common factor."""

    above: nmod_poly
    below: nmod_poly

    def __pow__(self, power: int) -> "Ratio":
        if power < 0 and self.above.is_zero():
            raise ZeroDivisionError("the function is zero")
        require_degree(abs(power) * max(self.above.degree(), self.below.degree()))
        above, below = (self.above, self.below) if power > 0 else (self.below, self.above)
        return Ratio(above ** abs(power), below ** abs(power))


class Ratios(Field):
    """The field of those fractions, with no operator but `**`.

    Only sums are reduced, and `Expression.evaluate` ends with one.
    """

    def __init__(self, base: Field) -> None:
        self.base, self._unit = base, base.polynomial([1])
        super().__init__()

    def __call__(self, value: int | fmpq) -> Ratio:
        return self.line(self.base(value), self.base.zero)

    def line(self, value: Element, slope: Element) -> Ratio:
        """Return the polynomial value + slope t."""
        return Ratio(self.base.polynomial([value, slope]), self._unit)

    def is_zero(self, value: Ratio) -> bool:
        """Return whether the numerator is zero."""
        return value.above.is_zero()

    def product(self, factors: Iterable[Ratio]) -> Ratio:
        """Return the product, with nothing cancelled."""
        above = below = self._unit
        for x in factors:
            above, below = above * x.above, below * x.below
            require_degree(max(above.degree(), below.degree()))
        return Ratio(above, below)

    def sum(self, terms: Iterable[Ratio]) -> Ratio:
        """Return the sum in lowest terms."""
        above, below = self.zero.above, self._unit
        for x in terms:
            if x.below == below:
                above = above + x.above
            else:
                shared = below.gcd(x.below)
                rest = x.below // shared
                above, below = above * rest + x.above * (below // shared), below * rest
        require_degree(max(above.degree(), below.degree()))
        shared = above.gcd(below)
        return Ratio(above // shared, below // shared)
