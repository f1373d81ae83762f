"""The domain of formulas in spinor brackets."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from random import Random
from typing import TYPE_CHECKING, ClassVar, Self

from ...algebra.fields import Element, Field
from ...algebra.gaussian import GAUSSIAN_RATIONALS, ModularGaussians, as_gaussian
from ...algebra.laurent import Laurent, LaurentSeries
from ...algebra.precision import bits_for, working_precision
from ...errors import ChyError
from ...expressions.definitions import values_of
from ...expressions.expression import Expression, names_in, symbol
from ...expressions.printing import Dialect, plain
from ...expressions.variables import IMAGINARY_UNIT, Role, UserSymbol, Variable, line_mass
from ...files import Record
from ...kinematics import sandwiches
from ...kinematics.brackets import (
    OF_SPINORS,
    all_brackets,
    leg_masses,
    looks_like_bracket,
    value_at,
)
from ...kinematics.momenta import Kinematics, random_kinematics
from ...points.point import PointLike, reading_of
from ..constraints import Solved
from ..domain import ROUNDED_DIGITS, Domain, Location, mass_at, mass_value
from ..random_points import CHANCE, PROBING_BITS, Line
from .components import components, from_components
from .curves import spinors_on_a_curve
from .lines import SpinorLine

if TYPE_CHECKING:
    from ...points.reading import Reading
    from ...points.shell.measured import MeasuredMomenta

KINEMATIC = (Role.BRACKET, Role.INVARIANT, Role.MASS)
"""The names that momenta give a value."""

# The radii of balls grow along a chain, though its round-off does not.
WORKING_DIGITS = (200, 1600)
_MASS_DIGITS_SHOWN = 10

_BRACKETS = (
    r"$\langle ij \rangle$ and $[ij]$ are spinor brackets, with "
    r"$\langle ij \rangle [ji] = 2 p_i \cdot p_j$ for massless outgoing momenta."
)
_SANDWICHES = (
    r"$\langle a|i{+}j|b]$ is $\langle ai \rangle [ib] + \langle aj \rangle [jb]$, "
    "and likewise with more sums."
)
_REFERENCES = (
    r"A massive leg has $p_k = k^\flat + m^2 r_k / (2 k^\flat \cdot r_k)$, with any null $r_k$ as "
    r"its spin axis. Its spinors are those of $k^\flat$, and its momentum in a sum is $p_k$."
)


@dataclass(frozen=True)
class SpinorDomain(Domain):
    """Its points are spinors that are on shell and conserve momentum, in four dimensions.

    Brackets and invariants are functions of those, and are not independent.
    """

    line_masses: tuple[Expression, ...] = ()
    """The mass that the formulas take each fermion line to have."""

    needs_momenta: ClassVar[bool] = True
    reserved_names: ClassVar[str] = Domain.reserved_names + r"|[ab](_r?[0-9]+){2}|m_[0-9]+"

    @property
    def masses(self) -> dict[Variable, Expression]:
        """Return what stands for the mass of every line, 0 included."""
        return {line_mass(line): mass for line, mass in enumerate(self.line_masses, 1)}

    @property
    def leg_masses(self) -> dict[int, Expression]:
        """Return the mass of each massive leg."""
        return leg_masses(self.alphabet, self.line_masses)

    @property
    def _spelt_variables(self) -> dict[str, Variable]:
        names = [*all_brackets(self.points, self.leg_masses), *names_in(self.line_masses)]
        return {str(x): x for x in names if not isinstance(x, UserSymbol)}

    def variable_spelt(self, name: str) -> Variable | None:
        """Know each bracket and mass as well, and refuse a bracket that the process lacks."""
        found = super().variable_spelt(name) or self._spelt_variables.get(name)
        if found is None and looks_like_bracket(name):
            raise ChyError(f"{name} is no bracket of this process; a_i_j and b_i_j have i < j")
        return found

    def meanings(self, names: Iterable[Variable]) -> dict[Variable, Expression]:
        """Give each mass its value, and read a plain symbol that is spelt as a bracket, a sandwich
        or a mass as that."""
        ours, masses, found = self._spelt_variables, self.masses, {}
        for name in names:
            if name in masses:
                found[name] = masses[name]
            elif isinstance(name, UserSymbol) and name.origin.is_plain:
                if str(name) in ours:
                    found[name] = symbol(ours[str(name)])
                elif sandwich := self._sandwich_spelt(str(name)):
                    found[name] = sandwich.in_brackets(self.leg_masses)
        return found

    def _sandwich_spelt(self, name: str) -> sandwiches.Sandwich | None:
        sandwich = sandwiches.sandwich_named(name)
        if sandwich is None:
            return None
        legs = set(self.alphabet.letters)
        spinors = legs | {-k for k in self.leg_masses}
        inside = {k for letters in sandwich.sums for k in letters}
        if not ({sandwich.first, sandwich.last} <= spinors and inside <= legs):
            raise ChyError(f"{name} is no sandwich of this process")
        return sandwich

    def has_brackets(self, names: Iterable[Variable]) -> bool:
        """Tell whether any of the names is a spinor bracket."""
        return any(x.role is Role.BRACKET for x in names)

    def require_independent(self, names: Iterable[Variable], work: str) -> None:
        """Refuse the work if a bracket is among the names."""
        if self.has_brackets(names):
            raise ChyError(
                f"{work} cannot respect the Schouten identity and momentum conservation among "
                "spinor brackets; use simplify, series, equals or evaluate, which do, or work "
                "with the symbols A(w)"
            )

    @property
    def pole_of_spinors(self) -> dict[Variable, Expression]:
        """Return the equations of the pole whose bracket or invariant is still a variable."""
        eliminated = self.fixed_invariants
        kinematic = (x for x in self.pole if x[0].role in OF_SPINORS)
        return {name: value for name, value in kinematic if name not in eliminated}

    def notes(self, names: Collection[Variable], heads: Set[str]) -> list[str]:
        """Explain brackets, sandwiches and reference vectors as well."""
        notes = super().notes(names, heads)
        if self.has_brackets(names):
            notes.append(_BRACKETS)
            if heads & sandwiches.HEADS:
                notes.append(_SANDWICHES)
            if self.leg_masses:
                notes.append(_REFERENCES)
        return notes

    def record(self, dialect: Dialect) -> Record:
        """Return the key `spinors`, with the mass of each line."""
        return {"spinors": {"masses": list(map(dialect, self.line_masses))}}

    def _random_kinematics(
        self, field: Field, values: Mapping[Variable, Element]
    ) -> dict[Variable, Element]:
        masses = [x.evaluate(values.__getitem__, field) for x in self.line_masses]
        point = random_kinematics(self.alphabet, field, CHANCE, masses=masses)
        return {x: value_at(point, x) for x in values if x.role in OF_SPINORS}

    def random_line(self, names: Collection[Variable]) -> Line:
        """Draw a curve of on-shell spinors, if a bracket is among the names."""
        if not self.has_brackets(names):
            return super().random_line(names)
        return SpinorLine(self.alphabet, self.leg_masses, names)

    def locations(
        self, at: PointLike, prime: int | None, names: Collection[Variable]
    ) -> Iterator[Location]:
        """Yield exact values at exact spinors, and modulo a prime. The spinors of other momenta
        hold square roots, and so give balls."""
        reading = self._reading_at(at, prime)
        if exact := reading.exact_kinematics(prime):
            yield self._location(exact, names)
        else:
            assert reading.momenta
            yield from self.locations_in_balls(reading.momenta, names)

    def momenta_at(self, at: PointLike) -> MeasuredMomenta:
        """Return the momenta of a user's point, if its masses are this domain's."""
        reading = self._reading_at(at, None)
        reading.require_numbers("a compiled function")
        assert reading.momenta
        return reading.momenta

    def _reading_at(self, at: PointLike, prime: int | None) -> Reading:
        """Return how a user's point is read, if it has legs with this domain's masses."""
        reading = reading_of(at, self.points, self.alphabet.pairs, prime)
        if not reading.has_legs:
            raise ChyError(
                "spinor brackets need momenta or spinors, and this point has only invariants"
            )
        modulus, masses = reading.modulus(prime), reading.mass_values or ()
        field = ModularGaussians(modulus) if modulus else GAUSSIAN_RATIONALS
        convert = field.image if isinstance(field, ModularGaussians) else as_gaussian
        given = {name: field(0) for name in self.masses}
        given |= {line_mass(line): convert(mass) for line, mass in enumerate(masses, 1)}
        for line, wanted in enumerate(self.line_masses, 1):
            mass = given[line_mass(line)]
            if mass_value(wanted, given, field) != mass:
                from ...points.shell.measured import brief

                advice = "" if wanted.terms else "; derive it with massive lines (--massive)"
                shown = mass if modulus else brief(mass, _MASS_DIGITS_SHOWN)
                raise ChyError(
                    f"line {line} has the mass {shown} at this point, and {plain(wanted)} in the "
                    f"formula{advice}"
                )
        return reading

    def locations_in_balls(
        self, point: MeasuredMomenta, names: Collection[Variable]
    ) -> Iterator[Location]:
        """Yield the values at those momenta, moved on shell, each time with more digits."""
        for digits in WORKING_DIGITS:
            with working_precision(bits_for(digits)):
                location = self._location(point.kinematics(digits + ROUNDED_DIGITS), names)
            yield replace(location, bits=bits_for(digits))

    def _location(self, point: Kinematics, names: Collection[Variable]) -> Location:
        products = [self.in_invariants(x) for x in names if x.role is Role.PRODUCT]
        needed = {*names, *names_in([*products, *self.line_masses])}
        values = {x: value_at(point, x) for x in needed if x.role in KINEMATIC}
        if isinstance(point.field, ModularGaussians):
            values[IMAGINARY_UNIT] = point.field.unit
        return Location(point.field, values, kinematics=point)

    def completions(self, location: Location, names: Collection[Variable]) -> list[Location]:
        """Keep spinors that have no prime in their own field: balls have no image in another."""
        if location.kinematics is None or location.field.prime:
            return super().completions(location, names)
        field = location.field
        values = {x: field(CHANCE.getrandbits(PROBING_BITS)) for x in names}
        return [replace(location, values=values | dict(location.values))]

    def curve(
        self, location: Location, series: LaurentSeries, generator: Random = CHANCE
    ) -> dict[Variable, Laurent]:
        """Follow the spinors along a curve on which they stay on shell and conserve momentum."""
        if location.kinematics is None:
            return super().curve(location, series, generator)
        field, values = location.field, {}
        for name, value in location.values.items():
            is_fixed = name == IMAGINARY_UNIT or name.role in KINEMATIC
            values[name] = series.line(value, field.zero if is_fixed else field.random(generator))
        spinors = spinors_on_a_curve(location.kinematics, self.leg_masses, series, generator)
        for label, parts in spinors.items():
            values.update(zip(components(label), parts, strict=True))
        chain = from_components(self.alphabet, self.leg_masses, location.values)
        values = values_of(chain, values, series)
        return {name: values[name] for name in location.values}

    def after(self, solved: Solved) -> Self:
        """Replace the variables in the masses of the lines as well."""
        masses = tuple(mass_at(x, solved) for x in self.line_masses)
        domain = replace(super().after(solved), line_masses=masses)
        if lost := self.pole_of_spinors.keys() - {*dict(domain.pole), *solved}:
            raise ChyError(
                f"the pole of this residue is solved for {min(lost)}, which that would make "
                "infinite; substitute before you take the residue"
            )
        return domain
