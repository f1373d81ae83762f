"""The on-shell recursion for massless amplitudes, over any field. Amplitudes are divided by i.

A shifted spinor is a sum of earlier ones. So each of its brackets is a short sum of earlier
brackets, which a field of products can factorise before the next step.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

from ...algebra.fields import Element, Field
from ...kinematics.brackets import ANGLE, SQUARE
from .shifts import Pole, Shift, States, best_shift, count, is_one_term, poles_of_shift


@dataclass(frozen=True, eq=False)
class ShiftedSpinor:
    """The spinor of an external leg, or a weighted sum of earlier spinors."""

    kind: str
    label: int = 0
    """The label of an external leg, whose spinor has no parts."""
    parts: tuple[tuple[Element, ShiftedSpinor], ...] = ()
    depth: int = 0


class Momentum(NamedTuple):
    """A null momentum, held as its two spinors."""

    angle: ShiftedSpinor
    square: ShiftedSpinor


Momenta = Sequence[Momentum]


def external(label: int) -> Momentum:
    """Return the momentum of an external leg, before any shift."""
    return Momentum(ShiftedSpinor(ANGLE, label), ShiftedSpinor(SQUARE, label))


def _combined(*parts: tuple[Element, ShiftedSpinor]) -> ShiftedSpinor:
    return ShiftedSpinor(parts[0][1].kind, 0, parts, 1 + max(x.depth for _, x in parts))


class OnShellRecursion:
    """The recursion, with the brackets of the external legs in a given field."""

    def __init__(self, field: Field, bracket: Callable[[str, int, int], Element]) -> None:
        """`bracket` takes the kind and two labels."""
        self._field, self._external = field, bracket
        self._bracket = cache(self._expanded_bracket)

    def terms(self, states: States, legs: Momenta) -> list[Element]:
        """Return the terms of A / i for states that `is_allowed`, by the shift that gives the
        fewest."""
        if is_one_term(states):
            return [self._one_term(states, legs)]
        return self.shifted(states, legs, best_shift(states))

    def shifted(self, states: States, legs: Momenta, shift: Shift) -> list[Element]:
        """Return the terms of A / i by the given shift."""
        terms = []
        for pole in poles_of_shift(states, shift):
            weight, momenta = self._on_the_pole(legs, shift, pole)
            sides = map(self.terms, pole.sides(states), momenta)
            terms += [weight * left * right for left, right in product(*sides)]
        return terms

    def _on_the_pole(
        self, legs: Momenta, shift: Shift, pole: Pole
    ) -> tuple[Element, tuple[Momenta, Momenta]]:
        """Return the propagator, and the momenta of both sides."""
        field, bracket, (i, j) = self._field, self._bracket, (legs[k] for k in shift)
        # The momentum P of the left side is minus that of the right, which may have fewer legs.
        places = min(pole.left, pole.right, key=len)
        side, sign = [legs[k] for k in places], field(1 if places == pole.left else -1)
        square = field.sum(
            bracket(a.angle, b.angle) * bracket(b.square, a.square)
            for a, b in combinations(side, 2)
        )
        towards_j = [(sign * bracket(k.square, j.square), k.angle) for k in side if k is not j]
        towards_i = [(sign * bracket(i.angle, k.angle), k.square) for k in side if k is not i]
        sandwich = field.sum(weight * bracket(i.angle, k) for weight, k in towards_j)
        z = -square / sandwich
        moved = dict(enumerate(legs))
        moved[shift[0]] = Momentum(i.angle, _combined((field.one, i.square), (z, j.square)))
        moved[shift[1]] = Momentum(_combined((field.one, j.angle), (-z, i.angle)), j.square)
        # On the pole, P + z |i>[j| = P|j] <i|P / <i|P|j].
        angle = _combined(*towards_j)
        entering = _combined(*((weight / sandwich, k) for weight, k in towards_i))
        left = [*(moved[k] for k in pole.left), Momentum(angle, _combined((-field.one, entering)))]
        right = [*(moved[k] for k in pole.right), Momentum(angle, entering)]
        flavour, helicity = pole.exchanged
        return field(-1 if flavour * helicity > 0 else 1) / square, (left, right)

    def _expanded_bracket(self, left: ShiftedSpinor, right: ShiftedSpinor) -> Element:
        if left is right:
            return self._field.zero
        if right.depth > left.depth:
            return -self._bracket(right, left)
        if not left.parts:
            return self._external(left.kind, left.label, right.label)
        return self._field.sum(weight * self._bracket(x, right) for weight, x in left.parts)

    def _one_term(self, states: States, legs: Momenta) -> Element:
        """Return A / i for two negative helicities. For two positive ones, [ji] takes the place of
        <ij>."""
        n, rare = len(states), -1 if count(states, -1) == 2 else 1

        def bracket(a: int, b: int) -> Element:
            if rare < 0:
                return self._bracket(legs[a].angle, legs[b].angle)
            return self._bracket(legs[b].square, legs[a].square)

        # A quark comes before a gluon here.
        a, b = sorted(
            (k for k in range(n) if states[k].helicity == rare), key=lambda k: not states[k].flavour
        )
        ends = [k for k in range(n) if states[k].flavour]
        if not ends:
            rest = bracket(a, b) ** 2
        elif len(ends) == 2:
            rest = bracket(a, b) * bracket(sum(ends) - a, b)
        else:
            # Each bracket joins the two lines where they are next to each other.
            is_first_line_whole = states[ends[0]] == states[ends[1]].opposite
            p, q, r, s = ends[1:] + ends[:1] if is_first_line_whole else ends
            rest = -bracket(p, q) * bracket(r, s)
        signs = (self._field(rare * x.helicity) for x in states if x.flavour > 0)
        cycle = self._field.product(bracket(k, (k + 1) % n) for k in range(n))
        return self._field.product([*signs, bracket(a, b) ** 2, rest]) / cycle
