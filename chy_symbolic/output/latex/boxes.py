"""A formula as boxes that are each narrow enough for a line, which may break between them.

Whatever fits stays whole, so a line breaks at the outermost level that it can. A numerator that is
too long for a fraction follows it, in brackets.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import inf

from flint import fmpq, fmpz

from ...expressions.expression import Expression, Powers, number
from ...expressions.variables import Variable
from .names import Names
from .widths import FRACTION_MARGIN, OPERATOR, THIN_SPACE, width_of

TIMES = r"\times"
_DIGITS_PER_BOX = 10
_OPENINGS = ("(", "[", r"\big", r"\langle")
_BRACKETS = (("(", ")", 3.9), (r"\bigl[", r"\bigr]", 4.2), (r"\biggl[", r"\biggr]", 5.3))
# Beside spinors, a square bracket has a meaning of its own.
_ROUND_BRACKETS = (("(", ")", 3.9), (r"\bigl(", r"\bigr)", 4.6), (r"\biggl(", r"\biggr)", 7.4))


@dataclass(frozen=True)
class Box:
    text: str
    width: float
    operator: str = ""
    """What joins it to the box before: +, -, or `TIMES`, which shows only at a break."""
    height: int = 0
    """0 if it is flat, 1 with brackets and 2 with a fraction."""


def _plain(text: str) -> Box:
    return Box(text, width_of(text))


def joined(boxes: Sequence[Box]) -> Box:
    """On one line, with the operator of the first."""
    parts, width = [boxes[0].text], boxes[0].width
    for box in boxes[1:]:
        gap, space = between(parts[-1], box)
        parts += [gap, box.text]
        width += space + box.width
    return Box("".join(parts), width, boxes[0].operator, max(x.height for x in boxes))


def between(before: str, box: Box) -> tuple[str, float]:
    if box.operator != TIMES:
        return (f" {box.operator} ", OPERATOR) if box.operator else ("", 0.0)
    if before[-1].isdigit() and box.text.startswith(r"\frac"):  # Or it reads as a mixed number.
        return f" {TIMES} ", OPERATOR
    has_bracket = before.endswith((")", "]", r"\rangle")) or box.text.startswith(_OPENINGS)
    if before.endswith(r"\rangle") and box.text[0].isalpha():
        return " ", 0.0
    return "" if has_bracket else r"\,", THIN_SPACE


class Typesetter:
    def __init__(self, name: Names, room: float) -> None:
        """`room` is what a line leaves to a box."""
        self._name, self._room = cache(name), room
        self._shapes = _ROUND_BRACKETS if name.has_brackets else _BRACKETS
        self._bracket = cache(self._in_brackets)

    def sum(self, expression: Expression, room: float | None = None) -> list[Box]:
        room, boxes = room or self._room, list[Box]()
        for coefficient, powers in expression.terms:
            sign = width_of("-") if coefficient < 0 and not boxes else 0
            first, *rest = self._term(abs(coefficient), powers, room - sign)
            if boxes:
                first = replace(first, operator="-" if coefficient < 0 else "+")
            elif coefficient < 0:
                first = replace(first, text=f"-{first.text}", width=first.width + sign)
            boxes += [first, *rest]
        whole = joined(boxes or [_plain("0")])
        return [whole] if whole.width <= room or not boxes else boxes

    def _term(self, coefficient: fmpq, powers: Powers, room: float) -> list[Box]:
        above = tuple((x, k) for x, k in powers if k > 0)
        below = tuple((x, -k) for x, k in powers if k < 0)
        top = self._factors(coefficient.p, above, room)
        if not below and coefficient.q == 1:
            return _product(top, room)
        bottom = self._factors(coefficient.q, below, room - FRACTION_MARGIN)
        divisor = self._alone(coefficient.q, below, bottom)
        whole = _fraction(self._alone(coefficient.p, above, top), divisor)
        if whole.width <= room:
            return [whole]
        if divisor.width + FRACTION_MARGIN <= room:
            # The short factors go on top, as far as they fit.
            count = 0
            while (
                count < len(top)
                and len(top[count]) == 1
                and _width(top[: count + 1]) + FRACTION_MARGIN <= room
            ):
                count += 1
            return _product([[_fraction(_on_a_line(top[:count]), divisor)], *top[count:]], room)
        return _product([*top, *self._reciprocals(coefficient.q, below, room)], room)

    def _reciprocals(self, integer: fmpz, powers: Powers, room: float) -> list[list[Box]]:
        """As few fractions as hold the divisors, and a negative power for one that is too long."""
        limit, groups, long = room - FRACTION_MARGIN, list[Powers](), []

        def divisor(group: Powers) -> Box:
            return self._alone(fmpz(1), group, self._factors(fmpz(1), group, inf))

        for power in [(number(integer), 1)] * (integer != 1) + list(powers):
            if divisor((power,)).width > limit:
                long.append(self._power(power[0], -power[1], room))
            elif groups and divisor((*groups[-1], power)).width <= limit:
                groups[-1] += (power,)
            else:
                groups.append((power,))
        return [[_fraction(_plain("1"), divisor(x))] for x in groups] + long

    def _factors(self, integer: fmpz, powers: Powers, room: float) -> list[list[Box]]:
        numbers = [_integer(integer, room)] if integer != 1 else []
        return numbers + [self._power(base, exponent, room) for base, exponent in powers]

    def _alone(self, integer: fmpz, powers: Powers, factors: list[list[Box]]) -> Box:
        """Above or below the bar, where a single sum needs no brackets."""
        if integer == 1 and len(powers) == 1 == powers[0][1] and not isinstance(powers[0][0], str):
            return self._bracket(powers[0][0], inf)[1]
        return _on_a_line(factors)

    def _power(self, base: Variable | Expression, exponent: int, room: float) -> list[Box]:
        power = "" if exponent == 1 else f"^{{{exponent}}}"
        if isinstance(base, str):
            return [_plain(self._name(base) + power)]
        if exponent == 1 and not base.names():
            return _integer(base.as_term()[0].p, room)
        *boxes, last = self._bracket(base, room - width_of(power))[0]
        return [*boxes, replace(last, text=last.text + power, width=last.width + width_of(power))]

    def _in_brackets(self, inner: Expression, room: float) -> tuple[list[Box], Box]:
        """With the brackets, and on one line without."""
        boxes = self.sum(inner, max(room - 2 * self._shapes[-1][2], 1))
        bare = joined(boxes)
        left, right, width = self._shapes[max(bare.height, len(boxes) > 1)]
        height = max(bare.height, 1)
        boxes[0] = replace(
            boxes[0], text=left + boxes[0].text, width=boxes[0].width + width, height=height
        )
        boxes[-1] = replace(boxes[-1], text=boxes[-1].text + right, width=boxes[-1].width + width)
        return boxes, bare


def _integer(value: fmpz, room: float) -> list[Box]:
    digits = str(value)
    size = len(digits) if width_of("0") * len(digits) <= room else _DIGITS_PER_BOX
    return [_plain(digits[k : k + size]) for k in range(0, len(digits), size)]


def _in_a_row(factors: Sequence[list[Box]]) -> list[Box]:
    boxes = [x for first, *rest in factors for x in (replace(first, operator=TIMES), *rest)]
    return [replace(boxes[0], operator=""), *boxes[1:]] if boxes else [_plain("1")]


def _on_a_line(factors: Sequence[list[Box]]) -> Box:
    return joined(_in_a_row(factors))


def _width(factors: Sequence[list[Box]]) -> float:
    return _on_a_line(factors).width


def _product(factors: Sequence[list[Box]], room: float) -> list[Box]:
    whole = _on_a_line(factors)
    return [whole] if whole.width <= room else _in_a_row(factors)


def _fraction(above: Box, below: Box) -> Box:
    width = max(above.width, below.width) + FRACTION_MARGIN
    return Box(rf"\frac{{{above.text}}}{{{below.text}}}", width, height=2)
