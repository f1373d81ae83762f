"""The mass of each fermion line, where a file gives only a mass column or only momenta."""

from collections.abc import Sequence

from flint import fmpq

from ..errors import ChyError
from .measured import TOLERANCE, Cartesian, brief, minkowski

# The square root of a double's round-off, with room for its accumulation.
_ROUND_OFF = fmpq(1, 10**6)


def mass_from_column(
    ends: Sequence[Cartesian], masses: Sequence[fmpq], scale: fmpq, names: Sequence[str]
) -> fmpq:
    """A massless leg's entry is the square root of round-off, so it is small or has no twin."""
    low, high = sorted(map(abs, masses))
    if high < _ROUND_OFF * scale:
        return fmpq(0)
    (_, soft_mass), (hard, _) = sorted(
        zip(ends, masses, strict=True), key=lambda end: abs(end[0][0])
    )
    if 10 * (high - low) < high and high**2 - low**2 < 2 * TOLERANCE * hard[0] ** 2:
        return abs(soft_mass)
    if all(m**2 < 2 * TOLERANCE * p[0] ** 2 for p, m in zip(ends, masses, strict=True)):
        return fmpq(0)
    raise ChyError(
        f"{names[0]} and {names[1]} are one fermion line, but have the masses "
        f"{brief(masses[0])} and {brief(masses[1])}"
    )


def mass_from_momenta(ends: Sequence[Cartesian], digits: int, scale: fmpq) -> fmpq:
    """Zero if the digits allow it, or else the shortest decimal that they allow."""
    soft, hard = sorted(ends, key=lambda p: abs(p[0]))
    precision = fmpq(10) ** (1 - max(digits, 7))

    def uncertainty(p: Cartesian) -> fmpq:
        return 2 * precision * p[0] ** 2 + (_ROUND_OFF * scale) ** 2 / 10

    square, other = minkowski(soft, soft), minkowski(hard, hard)
    disagree = abs(other - square) > uncertainty(soft) + uncertainty(hard) + abs(square) / 10
    if square < uncertainty(soft) or (disagree and square < 2 * TOLERANCE * soft[0] ** 2):
        return fmpq(0)
    unit = fmpq(10) ** len(str(square.ceil()))
    while True:
        root = (square / unit**2).floor().isqrt()
        mass = min((root * unit, (root + 1) * unit), key=lambda m: abs(m**2 - square))
        if abs(mass**2 - square) < uncertainty(soft):
            return mass
        unit /= 10
