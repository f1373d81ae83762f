"""The colour-ordered Berends-Giele recursion, over any field.

It knows the Feynman rules and no relation among amplitudes, not even cyclicity: each ordering is
amputated on its own last leg. Currents are kept, so orderings and helicities share them.

Gluon currents are divided by sqrt(2), and the amplitude by i. Fermion lines carry no sign for
their permutation.
"""

from collections.abc import Sequence
from functools import cache

from ..algebra.fields import Element
from ..kinematics.invariants import letters_of
from ..kinematics.momenta import Kinematics, Vector, scaled, total, twice_dot
from ..words.word import Letters
from . import vertices
from .wave_functions import bilinear, polarisation, quark_spinor

States = tuple[int, ...]
"""Labels, each signed by its helicity."""

_GLUON = 0


class Recursion:
    """The amplitudes of one point, for any ordering and helicities."""

    def __init__(self, kinematics: Kinematics) -> None:
        self.kinematics, self.field = kinematics, kinematics.field
        self._half = self.field.one / self.field(2)
        self._current = cache(self._propagated)
        self._flavour = cache(self._open_fermion)
        self._momentum = cache(self._total_momentum)

    def amplitude(self, word: Letters, helicities: Sequence[int]) -> Element:
        """Return A(word) / i, for helicities of 1 or -1 in label order."""
        states = tuple(letter * helicities[letter - 1] for letter in word)
        amputated, last = self._vertices(states[:-1]), self._current(states[-1:])
        if amputated is None:
            return self.field.zero
        assert last is not None
        if self.kinematics.alphabet.is_gluon(word[-1]):
            return twice_dot(amputated, last)
        if self.kinematics.alphabet.is_quark(word[-1]):
            return -bilinear(last, amputated)
        return -bilinear(amputated, last)

    def _open_fermion(self, mask: int) -> int | None:
        """Return the letter of the one unpaired fermion, `_GLUON` if there is none, or None if
        there are several."""
        alphabet = self.kinematics.alphabet
        unpaired = [
            letter
            for letter in letters_of(mask)
            if alphabet.line(letter) and not mask >> alphabet.partner(letter) & 1
        ]
        return None if len(unpaired) > 1 else sum(unpaired)

    def _total_momentum(self, mask: int) -> Vector:
        return total(self.kinematics.legs[letter].momentum for letter in letters_of(mask))

    def _propagated(self, states: States) -> Vector | None:
        """Return the off-shell current, or None if no diagram exists."""
        mask = _mask(states)
        flavour, legs = self._flavour(mask), self.kinematics.legs
        if len(states) == 1:
            wave_function = quark_spinor if flavour else polarisation
            return wave_function(legs[abs(states[0])], states[0])
        if flavour is None or (current := self._vertices(states)) is None:
            return None
        if flavour != _GLUON:
            current = vertices.fermion_numerator(current, self._momentum(mask), legs[flavour].mass)
        # P^2 - m^2 is the hatted invariant of the letters.
        divisor = self.kinematics.invariants.divisor(mask, "a current")
        return scaled(self.field.one / divisor, current)

    def _vertices(self, states: States) -> Vector | None:
        """Return the current without its last propagator, or None if no diagram exists."""
        whole, left_mask = _mask(states), 0
        terms = []
        for cut in range(1, len(states)):
            left_mask |= 1 << abs(states[cut - 1])
            left = self._current(states[:cut])
            if left is None:
                continue
            first, second = self._flavour(left_mask), self._flavour(whole ^ left_mask)
            if first == second == _GLUON:
                terms += self._four_gluons(left, states[cut:])
            if (right := self._current(states[cut:])) is None:
                continue
            if first == second == _GLUON:
                p, q = self._momentum(left_mask), self._momentum(whole ^ left_mask)
                terms.append(vertices.three_gluons(left, p, right, q, self._half))
            elif second == _GLUON:
                terms.append(vertices.fermion_then_gluon(left, right))
            elif first == _GLUON:
                terms.append(vertices.gluon_then_fermion(left, right))
            elif self.kinematics.alphabet.is_quark(first or 0):
                terms.append(vertices.quark_then_antiquark(left, right))
            else:
                terms.append(vertices.antiquark_then_quark(left, right))
        return total(terms) if terms else None

    def _four_gluons(self, a: Vector, rest: States) -> list[Vector]:
        terms = []
        for cut in range(1, len(rest)):
            if self._flavour(_mask(rest[:cut])) != _GLUON:
                continue
            b, c = self._current(rest[:cut]), self._current(rest[cut:])
            if b is not None and c is not None:
                terms.append(vertices.four_gluons(a, b, c, self._half))
        return terms


def _mask(states: States) -> int:
    return sum(1 << abs(state) for state in states)
