"""The exact legs that a point has, over Q(i) or modulo a prime."""

from warnings import warn

from ..algebra.gaussian import GAUSSIAN_RATIONALS, ModularGaussians
from ..errors import ChyError
from ..kinematics.exact_legs import leg_of_spinors, modulo_prime, null_vector
from ..kinematics.momenta import Kinematics, total
from .massive_spinors import MassiveSpinors
from .modular import ModularLegs, legs_of_momenta
from .shell.complex_points import Spinors
from .shell.measured import MeasuredMomenta, brief

_CHOSEN_SCALE = (
    "momenta modulo a prime have no square roots, so each angle spinor is scaled to start with 1, "
    "and a massive leg has its spin along z; give spinors to choose their scale yourself"
)


def exact_kinematics(source: MeasuredMomenta | ModularLegs, prime: int | None) -> Kinematics | None:
    """Return the legs with exact spinors: modulo the prime if there is one, and else over Q(i).

    With no prime, return None if the spinors hold square roots, or have to be moved on shell.
    """
    if isinstance(source, ModularLegs):
        if not source.has_own_spinors:
            warn(_CHOSEN_SCALE, stacklevel=2)
        return source.exact
    exact = _of_spinors(source)
    if not prime:
        return exact
    if exact:
        return modulo_prime(exact.alphabet, exact.legs.values(), prime)
    if not source.is_exact:
        raise ChyError(
            "spinors have a value modulo a prime only at a point that is exactly on shell and "
            f"conserves momentum, and this one is off by a relative {brief(source.shift())}; give "
            "exact numbers, or leave the prime out"
        )
    field = ModularGaussians(prime)
    momenta = [tuple(map(field.image, p)) for p in source.momenta]
    exact = legs_of_momenta(source.alphabet, field, momenta, source.masses, source.names)
    warn(_CHOSEN_SCALE, stacklevel=2)
    return exact


def _of_spinors(source: MeasuredMomenta) -> Kinematics | None:
    """Return the legs over Q(i), if spinors were given that conserve momentum exactly."""
    if isinstance(source, MassiveSpinors):
        return source.exact
    if not isinstance(source, Spinors):
        return None
    legs = [leg_of_spinors(GAUSSIAN_RATIONALS, null_vector(x)) for x in source.spinors]
    if any(total(leg.momentum for leg in legs)):
        return None
    return Kinematics(source.alphabet, GAUSSIAN_RATIONALS, dict(enumerate(legs, 1)))
