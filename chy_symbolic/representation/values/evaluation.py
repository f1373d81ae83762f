"""A product of factors on each solution.

Every puncture is finite in the gauge of the solutions. So a formula is simply evaluated there,
whatever its Moebius weight, and the value of a product is the product of the values.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from flint import acb, arb

from ...algebra.fields import BALLS
from ...algebra.precision import bits_for, working_precision
from ...amplitudes.recursion import Recursion
from ...amplitudes.wave_functions import polarisation
from ...errors import PoleError
from ...expressions.definitions import values_of
from ...expressions.expression import Expression, VanishingDivisor, number, symbol
from ...expressions.printing import plain
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable, puncture
from ...formulas.domain import Location
from ...formulas.formulas import Formulas
from ...formulas.spinors.domain import KINEMATIC
from ...kinematics.brackets import value_at
from ...kinematics.momenta import (
    Kinematics,
    Leg,
    twice_dot,
)
from ...operations.removable.driver import with_values
from ...operations.replacing import with_numbers
from ...scattering.refined import Refined
from ..integrand import AmplitudeFactor
from ..polarisations import gauge_vector

# A ball is narrower than the last digit by so many places, so that the digit can be printed.
_SPARE_DIGITS = 3
# If every ball holds zero, the largest value counts as 10 to minus this power.
_SIZE_OF_ZERO = 100

Helicities = Sequence[int] | None


@dataclass(frozen=True)
class OfAmplitudes:
    """E-hat or E, computed in balls with no formula, since there may be none."""

    factor: AmplitudeFactor
    own_helicities: Helicities = None

    def on(self, point: Refined, helicities: Helicities) -> list[acb]:
        """Return its value on each solution, for those helicities unless it has its own."""
        signs, kinematics = self.own_helicities or helicities, point.kinematics()
        assert signs is not None
        recursion = Recursion(kinematics)
        amplitudes = [acb(0, 1) * recursion.amplitude(w, signs) for w in kinematics.alphabet.basis]
        return self.factor._in_balls(point.s, amplitudes, point.solutions)  # noqa: SLF001


@dataclass(frozen=True)
class Product:
    """Factors in which every name has a value, once a solution is given."""

    formulas: list[Formulas]
    of_amplitudes: list[OfAmplitudes]
    helicities: Helicities

    @property
    def uses_helicities(self) -> bool:
        """Tell whether a factor has a symbol to which the helicities give a value."""
        names = (name for x in self.formulas for name in x.free_names)
        is_open = any(x.own_helicities is None for x in self.of_amplitudes)
        return is_open or any(map(needs_helicities, names))

    def on(self, point: Refined, digits: int) -> tuple[acb, ...] | None:
        """Return the value on each solution, or None if a ball has fewer than those digits."""
        columns = [_on_each_solution(x, point, self.helicities) for x in self.formulas]
        columns += [x.on(point, self.helicities) for x in self.of_amplitudes]
        values = [BALLS.product(row) for row in zip(*columns, strict=True)]
        largest = max(x.abs_lower() for x in values)
        floor = largest if largest > 0 else arb(10) ** -_SIZE_OF_ZERO
        unit = arb(10) ** -(digits + _SPARE_DIGITS)
        if not all(x.rad() < unit * (floor if x.contains(0) else x.abs_lower()) for x in values):
            return None
        with working_precision(bits_for(digits + _SPARE_DIGITS)):
            return tuple(+x for x in values)


def needs_helicities(name: Variable) -> bool:
    """Tell whether the name is that of an amplitude, or of a polarisation with no helicity."""
    return name.role is Role.AMPLITUDE or (name.role is Role.POLARISATION and name.head.islower())


def _on_each_solution(formulas: Formulas, point: Refined, helicities: Helicities) -> list[acb]:
    in_punctures, constants = _with_constants(formulas, _location(formulas, point, helicities))
    ((result, _),), found = in_punctures.results, []
    for place, z in enumerate(point.solutions, 1):
        given = constants | {puncture(k): x for k, x in enumerate(z.positions, 1)}
        try:
            found.append(values_of(in_punctures.statements, given, BALLS)[result])
        except VanishingDivisor:
            raise PoleError(f"the factor divides by zero on solution {place}") from None
    return found


def _with_constants(formulas: Formulas, location: Location) -> tuple[Formulas, dict[Variable, acb]]:
    """Work out, once for all solutions, each part that holds no puncture, and give it a name."""
    constants: dict[Variable, acb] = {}

    def named(value: acb) -> Expression:
        if value == 1:
            return number(1)
        name = Variable(f"constant {len(constants)}")
        constants[name] = value
        return symbol(name)

    domain = formulas.domain.evaluated(None)
    if formulas.domain.needs_momenta:  # This takes the limit on a spurious pole.
        return with_values(formulas, location, domain, named), constants
    try:
        return with_numbers(formulas, location, domain, named), constants
    except VanishingDivisor as error:
        raise PoleError(
            f"the factor divides by {plain(error.divisor)}, which vanishes at this point"
        ) from None


def _location(formulas: Formulas, point: Refined, helicities: Helicities) -> Location:
    """Give a ball for each name but the punctures."""
    values = {x: point.s.value(x) for x in formulas.invariants} | {IMAGINARY_UNIT: acb(0, 1)}
    names = [x for x in formulas.free_names if x.role not in (Role.INVARIANT, Role.PUNCTURE)]
    if not names and not formulas.domain.needs_momenta:
        return Location(BALLS, values)
    kinematics = point.kinematics()
    recursion = Recursion(kinematics)
    masses = [x for mass in formulas.domain.masses.values() for x in mass.names()]
    for name in (*names, *masses):
        if name.role is Role.AMPLITUDE:
            assert helicities is not None
            values[name] = acb(0, 1) * recursion.amplitude(name.letters, helicities)
        elif name.role is Role.POLARISATION:
            values[name] = _polarisation_product(name, kinematics, helicities)
        elif name.role in KINEMATIC:
            values[name] = value_at(kinematics, name)
    return Location(BALLS, values, kinematics=kinematics)


def _polarisation_product(name: Variable, kinematics: Kinematics, helicities: Helicities) -> acb:
    """Return e_a.p_b or e_a.e_b. A name such as ePp_1_3 states its own helicity."""
    gauge, vectors = gauge_vector(BALLS, [leg.flat for leg in kinematics.legs.values()]), []
    for kind, label in zip(re.findall("e[PM]?|p", name.head), name.letters, strict=True):
        leg = kinematics.legs[label]
        if kind == "p":
            vectors.append(leg.momentum)
            continue
        helicity = (
            helicities[label - 1] if helicities and kind == "e" else {"eP": 1, "eM": -1}[kind]
        )
        vectors.append(polarisation(Leg(leg.mass, leg.flat, gauge), helicity))
    return twice_dot(*vectors) / 2
