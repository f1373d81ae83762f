"""Spinor brackets as variables, and their values.

A spinor's label is that of its leg, or -k for the reference vector r_k of the massive leg k.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from random import Random

from ..algebra.fields import Element, Field
from ..expressions.expression import ZERO, Expression, symbol
from ..expressions.variables import Role, Variable
from ..words.alphabet import Alphabet
from .momenta import Kinematics, NullVector, angle_bracket, square_bracket

ANGLE, SQUARE = "a", "b"
LABEL = "r?[1-9]"


def other_kind(kind: str) -> str:
    return SQUARE if kind == ANGLE else ANGLE


def spelt(label: int) -> str:
    return str(label) if label > 0 else f"r{-label}"


def read_label(text: str) -> int:
    return int(text.replace("r", "-"))


def label_order(label: int) -> tuple[bool, int]:
    return label < 0, abs(label)


def _variable(kind: str, i: int, j: int) -> Variable:
    return Variable(f"{kind}_{spelt(i)}_{spelt(j)}", Role.BRACKET, kind, (i, j))


def bracket(kind: str, i: int, j: int) -> Expression:
    """<ij> or [ij], for labels in either order."""
    if i == j:
        return ZERO
    is_sorted = label_order(i) < label_order(j)
    return symbol(_variable(kind, i, j)) if is_sorted else -symbol(_variable(kind, j, i))


def all_brackets(points: int, massive_legs: Iterable[int]) -> Iterator[Variable]:
    labels = [*range(1, points + 1), *(-k for k in sorted(massive_legs))]
    return (_variable(kind, *pair) for kind in (ANGLE, SQUARE) for pair in combinations(labels, 2))


def looks_like_bracket(name: str) -> bool:
    return bool(re.fullmatch(r"[ab](_r?[0-9]+){2}", name))


def leg_masses(alphabet: Alphabet, line_masses: Sequence[Expression]) -> dict[int, Expression]:
    """Of the massive legs."""
    masses = {k: (ZERO, *line_masses)[alphabet.line(k)] for k in alphabet.letters}
    return {k: mass for k, mass in masses.items() if mass.terms}


def spinors_of(kinematics: Kinematics, label: int) -> NullVector:
    leg = kinematics.legs[abs(label)]
    return leg.flat if label > 0 else leg.reference


def bracket_value(name: Variable, left: NullVector, right: NullVector) -> Element:
    if name.head == ANGLE:
        return angle_bracket(left.angle, right.angle)
    return square_bracket(left.square, right.square)


def value_at(kinematics: Kinematics, name: Variable) -> Element:
    """Of a bracket, an invariant or a mass."""
    if name.role is Role.BRACKET:
        return bracket_value(name, *(spinors_of(kinematics, x) for x in name.letters))
    if name.role is Role.MASS:
        return kinematics.legs[name.letters[0]].mass
    return kinematics.invariants.value(name)


def conserving_slopes(
    legs: Sequence[NullVector], field: Field, generator: Random
) -> list[NullVector]:
    """A random line through massless spinors, all of whose points conserve momentum.

    Leg k moves by x_k |u> and y_k |v]. By the Schouten identity, the sums over triples below give
    sum x_k |k] = sum y_k |k> = 0; and y is combined so that sum x_k y_k = 0.
    """

    def weights(kind: str) -> list[Element]:
        name, found = _variable(kind, 1, 2), [field.zero] * len(legs)
        for i, j, k in combinations(range(len(legs)), 3):
            size = field.random(generator)
            for a, b, c in ((i, j, k), (j, k, i), (k, i, j)):
                found[a] += size * bracket_value(name, legs[b], legs[c])
        return found

    x, first, second = weights(SQUARE), weights(ANGLE), weights(ANGLE)
    along, across = field.dot(x, first), field.dot(x, second)
    y = [a * across - b * along for a, b in zip(first, second, strict=True)]
    u0, u1, v0, v1 = (field.random(generator) for _ in range(4))
    return [NullVector((a * u0, a * u1), (b * v0, b * v1)) for a, b in zip(x, y, strict=True)]
