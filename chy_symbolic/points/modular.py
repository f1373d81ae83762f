"""Momenta and spinors modulo a prime. There nothing is near the mass shell: it is on it, or not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from flint import fmpq

from ..algebra.fields import PrimeField
from ..algebra.gaussian import ModularGaussians
from ..errors import ChyError
from ..kinematics.cartesian import AXES, Cartesian, from_light_cone, minkowski
from ..kinematics.exact_legs import (
    checked_kinematics,
    leg_of_momentum,
    leg_of_spinors,
    null_vector,
)
from ..kinematics.invariants import Invariants
from ..kinematics.momenta import Kinematics
from ..words.alphabet import Alphabet
from .options import Options
from .shell.masses import Mass

if TYPE_CHECKING:
    from .layouts.labels import Labelling


@dataclass(frozen=True)
class ModularLegs:
    """Outgoing legs in label order, which are on shell and conserve momentum modulo a prime."""

    exact: Kinematics
    names: tuple[str, ...]
    """What to call each leg in a message."""
    has_own_spinors: bool
    """False if only momenta were given, so that the scale of each spinor is our choice."""

    @property
    def alphabet(self) -> Alphabet:
        """Return the labels of the legs."""
        return self.exact.alphabet

    @property
    def points(self) -> int:
        """Return the number of particles."""
        return self.alphabet.points

    @property
    def prime(self) -> int:
        """Return the modulus."""
        assert self.exact.field.prime
        return self.exact.field.prime

    @property
    def masses(self) -> tuple[fmpq, ...]:
        """Return the mass of each line, as an integer from 0 to p - 1."""
        return tuple(fmpq(int(x.real)) for x in self._with_unit.masses)

    @property
    def momenta(self) -> tuple[Cartesian, ...]:
        """Return (E, px, py, pz) of each leg, in which i is formal."""
        field, legs = ModularGaussians(self.prime), self._with_unit.legs.values()
        return tuple(from_light_cone(leg.momentum, field, field.unit) for leg in legs)

    def invariants(self, digits: int) -> Invariants:
        """Return the invariants, which are exact whatever the `digits`."""
        return self._with_unit.invariants.over(PrimeField(self.prime), lambda x: x.real)

    @cached_property
    def _with_unit(self) -> Kinematics:
        field = ModularGaussians(self.prime)
        return self.exact.over(field, field.image)


@dataclass(frozen=True)
class ModularFit:
    """A labelling whose rows are on shell modulo the prime."""

    labelling: Labelling
    momenta: ModularLegs
    masses: list[Mass]
    notes: list[str]


def modular_fit(labelling: Labelling, options: Options) -> ModularFit:
    """Return the fit of the rows modulo the prime, or raise the first condition that they fail."""
    legs = _modular_legs(labelling, options)
    return ModularFit(labelling, legs, list(map(Mass, legs.masses)), [])


def _modular_legs(labelling: Labelling, options: Options) -> ModularLegs:
    assert options.prime
    field, alphabet = ModularGaussians(options.prime), labelling.alphabet
    names = tuple(x.origin for x in labelling.rows)
    rows = [
        tuple(field.image(-x.value if row.is_reversed else x.value) for x in row.entry.numbers)
        for row in labelling.rows
    ]
    masses = _stated_masses(labelling, options, field)
    if "spinors" not in labelling.layout:
        return ModularLegs(legs_of_momenta(alphabet, field, rows, masses, names), names, False)
    if any(masses):
        raise ChyError("spinors are massless; give momenta for massive quarks")
    legs = [leg_of_spinors(field, null_vector(row)) for row in rows]
    return ModularLegs(checked_kinematics(alphabet, field, legs), names, True)


def legs_of_momenta(
    alphabet: Alphabet,
    field: ModularGaussians,
    momenta: Sequence[Cartesian],
    masses: Sequence[fmpq],
    names: Sequence[str],
) -> Kinematics:
    """Return the legs of outgoing momenta modulo a prime, with the mass of each line, or raise the
    first condition that they fail."""
    legs, modulo = [], f"modulo {field.prime}"
    for label, (p, name) in enumerate(zip(momenta, names, strict=True), 1):
        line = alphabet.line(label)
        mass = field(masses[line - 1] if line else 0)
        if not any(p):
            raise ChyError(f"{name} has zero momentum {modulo}")
        if (square := minkowski(p, p)) != mass * mass:
            advice = "; a mass is not inferred there, so state any with --masses" * bool(line)
            raise ChyError(
                f"{name} is off its mass shell {modulo}: p^2 = {square} and m = {mass}{advice}"
            )
        legs.append(leg_of_momentum(field, p, mass))
    for axis, column in zip(AXES, zip(*momenta, strict=True), strict=True):
        if total := field.sum(column):
            raise ChyError(
                f"momentum is not conserved {modulo}: the sum of the outgoing {axis} is {total}"
            )
    return checked_kinematics(alphabet, field, legs)


def _stated_masses(labelling: Labelling, options: Options, field: ModularGaussians) -> list[fmpq]:
    """Return the mass of each line: as stated, or from a mass column, or else 0."""
    alphabet, masses = labelling.alphabet, []
    for line, row in enumerate(labelling.rows[: alphabet.pairs], 1):
        listed = row.entry.mass.value.real if row.entry.mass else fmpq(0)
        stated = options.mass(line, row.flavour)
        masses.append(listed if stated is None else stated)
    for label, row in enumerate(labelling.rows, 1):
        line = alphabet.line(label)
        is_overruled = line and options.mass(line, row.flavour) is not None
        mass = field(masses[line - 1] if line else 0)
        if row.entry.mass and not is_overruled and field.image(row.entry.mass.value) != mass:
            raise ChyError(f"{row.origin} has the mass {mass}, and its column gives another")
    return masses
