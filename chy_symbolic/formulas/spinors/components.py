"""Brackets and invariants in terms of the components of the spinors."""

from collections.abc import Collection
from itertools import combinations

from ...expressions.definitions import Definition, needed
from ...expressions.expression import Expression, add, number, symbol
from ...expressions.variables import Variable
from ...kinematics.brackets import ANGLE, OF_SPINORS, SQUARE, all_brackets, bracket, bracket_value
from ...kinematics.momenta import NullVector
from ...kinematics.sandwiches import Masses, null_parts
from ...words.alphabet import Alphabet


def components(label: int) -> list[Variable]:
    """Return names for the two components of the angle spinor, and the two of the square one."""
    return [Variable(f"spinor {label} {k}") for k in range(4)]


def from_components(
    alphabet: Alphabet, masses: Masses, names: Collection[Variable]
) -> list[Definition]:
    """Return a chain that gives the brackets and invariants among the names from `components`."""
    quarks = filter(alphabet.line, alphabet.letters)
    brackets = all_brackets(alphabet.points, quarks)
    chain = [(x, bracket_value(x, *map(_spinors, x.letters))) for x in brackets]
    chain += [(x, _invariant(alphabet, masses, x)) for x in names if x.is_invariant]
    kinematic = (x for x in names if x.role in OF_SPINORS)
    return needed(chain, map(symbol, kinematic))


def _spinors(label: int) -> NullVector:
    a, b, c, d = map(symbol, components(label))
    return NullVector((a, b), (c, d))


def _invariant(alphabet: Alphabet, masses: Masses, name: Variable) -> Expression:
    terms = []
    for i, j in combinations(name.letters, 2):
        terms += [
            a * b * bracket(ANGLE, x, y) * bracket(SQUARE, y, x)
            for x, a in null_parts(i, masses)
            for y, b in null_parts(j, masses)
        ]
        if i in masses and j == alphabet.partner(i):
            terms.append(number(2) * masses[i] ** 2)
    return add(terms)
