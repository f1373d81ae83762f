"""Unweighted points of flat phase space, in doubles.

The method is RAMBO, of Kleiss, Stirling and Ellis (1986). Its massless points are flat. With masses
each point has a weight, and is kept with a chance in proportion to it.
"""

from collections.abc import Sequence
from math import cos, fsum, hypot, log, pi, prod, sin, sqrt
from random import Random

from ..errors import ChyError

Momentum = tuple[float, ...]
"""(E, px, py, pz)."""

# Ten particles just above their threshold need a few hundred draws.
_MOST_DRAWS = 100_000
# Newton's steps come down to the root from above, and stop when they no longer do.
_MOST_STEPS = 100


def beams(energy: float, first_mass: float, second_mass: float) -> list[Momentum]:
    """Return two momenta with that total energy, the first along +z and the second along -z."""
    length = _two_body_momentum(energy, first_mass, second_mass)
    return [
        (hypot(first_mass, length), 0.0, 0.0, length),
        (hypot(second_mass, length), 0.0, 0.0, -length),
    ]


def flat_momenta(energy: float, masses: Sequence[float], generator: Random) -> list[Momentum]:
    """Return momenta with those masses that add up to (energy, 0, 0, 0), drawn with the density
    of the Lorentz-invariant phase space. The energy must exceed the sum of the masses."""
    bound = _weight_bound(energy, masses)
    for _ in range(_MOST_DRAWS):
        massless = _massless_momenta(energy, len(masses), generator)
        if not any(masses):
            return massless
        momenta = _with_masses(energy, massless, masses)
        if generator.random() * bound < _weight(energy, momenta):
            return momenta
    raise ChyError(f"none of {_MOST_DRAWS} points was accepted; raise the energy")


def _two_body_momentum(energy: float, a: float, b: float) -> float:
    """Return the length of the three-momenta when that energy at rest goes into two masses."""
    factors = (energy - a - b), (energy + a + b), (energy - a + b), (energy + a - b)
    return sqrt(prod(factors)) / (2 * energy)


def _massless_momenta(energy: float, count: int, generator: Random) -> list[Momentum]:
    """Draw isotropic momenta, take them to their rest frame, and scale them to the energy."""
    drawn = [_isotropic(generator) for _ in range(count)]
    total_energy, *total = map(fsum, zip(*drawn, strict=True))
    mass = sqrt(total_energy**2 - _dot(total, total))
    momenta = []
    for own_energy, *space in drawn:
        boost = (_dot(space, total) / (total_energy + mass) - own_energy) / mass
        space = [(x + boost * y) * energy / mass for x, y in zip(space, total, strict=True)]
        momenta.append((hypot(*space), *space))
    return momenta


def _isotropic(generator: Random) -> Momentum:
    """Draw a null momentum in any direction, whose energy has the density E exp(-E)."""
    cosine, angle = 2 * generator.random() - 1, 2 * pi * generator.random()
    energy = -log((1 - generator.random()) * (1 - generator.random()))
    transverse = energy * sqrt(1 - cosine**2)
    return energy, transverse * cos(angle), transverse * sin(angle), energy * cosine


def _dot(a: Sequence[float], b: Sequence[float]) -> float:
    return fsum(x * y for x, y in zip(a, b, strict=True))


def _with_masses(
    energy: float, massless: list[Momentum], masses: Sequence[float]
) -> list[Momentum]:
    """Shrink all three-momenta by one factor, so that with the masses the energy is the same."""
    lengths, factor = [p[0] for p in massless], 1.0
    for _ in range(_MOST_STEPS):
        energies = [hypot(m, factor * x) for m, x in zip(masses, lengths, strict=True)]
        slope = factor * fsum(x * x / e for x, e in zip(lengths, energies, strict=True))
        smaller = factor - (fsum(energies) - energy) / slope
        if smaller >= factor:
            break
        factor = smaller
    return [(e, *(factor * x for x in p[1:])) for e, p in zip(energies, massless, strict=True)]


def _weight(energy: float, momenta: list[Momentum]) -> float:
    """Return the density of phase space at these momenta, over that with which they are drawn."""
    lengths = [hypot(*p[1:]) for p in momenta]
    speeds = [length / p[0] for length, p in zip(lengths, momenta, strict=True)]
    factor = fsum(lengths) / energy
    return factor ** (2 * len(momenta) - 3) * prod(speeds) * energy / _dot(lengths, speeds)


def _weight_bound(energy: float, masses: Sequence[float]) -> float:
    """Return a number that no `_weight` exceeds.

    The weight is factor^(2k - 4), times the product of the k speeds over a mean of them. The factor
    is at most the speed of a body with the whole energy and all the mass. The mean is at least the
    lowest speed. And a particle is fastest when the others recoil as one body.
    """
    total = fsum(masses)
    factor = sqrt((energy - total) * (energy + total)) / energy
    lengths = [_two_body_momentum(energy, mass, total - mass) for mass in masses]
    speeds = sorted(x / hypot(mass, x) for mass, x in zip(masses, lengths, strict=True))
    return factor ** (2 * len(masses) - 4) * prod(speeds[1:])
