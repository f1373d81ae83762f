"""Sums of momenta between two spinors, such as <1|2+3|4], which is named ab_1_23_4."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ..expressions.definitions import Definition
from ..expressions.expression import ZERO, Expression, add, number, symbol
from ..expressions.variables import Role, Variable
from .brackets import ANGLE, LABEL, SQUARE, bracket, label_order, other_kind, read_label, spelt
from .invariants import Subset

Masses = Mapping[int, Expression]
"""The mass of each massive leg."""

HEADS = frozenset({"aa", "ab", "bb"})
# A name has one digit for each leg.
_MOST_POINTS_IN_A_NAME = 9
_NAME = re.compile(rf"(aa|ab|bb)_({LABEL})((?:_[1-9]+)+)_({LABEL})")


@dataclass(frozen=True)
class Sandwich:
    """A bracket with sums of momenta between its two spinors, which `first` and `last` label."""

    kind: str
    """Whether the first spinor is an angle or a square one. Each sum changes the kind."""
    first: int
    sums: tuple[Subset, ...]
    last: int

    @property
    def last_kind(self) -> str:
        """Return whether the last spinor is an angle or a square one."""
        return other_kind(self.kind) if len(self.sums) % 2 else self.kind

    @property
    def name(self) -> Variable:
        """Return its variable, such as ab_1_23_4."""
        head, sums = self.kind + self.last_kind, ("".join(map(str, x)) for x in self.sums)
        text = "_".join([head, spelt(self.first), *sums, spelt(self.last)])
        return Variable(text, Role.DEFINITION, head)

    def in_brackets(self, masses: Masses) -> Expression:
        """Return it as a sum of products of plain brackets."""
        if not self.sums:
            return bracket(self.kind, self.first, self.last)

        def through(label: int) -> Expression:
            rest = Sandwich(other_kind(self.kind), label, self.sums[1:], self.last)
            return bracket(self.kind, self.first, label) * rest.in_brackets(masses)

        return add(share * through(x) for k in self.sums[0] for x, share in null_parts(k, masses))


def null_parts(leg: int, masses: Masses) -> list[tuple[int, Expression]]:
    """Return the label and weight of each null vector in a leg's momentum.

    A massive momentum is |k>[k| + m^2 |r>[r| / (<k r>[r k]), with r its reference vector.
    """
    if leg not in masses:
        return [(leg, number(1))]
    share = masses[leg] ** 2 / (bracket(ANGLE, leg, -leg) * bracket(SQUARE, -leg, leg))
    return [(leg, number(1)), (-leg, share)]


def sandwich_named(name: str) -> Sandwich | None:
    """Return the sandwich with that name, or None if it names none."""
    if not (found := _NAME.fullmatch(name)):
        return None
    sums = tuple(tuple(map(int, x)) for x in found[3].split("_")[1:])
    sandwich = Sandwich(found[1][0], read_label(found[2]), sums, read_label(found[4]))
    return sandwich if sandwich.name == name else None


def is_bracket(name: Variable) -> bool:
    """Return whether the name is a spinor bracket, with or without sums inside."""
    return name.role is Role.BRACKET or name.head in HEADS


def sandwiches_among(definitions: Iterable[Definition]) -> dict[Variable, Expression]:
    """Return the definitions of the sandwiches that need no other definition."""
    named = ((name, x) for name, x in definitions if sandwich_named(name))
    return {name: x for name, x in named if all(y.role is not Role.DEFINITION for y in x.names())}


class Sandwiches:
    """A writer that gives each sandwich in its shortest form, and keeps the definitions."""

    def __init__(self, points: int, masses: Masses) -> None:
        self._points, self.masses = points, masses
        self._defined: dict[Variable, Expression] = {}

    @property
    def definitions(self) -> list[Definition]:
        """Return those of all sandwiches written so far, with the fewest sums first."""
        return sorted(self._defined.items(), key=lambda x: (x[0].count("_"), x[0]))

    def __call__(self, kind: str, first: int, sums: tuple[Subset, ...], last: int) -> Expression:
        sign, short = 1, list[Subset]()
        for k, letters in enumerate(sums):
            ends = {first} if k == 0 else set()
            ends |= {last} if k == len(sums) - 1 else set()
            is_negated, side = self._shorter_side(letters, ends.difference(self.masses))
            sign, short = -sign if is_negated else sign, [*short, side]
        if not all(short):
            return ZERO
        for k, (leg, *others) in enumerate(short):
            if not others and leg not in self.masses:
                left = self(kind, first, tuple(short[:k]), leg)
                after = kind if k % 2 else other_kind(kind)
                return number(sign) * left * self(after, leg, tuple(short[k + 1 :]), last)
        return number(sign) * self._named(Sandwich(kind, first, tuple(short), last))

    def _shorter_side(self, letters: Subset, idle: set[int]) -> tuple[bool, Subset]:
        """Return the shorter of a sum of momenta and its complement, and whether that flips the
        sign. The `idle` legs are left out, since a massless momentum gives nothing next to its own
        spinor."""
        inside = tuple(sorted(set(letters) - idle))
        outside = tuple(sorted(set(range(1, self._points + 1)) - set(letters) - idle))
        return min((False, inside), (True, outside), key=lambda x: (len(x[1]), x[1]))

    def _named(self, given: Sandwich) -> Expression:
        if not given.sums or self._points > _MOST_POINTS_IN_A_NAME:
            return given.in_brackets(self.masses)
        backwards = Sandwich(given.last_kind, given.last, given.sums[::-1], given.first)
        chosen = min(given, backwards, key=lambda x: (x.kind, label_order(x.first), x.sums))
        if chosen.name not in self._defined:
            self._defined[chosen.name] = chosen.in_brackets(self.masses)
        is_negated = chosen != given and len(given.sums) % 2 == 0
        return number(-1 if is_negated else 1) * symbol(chosen.name)
