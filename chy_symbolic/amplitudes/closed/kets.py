"""Spinors with sums of momenta applied to them, such as (4+5)(2+3)|1>."""

from typing import NamedTuple

from ...expressions.expression import Expression, number
from ...kinematics.brackets import other_kind
from ...kinematics.invariants import Subset
from ...kinematics.sandwiches import Sandwiches


class Ket(NamedTuple):
    """The spinor of a leg or reference vector, with some sums of momenta applied to it."""

    start: str
    """The kind of the spinor at its end."""
    label: int
    sums: tuple[Subset, ...] = ()
    """The last one applied comes first."""

    @property
    def kind(self) -> str:
        """Return whether it is an angle or a square spinor. Each sum changes that."""
        return other_kind(self.start) if len(self.sums) % 2 else self.start

    def after(self, letters: Subset) -> "Ket":
        """Return it with the sum of those legs' momenta applied."""
        return Ket(self.start, self.label, (letters, *self.sums))


def bracket_of(left: Ket, right: Ket, sandwich: Sandwiches) -> Expression:
    """Return the bracket of two kets of one kind, as a sandwich."""
    sums = left.sums[::-1] + right.sums
    return number((-1) ** len(left.sums)) * sandwich(left.start, left.label, sums, right.label)
