"""Limits at a point where single terms divide by zero: on a spurious pole, or a gauge's.

The formulas are followed as Laurent series along curves on which the spinors stay on shell and
conserve momentum. A statement is taken to be finite if two random curves give it the same limit.
"""

from collections.abc import Mapping
from contextlib import suppress
from random import Random

from ...algebra.fields import Element
from ...algebra.laurent import Laurent, LaurentSeries
from ...expressions.expression import VanishingDivisor
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import conserving_slopes, spinors_of
from ...kinematics.momenta import Kinematics, twice_dot
from .components import components, from_components

Values = Mapping[Variable, Element]

_TERMS = 16


def limits(formulas: Formulas, point: Kinematics, given: Values) -> dict[Variable, Element]:
    first, second = (_along_a_curve(formulas, point, given, Random(seed)) for seed in (0, 1))
    return {x: y for x, y in first.items() if x in second and point.field.is_zero(y - second[x])}


def _along_a_curve(
    formulas: Formulas, point: Kinematics, given: Values, generator: Random
) -> dict[Variable, Element]:
    field, series = point.field, LaurentSeries(point.field, _TERMS)

    def term(value: Element, order: int = 0) -> Laurent:
        return series.zero if field.is_zero(value) else series.of([value], order)

    spinors = {}
    for label in (sign * k for k in point.legs for sign in (1, -1)):
        start = spinors_of(point, label)
        spinors[label] = list(map(term, start.angle + start.square))

    def move(label: int, first: int, weight: Element, towards: int) -> None:
        for k in (first, first + 1):
            change = term(weight, 1) * spinors[towards][k]
            spinors[label][k] = series.sum([spinors[label][k], change])

    # The spin axis of a massive leg turns, and its momentum stays.
    for k in formulas.leg_masses:
        leg = point.legs[k]
        share = leg.mass * leg.mass / twice_dot(leg.flat.vector, leg.reference.vector)
        for first in (0, 2):
            move(-k, 2 - first, speed := field.random(generator), k)
            move(k, first, -speed * share, -k)
    if not formulas.leg_masses:
        slopes = conserving_slopes([x.flat for x in point.legs.values()], field, generator)
        for k, slope in enumerate(slopes, 1):
            pairs = zip(spinors[k], slope.angle + slope.square, strict=True)
            spinors[k] = [series.sum([x, term(y, 1)]) for x, y in pairs]

    values = {x: term(y) for x, y in given.items() if x.role not in (Role.BRACKET, Role.INVARIANT)}
    values |= {x: y for k in spinors for x, y in zip(components(k), spinors[k], strict=True)}
    found = {}
    for name, x in (*from_components(formulas), *formulas.statements):
        with suppress(KeyError, VanishingDivisor):  # It holds a symbol, or has no series here.
            values[name] = value = x.evaluate(values.__getitem__, series)
            if value.order > 0 or (value.order == 0 and value.size):
                found[name] = field.zero if value.order else value.polynomial[0]
    return found
