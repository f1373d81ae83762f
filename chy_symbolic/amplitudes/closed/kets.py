"""Spinors with sums of momenta applied to them, such as (4+5)(2+3)|1>."""

from typing import NamedTuple

from ...expressions.expression import Expression, number
from ...kinematics.brackets import other_kind
from ...kinematics.invariants import Subset
from ...kinematics.sandwiches import Sandwiches


class Ket(NamedTuple):
    start: str
    """The kind of the spinor at its end."""
    label: int
    sums: tuple[Subset, ...] = ()
    """The last one applied comes first."""

    @property
    def kind(self) -> str:
        return other_kind(self.start) if len(self.sums) % 2 else self.start

    def after(self, letters: Subset) -> "Ket":
        return Ket(self.start, self.label, (letters, *self.sums))


def closed(left: Ket, right: Ket, sandwich: Sandwiches) -> Expression:
    """The bracket of two kets of one kind."""
    sums = left.sums[::-1] + right.sums
    return number((-1) ** len(left.sums)) * sandwich(left.start, left.label, sums, right.label)
