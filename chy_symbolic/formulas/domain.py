"""What a formula is a function of."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from random import Random
from typing import ClassVar, Self

from flint import fmpq

from ..algebra.fields import Element, Field
from ..algebra.gaussian import GAUSSIAN_RATIONALS, Gaussian, as_gaussian
from ..algebra.laurent import Laurent, LaurentSeries
from ..errors import ChyError, PoleError
from ..expressions.definitions import Definition
from ..expressions.expression import ZERO, Expression, VanishingDivisor, names_in, number, symbol
from ..expressions.printing import Dialect, plain
from ..expressions.variables import IMAGINARY_UNIT, Role, Variable, invariant, line_mass
from ..files import Record
from ..kinematics.invariants import Invariants, independent_invariants, is_invariant_of
from ..kinematics.momenta import Kinematics
from ..kinematics.notation import invariant_in_momenta
from ..points.point import PointLike, reading_of
from ..words.alphabet import Alphabet
from .constraints import Solved, carried_along, implies, variables_behind
from .random_points import CHANCE, Line, imaginary_unit, probing_field, random_values

ROUNDED_DIGITS = 20

_NOTES = (
    r"$s_{ij} = 2 p_i \cdot p_j + 2 \Delta_{ij}$, and $s_I$ is the sum over the pairs in $I$.",
    r"Momenta are outgoing; $\Delta_{ij} = m^2$ if $i$ and $j$ end one fermion line, and else 0.",
)


@dataclass(frozen=True)
class Location:
    """A location gives values, all in one field, to some of the names of a domain."""

    field: Field
    values: Mapping[Variable, Element]
    invariants: Invariants | None = None
    """The whole point, if the formulas need no more of it than its invariants."""
    kinematics: Kinematics | None = None
    """The spinors, if they need those."""
    bits: int | None = None
    """The precision at which to work, if the values are balls."""


@dataclass(frozen=True)
class Domain:
    """A domain says what formulas are functions of, and so what it means for two to be equal.

    The variables of this one are the independent invariants, the masses, and any other symbols.
    Dependent invariants and products of momenta are functions of those. `SpinorDomain` has spinors
    in their place, and says so by `needs_momenta`.
    """

    alphabet: Alphabet
    prime: int | None = None
    rounded: bool = False
    """Whether its numbers have been rounded to `ROUNDED_DIGITS` digits."""
    t: Expression | None = None
    """What the variable of an elimination stands for."""
    substituted: tuple[Definition, ...] = field(default=(), compare=False)
    """What became of each mass, and each independent invariant that is no longer a variable."""
    pole: tuple[Definition, ...] = field(default=(), compare=False)
    """For a residue, and what is made of one, the equations of the pole on which it holds."""

    needs_momenta: ClassVar[bool] = False
    """Whether invariants are too little to fix a point."""
    reserved_names: ClassVar[str] = r"I|s(_[0-9]+){2,}"
    """The spellings that an export must not give to a user's symbol."""

    @property
    def points(self) -> int:
        """Return the number of particles."""
        return self.alphabet.points

    # Masses and products of momenta.

    @property
    def masses(self) -> dict[Variable, Expression]:
        """Return what stands for each mass m_a that is not simply that symbol."""
        return {x: value for x, value in self.substituted if x.role is Role.MASS}

    @property
    def leg_masses(self) -> dict[int, Expression]:
        """Return the mass of each leg whose spinors come with a reference vector."""
        return {}

    def mass_in(self, product: Variable) -> Expression:
        """Return the mass of the line that has both legs of the product for its ends, or else 0."""
        i, j = product.letters
        if self.alphabet.is_quark(i) and j == self.alphabet.partner(i):
            return symbol(line_mass(i)).replace(self.masses)
        return ZERO

    def in_invariants(self, product: Variable) -> Expression:
        """Return p_i.p_j as s_ij/2, less the squared mass if i and j end one line."""
        return symbol(invariant(product.letters)) / number(2) - self.mass_in(product) ** 2

    def products_among(self, names: Iterable[Variable]) -> dict[Variable, Expression]:
        """Return each product of momenta among the names, written in invariants."""
        return {x: self.in_invariants(x) for x in names if x.role is Role.PRODUCT}

    def in_products(self, name: Variable) -> Expression:
        """Return an invariant in products of momenta and masses."""
        return invariant_in_momenta(self.alphabet, name).replace(self.masses)

    # Names.

    @property
    def own_names(self) -> set[Variable]:
        """Return the names that the domain itself holds, whether or not the formulas still do."""
        equations = (*self.substituted, *self.pole)
        values = [*(value for _, value in equations), *self.masses.values()]
        return names_in(values) | {name for name, _ in equations}

    def variable_spelt(self, name: str) -> Variable | None:
        """Return the variable that every function on this domain has under that name, if any."""
        found = re.fullmatch(r"s_?([1-9]{2,})|s((?:_[0-9]{1,3}){2,})", name)
        if found is None:
            return None
        variable = invariant(sorted(map(int, found[1] or found[2].split("_")[1:])))
        return variable if is_invariant_of(self.points, variable) else None

    def meanings(self, names: Iterable[Variable]) -> dict[Variable, Expression]:
        """Return what this domain makes of names that come from outside it."""
        return {}

    def has_brackets(self, names: Iterable[Variable]) -> bool:
        """Tell whether any of the names is a spinor bracket."""
        return False

    def require_independent(self, names: Iterable[Variable], work: str) -> None:
        """Refuse work that would take the names for functions of independent variables, if they
        are not."""

    @property
    def pole_of_spinors(self) -> dict[Variable, Expression]:
        """Return the equation of the pole, if this is the domain of a residue in brackets."""
        return {}

    def notes(self, names: Collection[Variable], heads: Set[str]) -> list[str]:
        """Explain the kinematic names, in a document that shows definitions with those heads."""
        return [*_NOTES] if any(x.is_invariant for x in names) else []

    def record(self, dialect: Dialect) -> Record:
        """Return the JSON keys that tell this kind of domain from the plain one."""
        return {}

    # Points.

    def random_locations(self, names: Collection[Variable]) -> list[Location]:
        """Draw a point in a probing field, with a value for each of the names.

        Modulo a user's prime i stays a symbol, so the point comes once with each root of -1. A
        formula is zero if it vanishes at both, and can be divided by if it vanishes at neither.
        """
        products = self.products_among(names)
        needed = {*names, *names_in([*products.values(), *self.masses.values()])}
        has_unit = IMAGINARY_UNIT in needed
        field = probing_field(self.prime, has_unit)
        values = random_values(self.points, needed, field)
        if has_unit:
            values[IMAGINARY_UNIT] = imaginary_unit(field)
        values |= self._random_kinematics(field, values)
        values |= {x: y.evaluate(values.__getitem__, field) for x, y in products.items()}
        if has_unit and self.prime:
            conjugate = values | {IMAGINARY_UNIT: -values[IMAGINARY_UNIT]}
            return [Location(field, values), Location(field, conjugate)]
        return [Location(field, values)]

    def _random_kinematics(
        self, field: Field, values: Mapping[Variable, Element]
    ) -> dict[Variable, Element]:
        """Draw again those of the values that are tied by more than momentum conservation."""
        return {}

    def random_line(self, names: Collection[Variable]) -> Line:
        """Draw a line through general points of the domain, on which all the names vary."""
        return Line(self.points, names, names, probing_field(self.prime, needs_unit=True))

    def locations(
        self, at: PointLike, prime: int | None, names: Collection[Variable]
    ) -> Iterator[Location]:
        """Yield the values of the kinematic names at a user's point, each time with more digits.

        Products of momenta get none; their invariants and masses do. Invariants alone do not give
        the masses, which then stay symbols.
        """
        try:
            reading = reading_of(at, self.points, self.alphabet.pairs, prime)
        except ChyError:  # A function of the invariants takes a point with other pairs too.
            reading = reading_of(at, self.points, prime=prime)
        s = reading.invariants(prime)
        products = self.products_among(names)
        needed = {*names, *names_in(products.values())}
        values = {x: s.value(x) for x in needed if x.is_invariant}
        masses = reading.mass_values
        if masses is not None and any(x.role in (Role.PRODUCT, Role.MASS) for x in names):
            if any(isinstance(x, Gaussian) for x in masses):
                s = _with_complex_masses(s)
                values = {x: as_gaussian(value) for x, value in values.items()}
            given = self._fitting_masses(masses, s.field, products)
            values |= {x: mass for x, mass in given.items() if x in needed}
        yield Location(s.field, values, invariants=s)

    def _fitting_masses(
        self, masses: Sequence[Element], field: Field, products: Iterable[Variable]
    ) -> dict[Variable, Element]:
        """Give each line the point's mass, or refuse a point that contradicts the formulas."""
        given = {line_mass(line): field.zero for line in range(1, self.alphabet.pairs + 1)}
        for line, mass in enumerate(masses, 1):
            given[line_mass(line)] = mass if isinstance(mass, Gaussian) else field(mass)
        for name, value in self.masses.items():
            put = mass_value(value, given, field)
            if name in given and put is not None and put**2 != given[name] ** 2:
                raise ChyError(f"the point has {name} = {given[name]}, and {put} was substituted")
        for product in products:
            i, j = product.letters
            if i > self.alphabet.pairs and j == self.points + 1 - i and given.get(line_mass(i)):
                raise ChyError(
                    f"the particles {i} and {j} have a mass at this point, and {product} was "
                    f"written for n_q = {self.alphabet.pairs}, where they have none; take the "
                    "result from a Process with the point's quark pairs"
                )
        return given

    def completions(self, location: Location, names: Collection[Variable]) -> list[Location]:
        """Return the location with random values for the remaining names, for quick tests there.

        They are in a probing field, since modulo a small prime two values would often agree by
        chance. As in `random_locations`, a prime gives one for each root of -1.
        """
        prime = location.field.prime
        has_unit = IMAGINARY_UNIT in names or isinstance(location.field.one, Gaussian)
        field = probing_field(prime, has_unit)
        drawn = Location(field, random_values(self.points, names, field))
        if not has_unit:
            return [_completed(location, drawn, None)]
        unit = imaginary_unit(field)
        return [_completed(location, drawn, x) for x in ([unit, -unit] if prime else [unit])]

    def curve(
        self, location: Location, series: LaurentSeries, generator: Random = CHANCE
    ) -> dict[Variable, Laurent]:
        """Return each of the location's values as a series along a random curve through it."""
        field = location.field
        slopes = random_values(self.points, sorted(location.values), field, generator)
        slopes[IMAGINARY_UNIT] = field.zero
        return {x: series.line(value, slopes[x]) for x, value in location.values.items()}

    # Other domains.

    def after(self, solved: Solved) -> Self:
        """Return the domain of the formulas once those variables have been replaced."""
        earlier = carried_along(self.points, dict(self.substituted), solved)
        independent = independent_invariants(self.points)
        kinematic = {x: y for x, y in solved.items() if x in independent or x.role is Role.MASS}
        # What depends on the momenta is no mass, though it may stand where one stood.
        substituted = [
            (name, value)
            for name, value in (kinematic | earlier).items()
            if name.is_invariant or not any(x.is_invariant for x in value.names())
        ]
        pole = carried_along(self.points, dict(self.pole), solved)
        in_use = {*solved, *variables_behind(self.points, names_in(pole.values()))}
        return replace(
            self,
            substituted=tuple(substituted),
            pole=tuple(x for x in pole.items() if x[0] not in in_use),
        )

    def on_pole(self, variable: Variable, value: Expression) -> Self:
        """Return the domain of a residue, on whose pole the variable has that value."""
        return self.after({variable: value}).only_where(variable, value)

    def only_where(self, variable: Variable, value: Expression) -> Self:
        """Do as `on_pole`, for formulas that may still hold the variable."""
        return replace(self, pole=(*self.pole, (variable, value)))

    def without_pole(self) -> Self:
        """Return the domain of formulas that hold away from the pole too."""
        return replace(self, pole=())

    def evaluated(self, prime: int | None, rounded: bool = False) -> Domain:
        """Return the domain of what is left of the formulas at a kinematic point."""
        kinematic = (Role.BRACKET, Role.INVARIANT, Role.MASS)
        pole = [
            (name, value)
            for name, value in self.pole
            if not prime and not any(x.role in kinematic for x in (name, *value.names()))
        ]
        return Domain(self.alphabet, prime, self.rounded or rounded, self.t, pole=tuple(pole))

    def using(self, names: Iterable[Variable]) -> Self:
        """Return the domain in which any replaced invariant among the names is a variable again."""
        values = names_in(value for _, value in self.substituted)
        in_use = {x for x in variables_behind(self.points, {*names, *values}) if x.is_invariant}
        return replace(self, substituted=tuple(x for x in self.substituted if x[0] not in in_use))

    @property
    def fixed_invariants(self) -> dict[Variable, Expression]:
        """Return the value of each independent invariant that has been replaced."""
        return {x: value for x, value in self.substituted if x.is_invariant}

    def unified(self, other: Domain) -> Domain:
        """Return the domain of what is made of formulas on the two, or refuse them.

        It has the fermion lines of this one, unless only the other has spinors. It keeps the
        substitutions that the two share, and the pole of a residue.
        """
        if self.points != other.points:
            raise ChyError(f"the operands have n = {self.points} and n = {other.points}")
        if self.prime != other.prime:
            fields = (
                f"modulo {x.prime}" if x.prime else "not modulo a prime" for x in (self, other)
            )
            raise ChyError("one operand is {} and the other {}".format(*fields))
        if self.t and other.t and self.t != other.t:
            raise ChyError("t stands for a different sum of punctures in each operand")
        if self.needs_momenta and other.needs_momenta and self.masses != other.masses:
            raise ChyError(
                "the operands give their fermion lines different masses; make them alike first, "
                'as by subs("m_1", 0)'
            )
        return replace(
            other if other.needs_momenta and not self.needs_momenta else self,
            rounded=self.rounded or other.rounded,
            t=self.t or other.t,
            substituted=self._shared_substitutions(other),
            pole=self._shared_pole(other),
        )

    def has_same_equations(self, other: Domain) -> bool:
        """Tell whether the substitutions of the two set the invariants to the same values."""
        ours, theirs, n = self.fixed_invariants, other.fixed_invariants, self.points
        return ours == theirs or (implies(n, ours, theirs) and implies(n, theirs, ours))

    def _shared_substitutions(self, other: Domain) -> tuple[Definition, ...]:
        """Keep those that both have. Two residues may have solved theirs for other invariants."""
        ours = self.fixed_invariants
        are_same = bool(self.pole and other.pole) and self.has_same_equations(other)
        return tuple(
            x for x in self.substituted if x in other.substituted or (are_same and x[0] in ours)
        )

    def _shared_pole(self, other: Domain) -> tuple[Definition, ...]:
        """Keep the one that lies inside the other. Two unrelated poles leave none."""
        for inner, outer in ((self.pole, other.pole), (other.pole, self.pole)):
            if not outer or implies(self.points, dict(inner), dict(outer)):
                return inner
        return ()


