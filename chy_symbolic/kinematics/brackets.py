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
KIND_NAMES = {ANGLE: "angle", SQUARE: "square"}
LABEL = "r?[1-9]"
OF_SPINORS = (Role.BRACKET, Role.INVARIANT)
"""The roles of the names whose values follow from the spinors."""


def other_kind(kind: str) -> str:
    """Return `SQUARE` for `ANGLE`, and the reverse."""
    return SQUARE if kind == ANGLE else ANGLE


def spelt(label: int) -> str:
    """Return a spinor's label as it stands in a name: 3 for the leg, and r3 for its reference."""
    return str(label) if label > 0 else f"r{-label}"


def read_label(text: str) -> int:
    """Return the label that `spelt` writes as this text."""
    return int(text.replace("r", "-"))


def label_order(label: int) -> tuple[bool, int]:
    """Return the key that sorts the legs before the reference vectors."""
    return label < 0, abs(label)


def _variable(kind: str, i: int, j: int) -> Variable:
    return Variable(f"{kind}_{spelt(i)}_{spelt(j)}", Role.BRACKET, kind, (i, j))


def bracket(kind: str, i: int, j: int) -> Expression:
    """Return <ij> or [ij], for labels in either order."""
    if i == j:
        return ZERO
    is_sorted = label_order(i) < label_order(j)
    return symbol(_variable(kind, i, j)) if is_sorted else -symbol(_variable(kind, j, i))


def all_brackets(points: int, massive_legs: Iterable[int]) -> Iterator[Variable]:
    """Yield every angle and square bracket of the legs and of the massive legs' references."""
    labels = [*range(1, points + 1), *(-k for k in sorted(massive_legs))]
    return (_variable(kind, *pair) for kind in (ANGLE, SQUARE) for pair in combinations(labels, 2))


def looks_like_bracket(name: str) -> bool:
    """Return whether a name has the form of a bracket, whatever its labels are."""
    return bool(re.fullmatch(r"[ab](_r?[0-9]+){2}", name))


def leg_masses(alphabet: Alphabet, line_masses: Sequence[Expression]) -> dict[int, Expression]:
    """Return the mass of each massive leg, given that of each line."""
    masses = {k: (ZERO, *line_masses)[alphabet.line(k)] for k in alphabet.letters}
    return {k: mass for k, mass in masses.items() if mass.terms}


def spinors_of(kinematics: Kinematics, label: int) -> NullVector:
    """Return the spinors with that label: of a leg's flat vector, or of its reference."""
    leg = kinematics.legs[abs(label)]
    return leg.flat if label > 0 else leg.reference


def bracket_value(name: Variable, left: NullVector, right: NullVector) -> Element:
    """Return the angle or square bracket of two null vectors, whichever the name is."""
    if name.head == ANGLE:
        return angle_bracket(left.angle, right.angle)
    return square_bracket(left.square, right.square)


def value_at(kinematics: Kinematics, name: Variable) -> Element:
    """Return the value of a bracket, an invariant or a mass at the point."""
    if name.role is Role.BRACKET:
        return bracket_value(name, *(spinors_of(kinematics, x) for x in name.letters))
    if name.role is Role.MASS:
        return kinematics.legs[name.letters[0]].mass
    return kinematics.invariants.value(name)


def conserving_slopes(
    legs: Sequence[NullVector], field: Field, generator: Random
) -> list[NullVector]:
    """Return the slopes of a random line through massless spinors, which conserves momentum.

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
