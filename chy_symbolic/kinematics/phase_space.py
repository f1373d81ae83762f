"""Unweighted points of flat phase space, in doubles.

A cluster of particles grows by one at a time, the heaviest first. In each step the new particle and
the old cluster fly apart, in any direction, with a kinetic energy t and a momentum q. Flat phase
space gives the t, whose sum is fixed, the density of the product of the q. They are drawn with the
power of each t that its q has near t = 0, and are kept with a chance that makes up for the rest.
"""

from collections.abc import Sequence
from math import cos, fsum, hypot, log, pi, prod, sin, sqrt
from random import Random

Momentum = tuple[float, ...]
"""(E, px, py, pz)."""


def beams(energy: float, first_mass: float, second_mass: float) -> list[Momentum]:
    """Return two momenta with that total energy, the first along +z and the second along -z."""
    length = _two_body_momentum(energy - first_mass - second_mass, first_mass, second_mass)
    return [
        (hypot(first_mass, length), 0.0, 0.0, length),
        (hypot(second_mass, length), 0.0, 0.0, -length),
    ]


def flat_momenta(energy: float, masses: Sequence[float], generator: Random) -> list[Momentum]:
    """Return momenta with those masses that add up to (energy, 0, 0, 0), drawn with the density
    of the Lorentz-invariant phase space. The energy must exceed the sum of the masses."""
    order = sorted(range(len(masses)), key=lambda k: -masses[k])
    cluster, *added = ordered = [masses[k] for k in order]
    kinetic = _kinetic_energies(energy - fsum(masses), ordered, generator)
    momenta: list[Momentum] = []
    for mass, t in zip(added, kinetic, strict=True):
        length = _two_body_momentum(t, cluster, mass)
        space = [length * x for x in _direction(generator)]
        recoil = (hypot(cluster, length), *(-x for x in space))
        momenta = [_boosted(p, recoil, cluster) for p in momenta] or [recoil]
        momenta.append((hypot(mass, length), *space))
        cluster += mass + t
    return [momenta[order.index(k)] for k in range(len(masses))]


def _two_body_momentum(kinetic: float, a: float, b: float) -> float:
    """Return the momentum of two masses that share that kinetic energy, in their rest frame."""
    factors = kinetic, kinetic + 2 * a, kinetic + 2 * b, kinetic + 2 * (a + b)
    return sqrt(prod(factors)) / (2 * (kinetic + a + b))


def _kinetic_energies(total: float, masses: Sequence[float], generator: Random) -> list[float]:
    """Draw the t of each step. For ten particles, one draw in a hundred is still kept."""
    bound = _weight_bound(total, masses)
    while True:
        shares = [_share(mass, generator) for mass in masses[1:]]
        kinetic = [total * x / fsum(shares) for x in shares]
        if all(kinetic) and generator.random() * bound < _weight(kinetic, masses):
            return kinetic


def _share(mass: float, generator: Random) -> float:
    """Draw x with the density sqrt(x) exp(-x) for a massive particle, and else x exp(-x).

    Only `random` gives the same numbers for a seed in every version of Python.
    """
    first, second = (-log(1 - generator.random()) for _ in range(2))
    return first + second * (cos(pi * generator.random()) ** 2 if mass else 1)


def _weight(kinetic: Sequence[float], masses: Sequence[float]) -> float:
    """Return the density of phase space, over that with which the kinetic energies are drawn."""
    weight, cluster = 1.0, masses[0]
    for mass, t in zip(masses[1:], kinetic, strict=True):
        weight *= _two_body_momentum(t, cluster, mass) / (sqrt(t) if mass else t)
        cluster += mass + t
    return weight


def _weight_bound(total: float, masses: Sequence[float]) -> float:
    """Return a number that no `_weight` exceeds, for masses in falling order.

    A massless particle gives a factor of at most 1, and a massive one at most sqrt(t + 2m). The
    product of those is largest if the kinetic energy lifts the smallest 2m to one level.
    """
    floors = [2 * mass for mass in reversed(masses[1:]) if mass]
    levels = ((total + fsum(floors[:k])) / k for k in range(1, len(floors) + 1))
    level = min(levels, default=0)
    return prod(sqrt(max(x, level)) for x in floors)


def _direction(generator: Random) -> tuple[float, float, float]:
    cosine, angle = 2 * generator.random() - 1, 2 * pi * generator.random()
    sine = sqrt(1 - cosine**2)
    return sine * cos(angle), sine * sin(angle), cosine


def _boosted(p: Momentum, cluster: Momentum, mass: float) -> Momentum:
    """Take a momentum from the rest frame of a cluster to where that has the given momentum."""
    energy = fsum(x * y for x, y in zip(p, cluster, strict=True)) / mass
    along = (p[0] + energy) / (cluster[0] + mass)
    return energy, *(x + along * y for x, y in zip(p[1:], cluster[1:], strict=True))