def mass_at(mass: Expression, values: Mapping[Variable, Expression]) -> Expression:
    """Return what stands for a mass with those values put in, unless they make it infinite."""
    try:
        return mass.replace(values)
    except VanishingDivisor:
        raise PoleError(f"the mass {plain(mass)} is infinite there") from None


def mass_value(
    mass: Expression, masses: Mapping[Variable, Element], field: Field
) -> Element | None:
    """Return the value of what stands for a mass, given a point's own masses in an exact field, or
    None if it holds other names."""
    if isinstance(field.one, Gaussian):
        masses = {**masses, IMAGINARY_UNIT: Gaussian(field.one.imag, field.one.real)}
    if not set(mass.names()) <= masses.keys():
        return None
    try:
        return mass.evaluate(masses.__getitem__, field)
    except VanishingDivisor:
        raise PoleError(f"the mass {plain(mass)} is infinite there") from None


def _with_complex_masses(s: Invariants) -> Invariants:
    """Return the invariants in a field that holds a complex mass as well."""
    if s.field.prime:
        raise ChyError("a complex mass has no value modulo a prime; leave the prime out")
    return s.over(GAUSSIAN_RATIONALS, as_gaussian)


def _completed(location: Location, drawn: Location, unit: Element | None) -> Location:
    """Take the location to the field of the drawn one, which gives the values that it lacks."""
    field = drawn.field

    def image(value: Element) -> Element:
        if isinstance(value, Gaussian):
            return image(value.real) + unit * image(value.imag)
        return field(value if isinstance(value, fmpq) else int(value))

    values = {**drawn.values, **{x: image(value) for x, value in location.values.items()}}
    if unit is not None:
        values[IMAGINARY_UNIT] = unit
    spinors = location.kinematics
    return Location(field, values, kinematics=spinors and spinors.over(field, image))
