"""A formula as boxes that are each narrow enough for a line, which may break between them.

Whatever fits stays whole, so a line breaks at the outermost level that it can. A numerator that is
too long for a fraction follows it, in brackets.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf

from flint import fmpz

from ...expressions.expression import Expression, Powers, number
from ...expressions.variables import Variable
from .breaking import LineBreaker, Side, in_runs
from .names import Names
from .widths import FRACTION_MARGIN, OPERATOR, THIN_SPACE, width_of

TIMES = r"\times"
_DIGITS_PER_BOX = 10
_OPENINGS = ("(", "[", r"\big", r"\langle")
# The left and right bracket and the width of each, by the height of what they enclose.
_BRACKETS = (("(", ")", 3.9), (r"\bigl[", r"\bigr]", 4.2), (r"\biggl[", r"\biggr]", 5.3))
# Beside spinors, a square bracket has a meaning of its own.
_ROUND_BRACKETS = (("(", ")", 3.9), (r"\bigl(", r"\bigr)", 4.6), (r"\biggl(", r"\biggr)", 7.4))


@dataclass(frozen=True)
class Box:
    """Mathematics that stays on one line, with its width in points."""

    text: str
    width: float
    operator: str = ""
    """What joins it to the box before: +, -, or `TIMES`, which shows only at a break."""
    height: int = 0
    """0 if it is flat, 1 with brackets and 2 with a fraction."""


def _plain(text: str) -> Box:
    return Box(text, width_of(text))


def joined(boxes: Sequence[Box]) -> Box:
    """Return the boxes as one, with the operator of the first."""
    parts, width = [boxes[0].text], boxes[0].width
    for box in boxes[1:]:
        gap, space = between(parts[-1], box)
        parts += [gap, box.text]
        width += space + box.width
    return Box("".join(parts), width, boxes[0].operator, max(x.height for x in boxes))


def between(before: str, box: Box) -> tuple[str, float]:
    """Return what stands between some text and the next box of its line, and how wide that is."""
    if box.operator != TIMES:
        return (f" {box.operator} ", OPERATOR) if box.operator else ("", 0.0)
    if before[-1].isdigit() and box.text.startswith(r"\frac"):  # Or it reads as a mixed number.
        return f" {TIMES} ", OPERATOR
    has_bracket = before.endswith((")", "]", r"\rangle")) or box.text.startswith(_OPENINGS)
    if before.endswith(r"\rangle") and box.text[0].isalpha():
        return " ", 0.0
    return "" if has_bracket else r"\,", THIN_SPACE


class BoxStyle(LineBreaker[list[Box]]):
    """Typesets formulas as boxes, none of which is wider than `room` if that can be helped."""

    def __init__(self, name: Names, room: float) -> None:
        self._name, self._room = cache(name), room
        self._shapes = _ROUND_BRACKETS if name.has_brackets else _BRACKETS
        self._bracket = cache(self._in_brackets)

    def sum(self, expression: Expression, room: float | None = None) -> list[Box]:
        """Return the boxes of the expression: just one, if it fits."""
        room, boxes = room or self._room, list[Box]()
        for coefficient, powers in expression.terms:
            sign = width_of("-") if coefficient < 0 and not boxes else 0
            first, *rest = self.term(abs(coefficient), powers, room - sign)
            if boxes:
                first = replace(first, operator="-" if coefficient < 0 else "+")
            elif coefficient < 0:
                first = replace(first, text=f"-{first.text}", width=first.width + sign)
            boxes += [first, *rest]
        whole = joined(boxes or [_plain("0")])
        return [whole] if whole.width <= room or not boxes else boxes

    def integer(self, value: fmpz, room: float) -> list[Box]:
        """Return one box, or several if the digits do not fit a line."""
        digits = str(value)
        if width_of("0") * len(digits) <= room:
            return [_plain(digits)]
        return list(map(_plain, in_runs(digits, _DIGITS_PER_BOX)))

    def power(self, base: Variable | Expression, exponent: int, room: float) -> list[Box]:
        """Return the boxes of a power, of which only a bracket has several."""
        power = "" if exponent == 1 else f"^{{{exponent}}}"
        if isinstance(base, str):
            return [_plain(self._name(base) + power)]
        if exponent == 1 and not base.names():
            return self.integer(base.as_term()[0].p, room)
        *boxes, last = self._bracket(base, room - width_of(power))[0]
        return [*boxes, replace(last, text=last.text + power, width=last.width + width_of(power))]

    def product(self, factors: list[list[Box]], room: float) -> list[Box]:
        """Return one box if the factors fit a line, and else theirs, joined by `TIMES`."""
        whole = _on_a_line(factors)
        return [whole] if whole.width <= room else _in_a_row(factors)

    def under_the_bar(self, below: Side[list[Box]], room: float) -> list[Box] | None:
        """Return the denominator as one box, or None if that is wider than a line."""
        denominator = self._next_to_a_bar(below)
        return [denominator] if denominator.width + FRACTION_MARGIN <= room else None

    def fit_over_the_bar(self, above: Side[list[Box]], count: int, room: float) -> bool:
        """Say whether the first `count` factors are unbroken, and fit a line together."""
        is_whole = len(above.factors[count - 1]) == 1
        return is_whole and _on_a_line(above.factors[:count]).width + FRACTION_MARGIN <= room

    def fraction(
        self, above: Side[list[Box]], count: int, denominator: list[Box], room: float
    ) -> tuple[list[Box], list[list[Box]]]:
        """Return the fraction, with the whole numerator if that fits, and the other factors."""
        # A single sum may fit once it loses its brackets.
        whole = _fraction(self._next_to_a_bar(above), denominator[0])
        if whole.width <= room:
            return [whole], []
        return [_fraction(_on_a_line(above.factors[:count]), denominator[0])], above.factors[count:]

    def long_quotient(
        self, above: Side[list[Box]], below: Side[list[Box]], room: float
    ) -> list[Box]:
        """Return the numerator times as few fractions as hold the divisors.

        A divisor that is too long even for a fraction of its own gets a negative power.
        """
        limit, groups, too_long = room - FRACTION_MARGIN, list[Powers](), []

        def denominator(group: Powers) -> Box:
            return self._next_to_a_bar(self.side(fmpz(1), group, inf))

        divisors = below.powers
        if below.integer != 1:
            divisors = ((number(below.integer), 1), *divisors)
        for divisor in divisors:
            if denominator((divisor,)).width > limit:
                too_long.append(self.power(divisor[0], -divisor[1], room))
            elif groups and denominator((*groups[-1], divisor)).width <= limit:
                groups[-1] += (divisor,)
            else:
                groups.append((divisor,))
        fractions = [[_fraction(_plain("1"), denominator(group))] for group in groups]
        return self.product([*above.factors, *fractions, *too_long], room)

    def _next_to_a_bar(self, side: Side[list[Box]]) -> Box:
        if total := side.only_sum:
            return self._bracket(total, inf)[1]
        return _on_a_line(side.factors)

    def _in_brackets(self, inner: Expression, room: float) -> tuple[list[Box], Box]:
        """Return the boxes of the sum in brackets, and one box of it without them."""
        boxes = self.sum(inner, max(room - 2 * self._shapes[-1][2], 1))
        bare = joined(boxes)
        left, right, width = self._shapes[max(bare.height, len(boxes) > 1)]
        height = max(bare.height, 1)
        boxes[0] = replace(
            boxes[0], text=left + boxes[0].text, width=boxes[0].width + width, height=height
        )
        boxes[-1] = replace(boxes[-1], text=boxes[-1].text + right, width=boxes[-1].width + width)
        return boxes, bare


def _in_a_row(factors: Sequence[list[Box]]) -> list[Box]:
    boxes = [x for first, *rest in factors for x in (replace(first, operator=TIMES), *rest)]
    return [replace(boxes[0], operator=""), *boxes[1:]] if boxes else [_plain("1")]


def _on_a_line(factors: Sequence[list[Box]]) -> Box:
    return joined(_in_a_row(factors))


def _fraction(above: Box, below: Box) -> Box:
    width = max(above.width, below.width) + FRACTION_MARGIN
    return Box(rf"\frac{{{above.text}}}{{{below.text}}}", width, height=2)
