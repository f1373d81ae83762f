"""Giving the particles of a collision other masses, as parton showers do.

In the rest frame of the collision each particle keeps its direction, and the three-momenta of one
side are scaled by one factor, so that the total energy stays. Beams stay on their axis.
"""

from collections.abc import Sequence
from decimal import Context, Decimal, localcontext

from ...errors import ChyError
from ...kinematics.cartesian import minkowski

Momentum = Sequence[Decimal]
"""Physical, with the energy first."""

# A boost costs digits, and those of a double must be left.
_PRECISION = Context(prec=34)
_SETTLED = Decimal("1e-24")
_STEPS = 100


def square(p: Momentum) -> Decimal:
    """Return p^2."""
    return minkowski(p, p)


def total(momenta: Sequence[Momentum]) -> Momentum:
    """Return the sum of the momenta."""
    return [sum(column, Decimal(0)) for column in zip(*momenta, strict=True)]


def reshuffled(
    momenta: Sequence[Momentum], masses: Sequence[Decimal], incoming: Sequence[bool]
) -> list[Momentum]:
    """Return momenta with these masses, whose sum on each side is that of the incoming ones."""
    result = list(momenta)
    with localcontext(_PRECISION):
        collision = total([p for p, side in zip(momenta, incoming, strict=True) if side])
        for side in (True, False):
            rows = [k for k, x in enumerate(incoming) if x == side]
            moved = _one_side([momenta[k] for k in rows], [masses[k] for k in rows], collision)
            for k, p in zip(rows, moved, strict=True):
                result[k] = p
    return result


def _one_side(
    momenta: list[Momentum], masses: list[Decimal], collision: Momentum
) -> list[Momentum]:
    if square(collision) <= sum(masses) ** 2:
        needed = f"{float(sum(masses)):.6g}"
        raise ChyError(f"its energy is below the threshold {needed} of the masses that are taken")
    energy = square(collision).sqrt()
    velocity = [x / energy for x in collision]
    # What is orthogonal to the velocity is the three-momentum in the rest frame, so no boost is
    # needed. The particles share what rounding has left of its sum.
    energies = [minkowski(p, velocity) for p in momenta]
    shares = [x / sum(energies) for x in energies]
    whole = total(momenta)
    spatial = [_plus(p, -share, whole) for p, share in zip(momenta, shares, strict=True)]
    squares = [abs(square(p)) for p in spatial]
    factor, energies = _factor_and_energies(squares, masses, energy)
    return [
        _plus([factor * x for x in p], own, velocity)
        for p, own in zip(spatial, energies, strict=True)
    ]


def _factor_and_energies(
    squares: list[Decimal], masses: list[Decimal], energy: Decimal
) -> tuple[Decimal, list[Decimal]]:
    """Return the factor for three-momenta with these squares that gives the total energy, and the
    energy of each. The sum is convex in the factor, so Newton's method converges."""
    factor = Decimal(1)
    for _ in range(_STEPS):
        energies = [
            (m * m + factor * factor * x).sqrt() for m, x in zip(masses, squares, strict=True)
        ]
        excess = sum(energies) - energy
        if not any(squares) or not all(energies):
            break
        if abs(excess) < _SETTLED * energy:
            return factor, energies
        factor -= excess / sum(factor * x / own for x, own in zip(squares, energies, strict=True))
    raise ChyError("a particle is at rest in the collision, so its mass cannot be changed")


def _plus(p: Momentum, factor: Decimal, q: Momentum) -> Momentum:
    return [a + factor * b for a, b in zip(p, q, strict=True)]
