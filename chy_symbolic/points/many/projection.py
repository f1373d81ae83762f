"""Moving many events on shell, in doubles or in double-doubles.

Inside, the axes are (components, legs, events), so that NumPy's loops run over the events.
"""

from typing import TypeAlias

import numpy
from numpy.typing import NDArray

from ...algebra.double_doubles import DoubleDoubles
from ...kinematics.cartesian import minkowski

Doubles: TypeAlias = NDArray[numpy.float64]

METRIC = numpy.array([1.0, -1.0, -1.0, -1.0])
# Each step doubles the correct digits, so an event that needs more is too far off.
_STEPS = 8
# After so small a change, the next would be its square, or its noise.
_SETTLED = 1e-13
_SETTLED_IN_DOUBLE_DOUBLES = 1e-27


def energy_scales(energies: Doubles) -> Doubles:
    """Return a power of two near the largest energy of each event, given them by leg and event.
    Dividing by it adds no round-off."""
    return numpy.ldexp(0.5, numpy.frexp(abs(energies).max(axis=0))[1])


def on_shell(momenta: Doubles, masses: Doubles) -> Doubles:
    """Return the points that `MeasuredMomenta.projected` gives, or NaN where the steps do not
    settle. The axes are (events, legs, components)."""
    with numpy.errstate(all="ignore"):
        scales = energy_scales(momenta.T[0])
        p, squares = numpy.divide(momenta.T, scales, order="C"), (masses.T / scales) ** 2
        weights, energies = p * p, abs(p[0])
        is_moving = numpy.ones(len(momenta), bool)
        for _ in range(_STEPS):
            excess = minkowski(list(p), list(p)) - squares
            change = _least_change(p, weights, excess, p.sum(axis=1))
            numpy.subtract(p, change, out=p, where=is_moving)
            is_moving &= _is_large(change, _SETTLED * energies)
            if not is_moving.any():
                break
        p[..., is_moving] = numpy.nan
        p *= scales
        return p.T


def on_shell_in_double_doubles(p: DoubleDoubles, masses: DoubleDoubles) -> DoubleDoubles:
    """Do what `on_shell` does, for energies of order 1 and the axes (components, legs, events).

    Only what is left of the conditions needs all the digits. A step is small, so doubles hold it.
    """
    weights, energies, squares = p.high**2, abs(p.high[0]), masses * masses
    for _ in range(_STEPS):
        excess = minkowski(list(p), list(p)) - squares
        change = _least_change(p.high, weights, excess.high, p.sum(axis=1).high)
        p = p - DoubleDoubles.of(change)
        is_moving = _is_large(change, _SETTLED_IN_DOUBLE_DOUBLES * energies)
        if not is_moving.any():
            break
    p.high[..., is_moving] = numpy.nan
    return p


def _is_large(change: Doubles, bounds: Doubles) -> NDArray[numpy.bool_]:
    """Tell which events need a further step. One that has become NaN does not."""
    return (abs(change).max(axis=0) / bounds).max(axis=0) >= 1


def _least_change(p: Doubles, weights: Doubles, excess: Doubles, sums: Doubles) -> Doubles:
    """Return one Gauss-Newton step, given p^2 - m^2 of each leg and the sum of the momenta. The
    multipliers of the mass shells are eliminated, which leaves the four of the sums."""
    normals = p * (METRIC[:, None, None] / abs(p[0]))
    leaning = weights * normals
    norms = numpy.einsum("ake,ake->ke", leaning, normals)
    excess = excess / (2 * abs(p[0]))
    shares = leaning / norms
    matrices = -numpy.einsum("ake,bke->abe", shares, leaning)
    totals = weights.sum(axis=1)
    # A sum of zeros has nothing to move.
    matrices[range(4), range(4)] += numpy.where(totals, totals, 1)
    multipliers = _solved(matrices, sums - numpy.einsum("ake,ke->ae", shares, excess))
    shares *= excess - numpy.einsum("ake,ae->ke", leaning, multipliers)
    shares += weights * multipliers[:, None]
    return shares


def _solved(matrices: Doubles, rest: Doubles) -> Doubles:
    """Solve each event's system by elimination, which overwrites it. The matrices are positive, and
    need no choice of pivots. LAPACK would take them one by one, and stop at a singular one."""
    for k in range(4):
        factors = matrices[k + 1 :, k] / matrices[k, k]
        matrices[k + 1 :] -= factors[:, None] * matrices[k]
        rest[k + 1 :] -= factors * rest[k]
    for k in reversed(range(4)):
        rest[k] /= matrices[k, k]
        rest[:k] -= matrices[:k, k] * rest[k]
    return rest
