"""A random point with exact spinors, at which a function that is constant shows its value."""

from collections.abc import Collection
from random import Random

from ...algebra.gaussian import UNIT, Gaussian, GaussianRationals
from ...expressions.expression import ZERO, names_in
from ...expressions.variables import IMAGINARY_UNIT, Variable
from ...kinematics.brackets import OF_SPINORS, value_at
from ...kinematics.momenta import random_kinematics
from ..domain import Domain
from ..random_points import CHANCE

# Enough that no divisor vanishes by chance.
_BITS = 40


class _WithLongNumbers(GaussianRationals):
    def random(self, generator: Random) -> Gaussian:
        return self(1 + generator.getrandbits(_BITS))


def exact_values(domain: Domain, names: Collection[Variable]) -> dict[Variable, Gaussian]:
    """Draw a value for i and for each of the names, none of which is a product of momenta."""
    field, masses = _WithLongNumbers(), domain.leg_masses
    values = {x: field.random(CHANCE) for x in {*names, *names_in(masses.values())}}
    values[IMAGINARY_UNIT] = UNIT
    lines = range(1, domain.alphabet.pairs + 1)
    numbers = [masses.get(line, ZERO).evaluate(values.__getitem__, field) for line in lines]
    point = random_kinematics(domain.alphabet, field, CHANCE, masses=numbers)
    kinematic = (x for x in names if x.role in OF_SPINORS)
    return values | {x: value_at(point, x) for x in kinematic}
