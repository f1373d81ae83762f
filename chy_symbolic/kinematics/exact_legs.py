"""Legs whose spinors are exact: over Q(i), or modulo a prime. None needs a square root."""

from collections.abc import Iterable, Sequence

from ..algebra.fields import Element, Field, PrimeField
from ..algebra.gaussian import Gaussian, ModularGaussians
from ..errors import ChyError
from ..words.alphabet import Alphabet
from .cartesian import Cartesian, light_cone
from .momenta import PIVOTS, Kinematics, Leg, NullVector, Spinor, factorised, total, twice_dot


def null_vector(components: Sequence[Element]) -> NullVector:
    """Return the null vector with these two angle and two square components."""
    a, b, c, d = components
    return NullVector((a, b), (c, d))


def leg_of_spinors(field: Field, spinors: NullVector) -> Leg:
    """Return the massless leg with those spinors, and a gauge vector whose brackets with them do
    not vanish. Over Q(i) it is the one that `massless_leg` takes in balls."""

    def across(spinor: Spinor) -> Spinor:
        if field.prime:
            return (field.zero, field.one) if spinor[0] else (field.one, field.zero)
        a, b = (Gaussian(x.real, -x.imag) for x in spinor)
        return -b, a

    return Leg(field.zero, spinors, NullVector(across(spinors.angle), across(spinors.square)))


def leg_of_momentum(field: ModularGaussians, p: Cartesian, mass: Element) -> Leg:
    """Return the leg of a momentum that is on shell and not zero.

    In place of a root for each spinor, the square one takes the whole pivot. The spin axis is the
    null vector whose only entry lies opposite the pivot: (1, 0, 0, -1), if E + pz is not zero.
    """
    vector = light_cone(p, field.unit)
    pivot = next(k for k in PIVOTS if not field.is_zero(vector[k]))
    row, column = divmod(pivot, 2)
    other = (field.zero, field.one), (field.one, field.zero)
    flat = factorised(vector, pivot, field.one, vector[pivot])
    return Leg(mass, flat, NullVector(other[row], other[column]))


def checked_kinematics(alphabet: Alphabet, field: Field, legs: Sequence[Leg]) -> Kinematics:
    """Return the point with these legs in label order, or say which condition it fails. Modulo a
    prime its field is the plain one, unless a component holds i."""
    modulo = f" modulo {field.prime}" if field.prime else ""
    for label, leg in enumerate(legs, 1):
        if not any(leg.flat.vector):
            raise ChyError(f"leg {label} has zero momentum{modulo}")
        if leg.mass and field.is_zero(twice_dot(leg.flat.vector, leg.reference.vector)):
            raise ChyError(f"leg {label} is orthogonal to its reference vector{modulo}")
    if any(total(leg.momentum for leg in legs)):
        raise ChyError(f"the spinors do not conserve momentum{modulo}")
    point = Kinematics(alphabet, field, dict(enumerate(legs, 1)))
    if not field.prime:
        return point
    if any(x.imag for x in (*point.invariants.independent, *point.masses)):
        raise ChyError("complex invariants have no value modulo a prime; leave the prime out")
    if any(x.imag for leg in legs for x in leg.flat.components + leg.reference.components):
        return point
    return point.over(PrimeField(field.prime), lambda x: x.real)


def modulo_prime(alphabet: Alphabet, legs: Iterable[Leg], prime: int) -> Kinematics:
    """Return the point with these legs over Q(i), modulo the prime."""
    field = ModularGaussians(prime)
    images = (leg.converted(field.image) for leg in legs)
    # The old gauge vector of a massless leg may be parallel to it now.
    with_gauges = [x if x.mass else leg_of_spinors(field, x.flat) for x in images]
    return checked_kinematics(alphabet, field, with_gauges)
