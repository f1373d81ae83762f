"""Four-momenta in light-cone components, and random points that are exactly on shell.

A vector is (E + pz, px - i py, px + i py, E - pz): the rows of the matrix p_{alpha alpha-dot},
whose determinant is p^2. No formula in these components needs i or a square root.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from random import Random

from ..algebra.fields import Element, Field
from ..errors import ChyError, PoleError
from ..words.alphabet import Alphabet
from .invariants import MOST_DRAWS, Invariants, independent_pairs

Vector = tuple[Element, Element, Element, Element]
Spinor = tuple[Element, Element]

PLUS, MINUS = 0, 3
"""The places of E + pz and E - pz in a vector."""
PIVOTS = (PLUS, MINUS, 1, 2)
"""By convention, the pivot of a null vector is the first of these entries that is not zero."""


def twice_dot(a: Vector, b: Vector) -> Element:
    """Return 2 a.b in the metric (+, -, -, -)."""
    return a[0] * b[3] + a[3] * b[0] - a[1] * b[2] - a[2] * b[1]


def plus(a: Vector, b: Vector) -> Vector:
    """Return a + b."""
    return a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]


def scaled(factor: Element, a: Vector) -> Vector:
    """Return the vector times a number."""
    return factor * a[0], factor * a[1], factor * a[2], factor * a[3]


def total(vectors: Iterable[Vector]) -> Vector:
    """Return the sum of one or more vectors."""
    result, *others = vectors
    for vector in others:
        result = plus(result, vector)
    return result


def outer(angle: Spinor, square: Spinor) -> Vector:
    """Return the null vector |angle>[square|."""
    return angle[0] * square[0], angle[0] * square[1], angle[1] * square[0], angle[1] * square[1]


def angle_bracket(a: Spinor, b: Spinor) -> Element:
    """Return <ab> for two angle spinors."""
    return a[0] * b[1] - a[1] * b[0]


def square_bracket(a: Spinor, b: Spinor) -> Element:
    """Return [ab] for two square spinors, signed so that <ij>[ji] = 2 p_i.p_j."""
    return a[1] * b[0] - a[0] * b[1]


@dataclass(frozen=True)
class NullVector:
    """A null vector, held as its two spinors."""

    angle: Spinor
    square: Spinor

    @property
    def vector(self) -> Vector:
        """Return its light-cone components."""
        return outer(self.angle, self.square)

    @property
    def components(self) -> tuple[Element, ...]:
        """Return the two components of the angle spinor, and the two of the square one."""
        return self.angle + self.square

    def converted(self, convert: Callable[[Element], Element]) -> NullVector:
        """Return it with that function applied to each component."""
        a, b, c, d = map(convert, self.components)
        return NullVector((a, b), (c, d))


def factorised(p: Vector, pivot: int, angle_part: Element, square_part: Element) -> NullVector:
    """Return the spinors of a null vector, with p = |angle>[square|.

    They are the column and the row of its matrix through the entry at the place `pivot`. That entry
    is the product of the two given parts, one for each spinor; by convention both are its root. The
    entry opposite the pivot is not read, so for a massive p these are the spinors of a flat vector.
    """
    row, column = divmod(pivot, 2)
    angle = angle_part, p[2 * (1 - row) + column] / square_part
    square = square_part, p[2 * row + (1 - column)] / angle_part
    return NullVector(angle[::-1] if row else angle, square[::-1] if column else square)


@dataclass(frozen=True)
class Leg:
    """An outgoing particle with momentum flat + m^2 reference / (2 flat.reference).

    The reference is the spin axis of a massive quark and the gauge choice of a gluon.
    """

    mass: Element
    flat: NullVector
    reference: NullVector

    @cached_property
    def momentum(self) -> Vector:
        """Return the light-cone components of its momentum."""
        flat, reference = self.flat.vector, self.reference.vector
        if not self.mass:
            return flat
        return plus(flat, scaled(self.mass * self.mass / twice_dot(flat, reference), reference))

    def converted(self, convert: Callable[[Element], Element]) -> Leg:
        """Return it with that function applied to its mass and to each component."""
        flat, reference = self.flat.converted(convert), self.reference.converted(convert)
        return Leg(convert(self.mass), flat, reference)


@dataclass(frozen=True)
class Kinematics:
    """A four-dimensional point: the leg of each label, with components in one field."""

    alphabet: Alphabet
    field: Field
    legs: dict[int, Leg]

    @property
    def masses(self) -> tuple[Element, ...]:
        """Return the mass of each fermion line."""
        return tuple(self.legs[line].mass for line in range(1, self.alphabet.pairs + 1))

    def over(self, field: Field, convert: Callable[[Element], Element]) -> Kinematics:
        """Return the same point in another field."""
        legs = {label: leg.converted(convert) for label, leg in self.legs.items()}
        return Kinematics(self.alphabet, field, legs)

    @cached_property
    def invariants(self) -> Invariants:
        """Return the hatted invariants of the momenta."""
        n = self.alphabet.points

        def invariant(i: int, j: int) -> Element:
            a, b = self.legs[i], self.legs[j]
            delta = a.mass * b.mass if j == self.alphabet.partner(i) else self.field.zero
            return twice_dot(a.momentum, b.momentum) + delta + delta

        return Invariants(n, self.field, (invariant(i, j) for i, j in independent_pairs(n)))


def random_kinematics(
    alphabet: Alphabet,
    field: Field,
    generator: Random,
    massive: bool | Container[int] = False,
    masses: Sequence[Element] = (),
) -> Kinematics:
    """Return a random point that is on shell, conserves momentum and lies on no pole.

    The lines have the given `masses`. Without those, the lines that `massive` lists have random
    ones, or all lines if it is True.

    Over the rationals the light-cone components are rational, which makes py imaginary.
    """
    lines = range(1, alphabet.pairs + 1)
    heavy = lines if massive is True else massive or ()
    for _ in range(MOST_DRAWS):
        chosen = masses or [field.random(generator) if a in heavy else field.zero for a in lines]
        try:
            point = _draw(alphabet, field, generator, chosen)
            point.invariants.require_nonzero()
        except (ZeroDivisionError, PoleError):
            continue
        return point
    raise ChyError("the field is too small to hold a point off every pole; use a larger prime")


def _draw(
    alphabet: Alphabet, field: Field, generator: Random, masses: Sequence[Element]
) -> Kinematics:
    """Return a point that is on shell and conserves momentum. An unlucky one raises
    `ZeroDivisionError`."""
    n = alphabet.points

    def spinor() -> Spinor:
        return field.random(generator), field.random(generator)

    mass = {k: [field.zero, *masses][alphabet.line(k)] for k in alphabet.letters}

    def on_shell(letter: int) -> Vector:
        a, b, c = (field.random(generator) for _ in range(3))
        return a, b, c, (mass[letter] * mass[letter] + b * c) / a

    momenta = [on_shell(letter) for letter in range(1, n - 1)]
    rest = scaled(-field.one, total(momenta))
    # With the first row of p_{n-1} chosen, both mass shells are linear in its second row.
    a, b = spinor()
    own = mass[n - 1] * mass[n - 1]
    overlap = (
        rest[0] * rest[3] - rest[1] * rest[2] + own - mass[n] * mass[n] - a * rest[3] + b * rest[2]
    )
    c = (a * overlap - own * rest[0]) / (b * rest[0] - a * rest[1])
    momenta.append((a, b, c, (own + b * c) / a))
    momenta.append(scaled(-field.one, total(momenta)))
    legs = {
        letter: _leg(field, momentum, mass[letter], NullVector(spinor(), spinor()))
        for letter, momentum in zip(alphabet.letters, momenta, strict=True)
    }
    return Kinematics(alphabet, field, legs)


def _leg(field: Field, momentum: Vector, mass: Element, reference: NullVector) -> Leg:
    q = reference.vector
    flat = plus(momentum, scaled(-mass * mass / twice_dot(momentum, q), q))
    return Leg(mass, factorised(flat, PLUS, field.one, flat[PLUS]), reference)
