"""Formulas at a random point, or on a random line, modulo a prime.

A function of degree d that is not zero vanishes at such a point with a chance of d in 2^61. The
prime and the point are drawn afresh in each process, so that no input is unlucky for good.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from random import Random

from flint import fmpz

from ...algebra.fields import Element, Field, PrimeField
from ...algebra.univariate import Ratio, Ratios
from ...expressions.definitions import Definition, is_trivial, needed, values_of
from ...expressions.expression import ZERO, Expression, names_in
from ...expressions.variables import IMAGINARY_UNIT, Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import value_at
from ...kinematics.invariants import Invariants, independent_pairs
from ...kinematics.momenta import random_kinematics

_CHANCE = Random()


@cache
def probing_field() -> PrimeField:
    """Its prime is 1 modulo 4, so that i is a residue."""
    while not fmpz(prime := _CHANCE.randrange(2**61 + 1, 2**62, 4)).is_prime():
        pass
    return PrimeField(prime)


def random_values(
    points: int, names: Iterable[Variable], field: Field, generator: Random = _CHANCE
) -> dict[Variable, Element]:
    """A value for each name and for i, with momentum conserved."""
    s = Invariants(points, field, (field.random(generator) for _ in independent_pairs(points)))
    values = {x: s.value(x) if x.is_invariant else field.random(generator) for x in names}
    prime = field.prime or 0
    root = int(fmpz(-1).sqrtmod(prime)) if prime % 4 == 1 else generator.randrange(1, 99)
    return values | {IMAGINARY_UNIT: field(root)}


def _random_point(formulas: Formulas) -> dict[Variable, Element]:
    field, products = probing_field(), formulas.products
    names = {*formulas.free_names, *names_in(products.values())}
    values = random_values(formulas.points, names | names_in(formulas.line_masses or ()), field)
    if formulas.line_masses is not None:
        masses = [x.evaluate(values.__getitem__, field) for x in formulas.line_masses]
        point = random_kinematics(formulas.alphabet, field, _CHANCE, masses=masses)
        values |= {x: value_at(point, x) for x in names if x.role in (Role.BRACKET, Role.INVARIANT)}
    return values | {x: y.evaluate(values.__getitem__, field) for x, y in products.items()}


def probed_results(formulas: Formulas) -> list[Element]:
    """The results at a random point. Raises `VanishingDivisor` if a divisor is identically zero."""
    field = probing_field()
    values = values_of(formulas.definitions, _random_point(formulas), field)
    return [x.evaluate(values.__getitem__, field) for _, x in formulas.results]


def without_zeros(formulas: Formulas) -> Formulas:
    """With 0 for each statement whose terms cancel, and without what only those needed."""
    field, values = probing_field(), _random_point(formulas)
    changed: dict[Variable, Expression] = {}

    def pruned(name: Variable, x: Expression) -> Definition:
        values[name] = x.evaluate(values.__getitem__, field)
        if not values[name]:
            x = changed[name] = ZERO
        elif changed and not changed.keys().isdisjoint(x.names()):
            x = x.replace(changed)
            if is_trivial(x):
                changed[name] = x
        return name, x

    definitions = [pruned(*x) for x in formulas.definitions]
    results = tuple(pruned(*x) for x in formulas.results)
    kept = tuple(needed(definitions, (x for _, x in results)))
    return replace(formulas, definitions=kept, results=results, may_cancel=False)


class Line:
    """A random line on which the `moving` names vary, and the other given ones are fixed."""

    def __init__(self, points: int, names: Iterable[Variable], moving: Iterable[Variable]) -> None:
        self.field = Ratios(base := probing_field())
        start = random_values(points, names, base)
        slopes = {**dict.fromkeys(start, base.zero), **random_values(points, moving, base)}
        slopes[IMAGINARY_UNIT] = base.zero
        self.values = {x: self.field.line(y, slopes[x]) for x, y in start.items()}

    def value(self, expression: Expression) -> Ratio:
        return expression.evaluate(self.values.__getitem__, self.field)
