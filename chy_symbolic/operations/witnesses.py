"""Seeded exact points, at which two results are evaluated to show how they differ."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from random import Random

from ..algebra.fields import LARGE_PRIME
from ..algebra.gaussian import GAUSSIAN_RATIONALS, UNIT, Gaussian, ModularGaussians, as_gaussian
from ..errors import ChyError
from ..expressions.expression import Expression, names_in
from ..expressions.variables import IMAGINARY_UNIT, Variable
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas
from ..kinematics.brackets import OF_SPINORS, value_at
from ..kinematics.invariants import exact_invariants, independent_invariants
from ..kinematics.notation import in_independent_invariants
from ..points.drawing import random_reading
from ..points.point import Point, point_of
from .operands import unified
from .rewriting import in_invariants

_DRAWS = 12
# The first points have small numbers, which are easy to read. Later ones are less special.
_SMALLEST_RANGE = 20
# Past this degree an exact value has too many digits to be of use, and is taken modulo a prime.
_HIGHEST_EXACT_DEGREE = 5000

Values = dict[Variable, Gaussian]


@dataclass(frozen=True)
class Witness:
    """This is a point, with values for all other symbols, and each entry of two results there."""

    point: Point | None
    symbols: Mapping[Variable, Gaussian]
    entries: list[tuple[Gaussian, Gaussian]]
    prime: int | None

    @property
    def first_difference(self) -> int | None:
        """Return the place of the first entry in which the two differ, if they do."""
        return next((k for k, (a, b) in enumerate(self.entries) if a != b), None)


def witnesses(left: Formulas, right: Formulas) -> Iterator[Witness]:
    """Yield points at which both are finite. For a residue they are on its pole, and there are
    none if that is a pole of the spinors."""
    parts, pattern = unified([left, right])
    parts, domain = list(map(in_invariants, parts)), pattern.domain
    if domain.pole_of_spinors:
        return
    is_long = max(map(_degree, parts)) > _HIGHEST_EXACT_DEGREE
    for seed in range(1, _DRAWS + 1):
        with suppress(ZeroDivisionError, ChyError):  # The point is singular.
            yield _witness(parts, domain, seed, domain.prime or (LARGE_PRIME if is_long else None))


def _witness(parts: Sequence[Formulas], domain: Domain, seed: int, prime: int | None) -> Witness:
    solved = domain.fixed_invariants | dict(domain.pole)
    names = {x for part in parts for x in part.free_names} | set(solved)
    names |= names_in([*domain.leg_masses.values(), *solved.values()])
    symbols = sorted(x for x in names if x.role not in OF_SPINORS and x != IMAGINARY_UNIT)
    has_invariants = any(x.is_invariant for x in names)
    given = _drawn([*symbols, *independent_invariants(domain.points)], seed)
    given |= {name: _value(x, given, domain) for name, x in solved.items()}
    point, kinematic = None, Values()
    if domain.has_brackets(names):
        point, kinematic = _at_spinors(domain, given, names, seed)
    elif has_invariants:
        independent = {x: given[x] for x in independent_invariants(domain.points)}
        point = Point({"points": domain.points, "invariants": independent})
        s = exact_invariants(domain.points, list(independent.values()))
        kinematic = {x: as_gaussian(s.value(x)) for x in names if x.is_invariant}
    field = ModularGaussians(prime) if prime else GAUSSIAN_RATIONALS
    values = given | kinematic
    if isinstance(field, ModularGaussians):
        values = {x: field.image(value) for x, value in values.items()}
    sides = [part.results_at(values, field) for part in parts]
    count = max(map(len, sides))
    # One number, 0, may stand for all entries.
    left, right = (side * (count // len(side)) for side in sides)
    entries = list(zip(left, right, strict=True))
    return Witness(point, {x: given[x] for x in symbols}, entries, prime)


def _drawn(names: Sequence[Variable], seed: int) -> Values:
    """Return distinct positive integers for the names, and the value of i."""
    integers = Random(seed).sample(range(2, _SMALLEST_RANGE * seed**3 + len(names)), len(names))
    return dict(zip(names, map(GAUSSIAN_RATIONALS, integers), strict=True)) | {IMAGINARY_UNIT: UNIT}


def _value(expression: Expression, given: Values, domain: Domain) -> Gaussian:
    dependent = (x for x in expression.names() if x.is_invariant and x not in given)
    expression = expression.replace(
        {x: in_independent_invariants(domain.points, x) for x in dependent}
    )
    return expression.evaluate(given.__getitem__, GAUSSIAN_RATIONALS)


def _at_spinors(
    domain: Domain, given: Values, names: set[Variable], seed: int
) -> tuple[Point, Values]:
    masses = [_value(x, given, domain) for x in domain.masses.values()]
    kind = "complex" if any(x.imag for x in masses) else "rational"
    reading = random_reading(domain.alphabet, kind, seed, (), masses=masses or None)
    kinematics = reading.exact_kinematics(None)
    assert kinematics
    wanted = (x for x in names if x.role in OF_SPINORS)
    return point_of(reading), {x: value_at(kinematics, x) for x in wanted}


def _degree(formulas: Formulas) -> int:
    """Return a rough degree, which tells how long an exact value will be."""
    degrees: dict[Variable, int] = {}

    def degree(x: Variable | Expression) -> int:
        if isinstance(x, str):
            return degrees.get(x, 1)
        terms = (sum(abs(k) * degree(base) for base, k in powers) for _, powers in x.terms)
        return min(max(terms, default=0), _HIGHEST_EXACT_DEGREE + 1)

    for name, value in formulas.definitions:
        degrees[name] = max(degree(value), 1)
    return max(degree(x) for _, x in formulas.results)
