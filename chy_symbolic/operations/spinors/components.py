"""Brackets and invariants as a chain of definitions that starts from the spinors' components."""

from itertools import combinations

from ...expressions.definitions import Definition, needed
from ...expressions.expression import Expression, add, number, symbol
from ...expressions.variables import Role, Variable
from ...formulas.formulas import Formulas
from ...kinematics.brackets import ANGLE, SQUARE, all_brackets, bracket, bracket_value
from ...kinematics.momenta import NullVector
from ...kinematics.sandwiches import null_parts


def components(label: int) -> list[Variable]:
    """Two of the angle spinor, and two of the square one."""
    return [Variable(f"spinor {label} {k}") for k in range(4)]


def from_components(formulas: Formulas) -> list[Definition]:
    quarks = filter(formulas.alphabet.line, formulas.alphabet.letters)
    brackets = all_brackets(formulas.points, quarks)
    chain = [(x, bracket_value(x, *map(_spinors, x.letters))) for x in brackets]
    chain += [(x, _invariant(formulas, x)) for x in formulas.invariants]
    kinematic = (x for x in formulas.free_names if x.role in (Role.BRACKET, Role.INVARIANT))
    return needed(chain, map(symbol, kinematic))


def _spinors(label: int) -> NullVector:
    a, b, c, d = map(symbol, components(label))
    return NullVector((a, b), (c, d))


def _invariant(formulas: Formulas, name: Variable) -> Expression:
    masses, terms = formulas.leg_masses, []
    for i, j in combinations(name.letters, 2):
        terms += [
            a * b * bracket(ANGLE, x, y) * bracket(SQUARE, y, x)
            for x, a in null_parts(i, masses)
            for y, b in null_parts(j, masses)
        ]
        if i in masses and j == formulas.alphabet.partner(i):
            terms.append(number(2) * masses[i] ** 2)
    return add(terms)
