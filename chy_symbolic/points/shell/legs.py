"""Outgoing momenta with the uncertainty that their digits leave."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from ...algebra.gaussian import Gaussian, magnitude
from ...kinematics.cartesian import minkowski, momentum_of
from ..layouts.labels import LabelledRow
from ..text.numbers import Number

# Up to three digits look like exact numbers, and are trusted to seven.
_SHORT, _TRUSTED, _FRACTIONS = 3, 7, 20
# What a calculation in doubles leaves, relative to the largest number.
_ROUND_OFF = fmpq(1, 10**14)


@dataclass(frozen=True)
class GivenLeg:
    row: LabelledRow
    momentum: tuple[Gaussian, ...]
    errors: tuple[fmpq, ...]
    is_exact: bool
    """Whether the table shows no sign of rounding."""
    trust: int
    """How many times larger the errors are if it is rounded after all."""

    @cached_property
    def size(self) -> fmpq:
        return max(map(magnitude, self.momentum))

    @cached_property
    def square(self) -> Gaussian:
        return minkowski(self.momentum, self.momentum)

    @cached_property
    def spread(self) -> fmpq:
        """How far the errors can move p^2."""
        parts = zip(self.momentum, self.errors, strict=True)
        return sum((u * (2 * (abs(p.real) + abs(p.imag)) + u) for p, u in parts), fmpq(0))


def given_legs(rows: Sequence[LabelledRow], are_spinors: bool, is_rough: bool) -> list[GivenLeg]:
    """A table is printed to some number of digits or of decimal places, less its trailing zeros.
    Either way, a number is good to the coarser of the two. `is_rough` says that even a few digits
    are rounded."""
    numbers = [x for row in rows for x in row.entry.numbers]
    shown = [x for x in numbers if x.digits]
    digits = max((x.digits for x in shown), default=0)
    is_fractional = any(x.value and not x.digits for x in numbers)
    is_exact = is_fractional or (digits <= _SHORT and not is_rough)
    more = max((_FRACTIONS if is_fractional else _TRUSTED) - digits, 0) if is_exact else 0
    place = min((x.leading - x.digits for x in shown), default=-_FRACTIONS) - more
    floor = max(fmpq(10) ** place, _ROUND_OFF * max(magnitude(x.value) for x in numbers))

    def error(x: Number) -> fmpq:
        return max(floor, fmpq(10) ** (x.leading - digits - more)) if x.digits else floor

    legs = []
    for row in rows:
        values, errors = [x.value for x in row.entry.numbers], tuple(map(error, row.entry.numbers))
        if are_spinors:
            errors = (4 * max(errors) * max(map(magnitude, values)),) * 4
            values = list(momentum_of(values))
        momentum = tuple(-x if row.is_reversed else x for x in values)
        legs.append(GivenLeg(row, momentum, errors, is_exact, 1 if is_fractional else 10**more))
    return legs
