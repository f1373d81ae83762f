"""Complex momenta and spinors. The helicity states continue those of real momenta."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, arb, ctx, fmpq

from ...algebra.fields import BALLS
from ...algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, ball, magnitude
from ...errors import ChyError
from ...kinematics.cartesian import Cartesian, in_fours, light_cone, momentum_of
from ...kinematics.momenta import Kinematics, Leg, NullVector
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
            given = self.momenta[letter - 1]
            if mass := self.mass(letter):
                legs[letter] = _massive_leg(p, given, mass, self.names[letter - 1])
            else:
                legs[letter] = _massless_leg(_factorised(*(list(map(ball, x)) for x in (p, given))))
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
        moved = ([*map(ball, x)] for x in self.moved(digits))
        legs = (_massless_leg(NullVector((a, b), (c, d))) for a, b, c, d in moved)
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


def _massless_leg(spinors: NullVector) -> Leg:
    """The gauge vector points away from the leg, so no bracket with it vanishes."""
    angle, square = (
        (-b.mid().conjugate(), a.mid().conjugate()) for a, b in (spinors.angle, spinors.square)
    )
    return Leg(acb(0), spinors, NullVector(angle, square))


def _massive_leg(p: Cartesian, given: Cartesian, mass: fmpq, name: str) -> Leg:
    """Spin is quantised along the momentum, or along z for a particle at rest."""
    if any(given[1:]) and not GAUSSIAN_RATIONALS.dot(given[1:], given[1:]):
        raise ChyError(f"{name} has a three-momentum of length zero, and so no helicity")
    moved, start = ([*map(ball, x)] for x in (p, given))
    squares = [BALLS.dot(x[1:], x[1:]) for x in (moved, start)]
    # The length takes the sign of the energy, as for a real momentum.
    energy = start[0] if given[0] else acb(1)
    guide = energy * _tidy(squares[1] / energy**2).sqrt()
    lengths = [guide * (x / guide**2).sqrt() if any(given[1:]) else acb(0) for x in squares]
    flats, references = [], []
    for (e, *space), length in zip((moved, start), lengths, strict=True):
        axis = [x / length for x in space] if any(given[1:]) else [acb(0), acb(0), acb(1)]
        flats.append([(e + length) / 2 * x for x in (acb(1), *axis)])
        references.append([acb(1), *(-x for x in axis)])
    return Leg(acb(mass), _factorised(*flats), _factorised(*references))


def _factorised(p: Sequence[acb], given: Sequence[acb]) -> NullVector:
    """(sqrt(p+), (px + i py)/sqrt(p+)) and the same with px - i py. The given momentum chooses the
    root, and another entry than p+ if that is zero, so that the move on shell flips no sign."""
    matrix, start = light_cone(p, acb(0, 1)), light_cone(given, acb(0, 1))
    pivot = next(k for k in (0, 3, 1, 2) if not start[k].contains(0))
    guide = _tidy(start[pivot]).sqrt()
    root = guide * (matrix[pivot] / guide**2).sqrt()
    row, column = divmod(pivot, 2)
    angle = matrix[column] / root, matrix[2 + column] / root
    return NullVector(angle, (matrix[2 * row] / root, matrix[2 * row + 1] / root))


def _tidy(value: acb) -> acb:
    """Its midpoint, on the real axis if round-off alone keeps it off."""
    is_real = abs(value.imag.mid()) < abs(value.real.mid()) * arb(2) ** -(ctx.prec // 2)
    return acb(value.real.mid()) if is_real else value.mid()
