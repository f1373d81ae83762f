"""The fields in which formulas are tested at random points, and such points.

A function of degree d that is not zero vanishes at such a point with a chance of d in 2^61. The
prime and the point are drawn afresh in each process, so that no input is unlucky for good.
"""

from collections.abc import Iterable
from functools import cache
from math import ceil, log2
from random import Random

from flint import fmpz

from ..algebra.extension import ExtensionField
from ..algebra.fields import Element, Field, PrimeField
from ..algebra.univariate import Ratio, Ratios
from ..expressions.expression import Expression
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..kinematics.invariants import Invariants, independent_pairs

PROBING_BITS = 61
CHANCE = Random()


def _random_prime() -> int:
    """Draw one that is 1 modulo 4, so that -1 has a root."""
    while True:
        candidate = CHANCE.randrange(2**PROBING_BITS + 1, 2 ** (PROBING_BITS + 1), 4)
        if fmpz(candidate).is_prime():
            return candidate


PROBING_FIELD = PrimeField(_random_prime())


@cache
def probing_field(prime: int | None, needs_unit: bool) -> Field:
    """Return a large finite field in which to test formulas that hold modulo the prime, if any.

    With `needs_unit`, it holds a root of -1.
    """
    if prime is None:
        return PROBING_FIELD
    degree = ceil(PROBING_BITS / log2(prime))
    if needs_unit and prime % 4 == 3:
        degree += degree % 2
    return PrimeField(prime) if degree == 1 else ExtensionField(prime, degree)


@cache
def imaginary_unit(field: Field) -> Element:
    """Return a root of -1 in a probing field that has one."""
    return (-field.one).sqrt()


def random_values(
    points: int, names: Iterable[Variable], field: Field, generator: Random = CHANCE
) -> dict[Variable, Element]:
    """Draw a value for each name. The invariants conserve momentum, and all else is independent."""
    s = Invariants(points, field, (field.random(generator) for _ in independent_pairs(points)))
    return {x: s.value(x) if x.is_invariant else field.random(generator) for x in names}


def probing_values(
    points: int, names: Iterable[Variable], field: Field = PROBING_FIELD
) -> dict[Variable, Element]:
    """Draw `random_values` in a probing field, and add that of i."""
    return random_values(points, names, field) | {IMAGINARY_UNIT: imaginary_unit(field)}


class Line:
    """On this random line the `moving` names vary, and the other given ones are fixed.

    A formula becomes a reduced fraction in one variable, which has its degrees and pole orders.
    """

    def __init__(
        self,
        points: int,
        names: Iterable[Variable],
        moving: Iterable[Variable],
        base: Field = PROBING_FIELD,
    ) -> None:
        self.field = Ratios(base)
        slopes = random_values(points, moving, base) | {IMAGINARY_UNIT: base.zero}
        self.values = {
            name: self.field.line(start, slopes.get(name, base.zero))
            for name, start in probing_values(points, names, base).items()
        }

    def value(self, expression: Expression) -> Ratio:
        """Return the expression on the line. Its names must be among `values`."""
        return expression.evaluate(self.values.__getitem__, self.field)
