"""Exact spinors, some of whose legs have a mass."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from flint import fmpq

from ..algebra.fields import BALLS
from ..algebra.gaussian import UNIT, ball
from ..kinematics.cartesian import Cartesian, from_light_cone
from ..kinematics.invariants import Invariants, exact_invariants
from ..kinematics.momenta import Kinematics
from .shell.complex_points import ComplexMomenta, Spinors


@dataclass(frozen=True)
class MassiveSpinors(ComplexMomenta):
    """Legs that are exactly on shell, each with the spin axis that was drawn for it. A mass may be
    negative, or complex."""

    exact: Kinematics
    """Over Q(i)."""
    has_own_spinors: ClassVar[bool] = True

    @cached_property
    def changes(self) -> list[fmpq]:
        """Return a zero for each leg, since none has to move."""
        return [fmpq(0)] * self.points

    @property
    def is_exact(self) -> bool:
        """Return True: the point is on shell as it stands."""
        return True

    def projected(self, digits: int) -> list[Cartesian]:
        """Return the momenta as they are."""
        return list(self.momenta)

    def invariants(self, digits: int) -> Invariants:
        """Return the exact invariants."""
        return exact_invariants(self.points, self.exact.invariants.independent)

    def kinematics(self, digits: int) -> Kinematics:
        """Return the legs in balls, at the ambient precision."""
        return self.exact.over(BALLS, ball)


def momenta_of(exact: Kinematics, names: tuple[str, ...]) -> Spinors | MassiveSpinors:
    """Return the momenta of legs over Q(i), which keep their spinors."""
    alphabet, legs = exact.alphabet, exact.legs.values()
    momenta = tuple(from_light_cone(leg.momentum, exact.field, UNIT) for leg in legs)
    masses = tuple(x if x.imag else x.real for x in exact.masses)
    if any(masses):
        return MassiveSpinors(alphabet, momenta, masses, names, exact)
    return Spinors(alphabet, momenta, masses, names, tuple(leg.flat.components for leg in legs))
