"""Complex momenta and spinors. The helicity states continue those of real momenta."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from ...algebra.fields import BALLS
from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, ball, magnitude
from ...errors import ChyError
from ...kinematics.cartesian import Cartesian, in_fours, momentum_of
from ...kinematics.exact_legs import null_vector
from ...kinematics.momenta import Kinematics
from ...kinematics.spinors import complex_leg, massless_leg
from .measured import MeasuredMomenta, power_of_ten_below
from .projection import Condition, nearest


@dataclass(frozen=True)
class ComplexMomenta(MeasuredMomenta):
    """Complex outgoing momenta in label order."""

    field = GAUSSIAN_RATIONALS

    @cached_property
    def sizes(self) -> list[fmpq]:
        """Return the largest component of each leg, since its energy may vanish."""
        return [max(map(magnitude, p)) for p in self.momenta]

    def kinematics(self, digits: int) -> Kinematics:
        """Return the projected point in balls, with helicity states whose roots follow the given
        one."""
        legs = {}
        for letter, p in enumerate(self.projected(digits), 1):
            given, mass = self.momenta[letter - 1], self.mass(letter)
            if mass and any(given[1:]) and not self.field.dot(given[1:], given[1:]):
                name = self.names[letter - 1]
                raise ChyError(f"{name} has a three-momentum of length zero, and so no helicity")
            legs[letter] = complex_leg(p, given, mass)
        return Kinematics(self.alphabet, BALLS, legs)


@dataclass(frozen=True)
class Spinors(ComplexMomenta):
    """Massless legs, whose phases and scales are those of the given spinors."""

    spinors: tuple[Cartesian, ...]
    """For each leg, the two angle and the two square components."""

    def projected(self, digits: int) -> list[Cartesian]:
        """Return the momenta of the moved spinors."""
        return list(map(momentum_of, self.moved(digits)))

    def kinematics(self, digits: int) -> Kinematics:
        """Return the moved spinors in balls, as helicity states."""
        legs = (massless_leg(null_vector(x).converted(ball)) for x in self.moved(digits))
        return Kinematics(self.alphabet, BALLS, dict(enumerate(legs, 1)))

    def moved(self, digits: int) -> list[Cartesian]:
        """Return the nearby spinors that conserve momentum, to `digits` digits."""
        values = [x for leg in self.spinors for x in leg]
        sizes = [max(map(magnitude, values[k : k + 2])) for k in range(0, len(values), 2)]
        size = self.field(max(sizes))
        unit = power_of_ten_below(min(self.sizes) / max(sizes)) / 10**digits

        def conservation(x: list[Gaussian]) -> list[Condition]:
            conditions = []
            for a, b in ((0, 2), (0, 3), (1, 2), (1, 3)):
                gradient = [self.field.zero] * len(x)
                gradient[a::4], gradient[b::4] = ([y / size for y in x[k::4]] for k in (b, a))
                conditions.append((self.field.dot(x[a::4], x[b::4]) / size, gradient))
            return conditions

        return in_fours(nearest(values, conservation, unit))
