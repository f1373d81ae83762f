"""Momenta as users have them: a few digits, and never quite on shell."""

import dataclasses
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import ClassVar

from flint import arb, fmpq

from ...algebra.fields import BALLS, RATIONALS, Element, Field
from ...algebra.gaussian import Gaussian, as_gaussian, magnitude
from ...algebra.precision import DOUBLE_BITS, working_precision
from ...errors import PoleError
from ...expressions.variables import invariant
from ...kinematics.cartesian import Cartesian, in_fours, minkowski
from ...kinematics.invariants import (
    Invariants,
    channels,
    exact_invariants,
    independent_pairs,
    mask_of,
)
from ...kinematics.momenta import Kinematics
from ...kinematics.spinors import real_leg
from ...words.alphabet import Alphabet
from .projection import Condition, nearest, rounded_to
from .shift_bound import shift_bound

# A shift is measured to so many digits, far past those of any table.
_SHIFT_DIGITS = 40
# A sum of rounded invariants may be wrong in so many of its last digits.
_SPOILT_DIGITS = 5
_NO_SHIFT = fmpq(0)


@dataclass(frozen=True)
class MeasuredMomenta:
    """Real outgoing momenta in label order, and a mass for each fermion line."""

    field: ClassVar[Field] = RATIONALS

    alphabet: Alphabet
    momenta: tuple[Cartesian, ...]
    masses: tuple[fmpq, ...]
    names: tuple[str, ...]
    """What to call each leg in a message."""
    earlier_shift: fmpq = dataclasses.field(default=_NO_SHIFT, kw_only=True, compare=False)
    """How far these momenta are from the given ones, if they were reshuffled to other masses."""

    @property
    def points(self) -> int:
        """Return the number of particles."""
        return self.alphabet.points

    @cached_property
    def sizes(self) -> list[fmpq]:
        """Return the energy of each leg, without its sign."""
        return [abs(p[0]) for p in self.momenta]

    @property
    def scale(self) -> fmpq:
        """Return the size of the largest leg."""
        return max(self.sizes)

    def mass(self, letter: int) -> fmpq:
        """Return the mass of the leg with this label."""
        return (fmpq(0), *self.masses)[self.alphabet.line(letter)]

    @property
    def leg_masses(self) -> list[fmpq]:
        """Return the mass of each leg, in label order."""
        return list(map(self.mass, self.alphabet.letters))

    def projected(self, digits: int) -> list[Cartesian]:
        """Return the nearby point that is on shell and conserves momentum, to `digits` digits."""
        unit = power_of_ten_below(min(self.sizes)) / 10**digits
        return in_fours(nearest([x for p in self.momenta for x in p], self._conditions, unit))

    def _conditions(self, values: list[Element]) -> list[Condition]:
        """Return the mass shells and the conservation laws at these values, in units of energy."""
        field, momenta, conditions = self.field, in_fours(values), []
        for k, p in enumerate(momenta):
            size, gradient = field(self.sizes[k]), [field.zero] * len(values)
            gradient[4 * k : 4 * k + 4] = [p[0] / size, *(-x / size for x in p[1:])]
            excess = minkowski(p, p) - field(self.mass(k + 1) ** 2)
            conditions.append((excess / (size + size), gradient))
        for axis in range(4):
            gradient = [field.one if k % 4 == axis else field.zero for k in range(len(values))]
            conditions.append((field.sum(p[axis] for p in momenta), gradient))
        return conditions

    @cached_property
    def changes(self) -> list[fmpq]:
        """Return, for each leg, the largest change of a component on the way on shell, over its
        size."""
        return [
            max(magnitude(a - b) for a, b in zip(p, q, strict=True)) / size
            for p, q, size in zip(
                self.momenta, self.projected(_SHIFT_DIGITS), self.sizes, strict=True
            )
        ]

    def moves_more_than(self, limit: fmpq) -> bool:
        """Tell whether any of the `changes` is past the limit. A bound mostly settles that."""
        return not self._shift_bound < as_double(limit) and max(self.changes) > limit

    @cached_property
    def _shift_bound(self) -> float:
        if self.field is not RATIONALS:
            return inf
        masses = list(map(as_double, self.leg_masses))
        return shift_bound([list(map(as_double, p)) for p in self.momenta], masses)

    @property
    def is_exact(self) -> bool:
        """Tell whether the point is on shell and conserves momentum as it stands."""
        values = [x for p in self.momenta for x in p]
        return not any(residual for residual, _ in self._conditions(values))

    def shift(self) -> fmpq:
        """Return the largest of the `changes`, or the earlier shift if that is larger."""
        return max(self.earlier_shift, *self.changes)

    def invariants(self, digits: int) -> Invariants:
        """Return exact invariants that conserve momentum, and are those of the projected point to
        `digits` digits."""
        n, momenta, field = self.alphabet.points, self.projected(digits), self.field
        values = [
            field(2) * minkowski(momenta[i - 1], momenta[j - 1])
            + field(2 * self.mass(i) ** 2 if i + j == n + 1 else 0)
            for i, j in independent_pairs(n)
        ]
        if tuple(momenta) == self.momenta:
            return exact_invariants(n, values)
        # Digits beyond these mean nothing, and exact arithmetic would carry them all.
        smallest = min(abs(p[0]) for p in momenta) if field is RATIONALS else min(self.sizes)
        unit = power_of_ten_below(smallest**2) / 10**digits
        s = exact_invariants(n, [rounded_to(value, unit) for value in values])
        round_off = self.scale**2 / 10 ** (digits - _SPOILT_DIGITS)
        for letters in channels(n):
            if 0 < magnitude(s.of(mask_of(letters))) < round_off:
                raise PoleError(
                    f"on shell, the invariant {invariant(letters)} vanishes to within round-off, "
                    "which may be a pole; give exact momenta or the invariants"
                )
        return s

    def kinematics(self, digits: int) -> Kinematics:
        """Return the projected point in balls, at the ambient precision, with helicity states."""
        momenta = zip(self.alphabet.letters, self.projected(digits), strict=True)
        return Kinematics(self.alphabet, BALLS, {k: real_leg(p, self.mass(k)) for k, p in momenta})


def power_of_ten_below(value: fmpq) -> fmpq:
    """Return a power of ten that is below a positive value, by a factor of at most 100."""
    return fmpq(10) ** (len(str(value.p)) - len(str(value.q)) - 1)


def brief(value: fmpq | Gaussian, digits: int = 3) -> str:
    """Return the number with a few significant digits, for a message."""
    if isinstance(value, Gaussian):
        sign = "+" if value.imag > 0 else ""
        imaginary = f"{sign}{brief(value.imag, digits)}j" if value.imag else ""
        return brief(value.real, digits) + imaginary
    with working_precision(DOUBLE_BITS):
        return f"{float(arb(value)):.{digits}g}"


def as_double(value: fmpq) -> float:
    """Return the nearest double, or an infinity if the number is beyond their range."""
    try:
        return float(value)
    except OverflowError:
        return inf if value > 0 else -inf


def as_complex(value: fmpq | Gaussian) -> complex:
    """Return the number with each part as `as_double` gives it."""
    value = as_gaussian(value)
    return complex(as_double(value.real), as_double(value.imag))
