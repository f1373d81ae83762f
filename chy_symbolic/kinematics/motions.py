"""Spinors moved on shell, in closed form.

Each moved spinor is a combination of the unmoved ones. So each moved bracket, sandwich and
invariant is a formula in the unmoved ones, and no component is ever needed.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations

from ..expressions.expression import ZERO, Expression, add, number, symbol
from ..expressions.variables import Role, Variable
from .brackets import ANGLE, SQUARE, bracket, other_kind
from .invariants import Subset
from .sandwiches import Masses, Sandwich, Sandwiches, null_parts, sandwich_named

Combination = Mapping[int, Expression]
"""A spinor, as the weight of each unmoved one of its kind."""
Momentum = Mapping[tuple[int, int], Expression]
"""A vector, as the weight of each |u>[v| of unmoved spinors."""

_ONE = number(1)


def unmoved(label: int) -> Combination:
    """Return the spinor with that label as it is at the start."""
    return {label: _ONE}


def combined(*parts: tuple[Expression, Combination]) -> Combination:
    """Return the sum of the spinors, each times its weight."""
    found: dict[int, Expression] = defaultdict(lambda: ZERO)
    for weight, spinor in parts:
        for label, x in spinor.items():
            found[label] += weight * x
    return {label: x for label, x in found.items() if x.terms}


def bracket_between(kind: str, left: Combination, right: Combination) -> Expression:
    """Return the bracket of two spinors of that kind."""
    return add(x * y * bracket(kind, i, j) for i, x in left.items() for j, y in right.items())


class Motion:
    """A motion holds where the spinors have gone. Whoever moves a leg has others `absorb` that."""

    def __init__(self, points: int, masses: Masses) -> None:
        self.points, self.sandwiches = points, Sandwiches(points, masses)
        self._spinors: dict[tuple[str, int], Combination] = {}

    def spinor(self, kind: str, label: int) -> Combination:
        """Return where that spinor is now."""
        return self._spinors.get((kind, label), unmoved(label))

    def move(self, kind: str, leg: int, spinor: Combination) -> None:
        """Put one spinor of a massless leg there."""
        self._spinors[kind, leg] = spinor

    def push(self, kind: str, leg: int, along: int, amount: Expression) -> None:
        """Move the leg's spinors of that kind along an unmoved one, so that it keeps its mass.

        Its momentum changes by `amount` times the product of that spinor and `partner`.
        """
        for label, _ in null_parts(leg, self.sandwiches.masses):
            old, size = self.spinor(kind, label), amount
            if leg in self.sandwiches.masses:
                size = amount * bracket_between(kind, old, unmoved(along))
            self._spinors[kind, label] = combined((_ONE, old), (size, unmoved(along)))

    def partner(self, kind: str, leg: int, along: int) -> Combination:
        """Return the spinor of the other kind in the momentum that `push` adds."""
        other, masses = other_kind(kind), self.sandwiches.masses
        if leg not in masses:
            return self.spinor(other, leg)
        parts = []
        for label, share in null_parts(leg, masses):
            overlap = bracket_between(kind, self.spinor(kind, label), unmoved(along))
            parts.append((share * overlap, self.spinor(other, label)))
        return combined(*parts)

    def absorb(self, kind: str, recoiling: tuple[int, int], moved: Iterable[int]) -> None:
        """Push two legs' spinors of that kind, to make up for what the `moved` legs have gained."""
        gains: dict[int, dict[int, Expression]] = defaultdict(dict)
        for (u, v), weight in self._gain(moved).items():
            along, label = (u, v) if kind == ANGLE else (v, u)
            gains[along][label] = weight
        other, (a, b) = other_kind(kind), recoiling
        for along, gain in gains.items():
            first, second = self.partner(kind, a, along), self.partner(kind, b, along)
            divisor = bracket_between(other, first, second)
            self.push(kind, a, along, bracket_between(other, second, gain) / divisor)
            self.push(kind, b, along, bracket_between(other, gain, first) / divisor)

    def images(self, names: Iterable[Variable]) -> dict[Variable, Expression]:
        """Return what becomes of each of the names that the motion changes."""
        found = {name: self._image(name) for name in names}
        return {name: x for name, x in found.items() if x != symbol(name)}

    def _image(self, name: Variable) -> Expression:
        if name.role is Role.BRACKET:
            left, right = (self.spinor(name.head, label) for label in name.letters)
            return bracket_between(name.head, left, right)
        if name.is_invariant:
            return symbol(name) + self._gain_of_square(name.letters)
        if name.role is Role.DEFINITION and (sandwich := sandwich_named(name)):
            starts = self.spinor(sandwich.kind, sandwich.first).items()
            return add(x * self._chain(sandwich, sandwich.kind, k, (), 0) for k, x in starts)
        return symbol(name)

    def _gain(self, legs: Iterable[int]) -> Momentum:
        """Return by how much the total momentum of the legs has changed."""
        found: dict[tuple[int, int], Expression] = defaultdict(lambda: ZERO)
        for leg in legs:
            for label, share in null_parts(leg, self.sandwiches.masses):
                for u, x in self.spinor(ANGLE, label).items():
                    for v, y in self.spinor(SQUARE, label).items():
                        found[u, v] += share * x * y
                found[label, label] -= share
        return {ends: x for ends, x in found.items() if x.terms}

    def _shortest_gain(self, legs: Subset) -> Momentum:
        """Do as `_gain`, by way of the other legs if that has fewer terms."""
        others = self._gain(k for k in range(1, self.points + 1) if k not in legs)
        return min(self._gain(legs), {ends: -x for ends, x in others.items()}, key=len)

    def _gain_of_square(self, legs: Subset) -> Expression:
        gain = self._shortest_gain(legs)
        terms = [x * self.sandwiches(ANGLE, u, (legs,), v) for (u, v), x in gain.items()]
        for ((a, b), x), ((c, d), y) in combinations(gain.items(), 2):
            terms.append(x * y * bracket(ANGLE, a, c) * bracket(SQUARE, d, b))
        return add(terms)

    def _chain(
        self, whole: Sandwich, kind: str, first: int, passed: Sequence[Subset], place: int
    ) -> Expression:
        """Return a part of a moved sandwich: an unmoved spinor, the unmoved sums `passed`, and then
        the moved rest from that place."""

        def closed(last: int) -> Expression:
            return self.sandwiches(kind, first, tuple(passed), last)

        if place == len(whole.sums):
            return add(x * closed(k) for k, x in self.spinor(whole.last_kind, whole.last).items())
        legs, here = whole.sums[place], other_kind(kind) if len(passed) % 2 else kind
        terms = [self._chain(whole, kind, first, [*passed, legs], place + 1)]
        for (u, v), weight in self._shortest_gain(legs).items():
            near, far = (u, v) if here == ANGLE else (v, u)
            rest = self._chain(whole, other_kind(here), far, (), place + 1)
            terms.append(weight * closed(near) * rest)
        return add(terms)
