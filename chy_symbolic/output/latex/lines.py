"""Statements as the lines of an `align`, broken to a width."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...expressions.expression import Expression
from .boxes import Box, BoxStyle, between, joined
from .names import Names
from .widths import OPERATOR, QUAD, RELATION, width_of

# In points, as are all widths here.
EQUATION_NUMBER = 24
INDENT = QUAD + OPERATOR
TALL = 16
"""More lines than this may not fit on what is left of a page, and twice as many on a whole one."""
# Statements start at the margin, and are not aligned at =, if a name takes over this share of the
# width, or if that brings the lines down to this share.
_WIDEST_LEFT_SIDE = 0.35
_FEWER_LINES = Fraction(4, 5)
# \pmod without its argument
_MODULO_WIDTH = 51

Lines = list[list[Box]]


class Statement(NamedTuple):
    """A typeset name with its value: an expression to be broken, or boxes that are ready."""

    side: str
    value: Expression | list[Box]


class Layout(NamedTuple):
    """The lines of each statement, and where they start."""

    rows: list[list[str]]
    names_width: float | None
    """The room of the names left of the sign &, or None if the statements start at the margin."""

    def beside(self, side: str, value: str) -> str:
        """Return one more line, for a statement that is not broken."""
        return _first_line(side, value, at_margin=self.names_width is None)


def aligned(
    statements: Sequence[Statement],
    names: Names,
    prime: int | None,
    width: float,
    least_room: float,
) -> Layout:
    """Return the statements aligned at =, or at the margin if that is better or if they would
    leave less than `least_room` right of the names."""
    widest = max((width_of(side) for side, _ in statements), default=0.0)

    def layout(at_margin: bool) -> list[Lines]:
        room = width if at_margin else width - widest
        style, found = BoxStyle(names, room - INDENT), []
        for side, value in statements:
            boxes = value if isinstance(value, list) else boxes_of(style, value, prime)
            start = RELATION + (width_of(side) if at_margin else 0)
            found.append(filled(boxes, room - start, room))
        return found

    at_margin = widest > _WIDEST_LEFT_SIDE * width or width - widest < least_room
    found = layout(at_margin)
    if not at_margin and any(len(x) > 1 for x in found):
        other = layout(True)
        if sum(map(len, other)) < _FEWER_LINES * sum(map(len, found)):
            found, at_margin = other, True
    rows = []
    for (side, _), lines in zip(statements, found, strict=True):
        first, *rest = texts(lines, r"&\quad")
        rows.append([_first_line(side, first, at_margin), *rest])
    return Layout(rows, None if at_margin else widest)


def _first_line(side: str, value: str, at_margin: bool) -> str:
    return (f"&{side} = {value}" if at_margin else f"{side} &= {value}").rstrip()


def boxes_of(style: BoxStyle, value: Expression, prime: int | None) -> list[Box]:
    """Return the boxes of a value, and after them its modulus if it has one."""
    return [*style.sum(value), *([modulus_box(prime)] if prime else [])]


def modulus_box(prime: int) -> Box:
    """Return the words that end a statement modulo the prime."""
    return Box(rf" \pmod{{{prime}}}", _MODULO_WIDTH + width_of(str(prime)))


def filled(boxes: Sequence[Box], first_room: float, room: float) -> Lines:
    """Return the boxes in lines. The first stays empty if the first box has no room on it."""
    lines: Lines = [[]]
    left = first_room
    for box in boxes:
        needed = box.width + (between(lines[-1][-1].text, box)[1] if lines[-1] else 0)
        if needed > left:
            lines.append([])
            left, needed = room - INDENT, box.width
        lines[-1].append(box)
        left -= needed
    return lines


def texts(lines: Lines, indent: str) -> list[str]:
    """Return each line as text. All but the first start with the indent and their operator."""
    first, *rest = lines
    continued = [" ".join(filter(None, (indent, x.operator, x.text))) for x in map(joined, rest)]
    return [joined(first).text if first else "", *continued]


def in_rows(rows: Sequence[Sequence[str]]) -> str:
    """Return the body of an `align`, in which only the last line of each statement has a number."""
    height = sum(line.count(r"\\") + 1 for lines in rows for line in lines)  # Arrays count too.
    ending = r" \displaybreak[0] \\" if height > TALL else r" \\"
    return f"{ending}\n".join(f" \\nonumber{ending}\n".join(lines) for lines in rows) + "\n"
