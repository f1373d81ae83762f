"""Rational functions of one variable modulo a prime.

On a random line, a formula in many variables becomes one of these. It keeps its degrees and the
orders of its poles, and costs next to nothing.
"""

from collections.abc import Iterable
from dataclasses import dataclass

from flint import fmpq, nmod, nmod_poly

from .fields import Field, PrimeField


@dataclass(slots=True)
class Ratio:
    above: nmod_poly
    below: nmod_poly

    def __pow__(self, power: int) -> "Ratio":
        above, below = (self.above, self.below) if power > 0 else (self.below, self.above)
        return Ratio(above ** abs(power), below ** abs(power))


class Ratios(Field):
    """Only sums are reduced. `Expression.evaluate` ends with one."""

    def __init__(self, base: PrimeField) -> None:
        self.base, self._unit = base, base.polynomial([1])
        super().__init__()

    def __call__(self, value: int | fmpq) -> Ratio:
        return self.line(self.base(value), self.base.zero)

    def line(self, value: nmod, slope: nmod) -> Ratio:
        return Ratio(self.base.polynomial([value, slope]), self._unit)

    def is_zero(self, value: Ratio) -> bool:
        return value.above.is_zero()

    def product(self, factors: Iterable[Ratio]) -> Ratio:
        above = below = self._unit
        for x in factors:
            above, below = above * x.above, below * x.below
        return Ratio(above, below)

    def sum(self, terms: Iterable[Ratio]) -> Ratio:
        above, below = self.zero.above, self._unit
        for x in terms:
            if x.below == below:
                above = above + x.above
            else:
                shared = below.gcd(x.below)
                rest = x.below // shared
                above, below = above * rest + x.above * (below // shared), below * rest
        shared = above.gcd(below)
        return Ratio(above // shared, below // shared)
