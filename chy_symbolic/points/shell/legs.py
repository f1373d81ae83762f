"""Outgoing momenta with the uncertainty that their digits leave."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from ...algebra.gaussian import Gaussian, as_gaussian, magnitude
from ...kinematics.cartesian import minkowski, momentum_of
from .rounding import Rounding

if TYPE_CHECKING:
    from ..layouts.labels import LabelledRow


@dataclass(frozen=True)
class GivenLeg:
    """The outgoing momentum of one row, with the error of each component."""

    row: LabelledRow
    momentum: tuple[Gaussian, ...]
    errors: tuple[fmpq, ...]
    is_exact: bool
    """Whether the table shows no sign of rounding."""
    widening: int
    """How many times larger the errors are if it is rounded after all."""

    @cached_property
    def size(self) -> fmpq:
        """Return its largest component."""
        return max(map(magnitude, self.momentum))

    @cached_property
    def square(self) -> Gaussian:
        """Return p^2."""
        if any(x.imag for x in self.momentum):
            return minkowski(self.momentum, self.momentum)
        real = [x.real for x in self.momentum]  # A quarter of the work.
        return as_gaussian(minkowski(real, real))

    @cached_property
    def spread(self) -> fmpq:
        """Return how far the errors can move p^2."""
        parts = zip(self.momentum, self.errors, strict=True)
        return sum((u * (2 * (abs(p.real) + abs(p.imag)) + u) for p, u in parts), fmpq(0))


def given_legs(
    rows: Sequence[LabelledRow], are_spinors: bool, rounding: Rounding
) -> list[GivenLeg]:
    """Return the outgoing momentum of each row, with the errors that this rule gives it."""
    legs = []
    for row in rows:
        values = [x.value for x in row.entry.numbers]
        errors = tuple(map(rounding.error, row.entry.numbers))
        if are_spinors:
            # A component of the momentum is a sum of two products of two spinor components.
            errors = (4 * max(errors) * max(map(magnitude, values)),) * 4
            values = list(momentum_of(values))
        momentum = tuple(-x if row.is_reversed else x for x in values)
        legs.append(GivenLeg(row, momentum, errors, rounding.is_exact, rounding.widening))
    return legs
