"""Massless momenta that are on shell and conserve momentum exactly, over Q(i).

A gauge-dependent integrand needs that: only then does the gauge drop out of its sum.
"""

from flint import fmpq

from ...algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, as_gaussian, magnitude
from ...errors import PoleError
from ...kinematics.cartesian import Cartesian, light_cone
from ...kinematics.exact_legs import null_vector
from ...kinematics.momenta import (
    NullVector,
    Vector,
    angle_bracket,
    plus,
    scaled,
    total,
    twice_dot,
)
from ...kinematics.spinors import exact_spinors
from .complex_points import ComplexMomenta, Spinors
from .measured import MeasuredMomenta

# The exact point agrees with the projected one to so many digits, well past a double's.
_DIGITS = 24
_ONE = GAUSSIAN_RATIONALS.one


def exact_legs(point: MeasuredMomenta) -> list[tuple[Vector, NullVector]]:
    """Return each momentum, and its two spinors up to one common factor, which takes their root
    away. A point that is exact already stays as it is."""
    try:
        if isinstance(point, Spinors):
            return [(x.vector, x) for x in _conserving_spinors(point.moved(_DIGITS))]
        near = list(map(_light_cone, point.projected(_DIGITS)))
        momenta = _conserving(list(map(_null, near)))
    except ZeroDivisionError:
        raise PoleError("the point lies on a pole: two momenta are parallel") from None
    guides = map(_light_cone, point.momenta) if isinstance(point, ComplexMomenta) else near
    return [(p, exact_spinors(p, guide)) for p, guide in zip(momenta, guides, strict=True)]


def _light_cone(p: Cartesian) -> Vector:
    return light_cone(list(map(as_gaussian, p)), UNIT)


def _null(p: Vector) -> Vector:
    """Return the nearby null vector: the entry opposite a large one gives way. A real momentum
    stays real."""
    a, b, c, d = p
    if 2 * max(magnitude(a), magnitude(d)) >= max(magnitude(b), magnitude(c)):
        return (a, b, c, b * c / a) if magnitude(a) >= magnitude(d) else (b * c / d, b, c, d)
    return (a, b, a * d / b, d) if magnitude(b) >= magnitude(c) else (a, a * d / c, c, d)


def _conserving(momenta: list[Vector]) -> list[Vector]:
    """Return nearby null momenta that sum to zero. One leg is rescaled, and another takes the rest:
    the two furthest from the z axis, where a phase is least sensitive."""
    *others, a, b = sorted(range(len(momenta)), key=lambda k: _sine(momenta[k]))
    rest, moved = scaled(-_ONE, total(momenta[k] for k in others)), list(momenta)
    weight = (rest[0] * rest[3] - rest[1] * rest[2]) / twice_dot(rest, momenta[a])
    moved[a], moved[b] = scaled(weight, momenta[a]), plus(rest, scaled(-weight, momenta[a]))
    return moved


def _sine(p: Vector) -> fmpq:
    return min(map(magnitude, p)) / max(map(magnitude, p))


def _conserving_spinors(spinors: list[Cartesian]) -> list[NullVector]:
    """Return the spinors, with the square ones of the last two legs solved for from the rest."""
    *legs, a, b = map(null_vector, spinors)

    def solved(own: NullVector, other: NullVector) -> NullVector:
        divisor = angle_bracket(own.angle, other.angle)
        weights = [angle_bracket(other.angle, x.angle) / divisor for x in legs]
        x, y = (GAUSSIAN_RATIONALS.dot(weights, [leg.square[k] for leg in legs]) for k in (0, 1))
        return NullVector(own.angle, (x, y))

    return [*legs, solved(a, b), solved(b, a)]
