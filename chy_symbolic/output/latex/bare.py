"""Bare mathematics, broken to a width: one formula for `equation`, or several for `align`."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf
from warnings import warn

from ...expressions.expression import Expression
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas
from .boxes import Box, BoxStyle, between, joined
from .names import Names, typeset_statements
from .widths import OPERATOR, QUAD, RELATION, in_points, width_of

# In points, as are all widths here.
_EQUATION_NUMBER = 24
_INDENT = QUAD + OPERATOR
# More lines than this may not fit on what is left of a page, and twice as many on a whole one.
_TALL = 16
# Statements start at the margin, and are not aligned at =, if a name takes over this share of the
# width, if the general sum would have no room, or if that brings the lines down to this share.
_WIDEST_LEFT_SIDE = 0.35
_GENERAL_SUM_WIDTH = 150
_FEWER_LINES = Fraction(4, 5)
# \pmod without its argument
_MODULO_WIDTH = 51
# The warning points at the line that called `export`.
_CALLER = 4

Lines = list[list[Box]]


def bare_math(formulas: Formulas, length: str | float | None = None) -> str:
    """Return the formulas with no heading or environment, broken into lines of that length."""
    width, statements = in_points(length), typeset_statements(formulas)
    if len(statements) == 1 and not formulas.closing:
        if (single := _in_equation(formulas, *statements[0], width)) is not None:
            return single + "\n"
        warn("this formula is too tall for an equation; put it in an align", stacklevel=_CALLER)
    rows = _aligned(formulas, width - _EQUATION_NUMBER)
    ending = r" \displaybreak[0] \\" if sum(map(len, rows)) > _TALL else r" \\"
    return f"{ending}\n".join(f" \\nonumber{ending}\n".join(lines) for lines in rows) + "\n"


def in_aligned(formulas: Formulas, width: float) -> str:
    """Return the formulas as one piece of mathematics, for a notebook or SymPy's printer."""
    lines = (line for lines in _aligned(formulas, width) for line in lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _in_equation(formulas: Formulas, name: Variable, value: Expression, width: float) -> str | None:
    """Return one statement for the environment `equation`, or None if it is too tall."""
    names = Names(formulas)
    start = width_of(names(name)) + RELATION
    whole = joined(_boxes(formulas, BoxStyle(names, inf), value))
    if start + whole.width <= width:
        return f"{names(name)} = {whole.text}"
    room = width - _EQUATION_NUMBER
    boxes = _boxes(formulas, BoxStyle(names, room - _INDENT), value)
    first, *rest = _texts(_filled(boxes, room - start, room), r"\quad{}")
    if len(rest) > 2 * _TALL:
        return None
    # `equation` takes no line break, and \substack is the way that needs no environment.
    lines = [rf"\displaystyle {x} \hfill" for x in (f"{names(name)} = {first}", *rest)]
    return "\\substack{" + " \\\\[5pt]\n  ".join(lines) + "}"


def _aligned(formulas: Formulas, width: float) -> list[list[str]]:
    """Return the lines of each statement: aligned at =, or at the margin if that is better."""
    names, statements = Names(formulas), typeset_statements(formulas)
    sides = [names(name) for name, _ in statements]
    widest = max(map(width_of, sides), default=0.0)

    def layout(at_margin: bool) -> list[Lines]:
        room = width if at_margin else width - widest
        style = BoxStyle(names, room - _INDENT)
        starts = [RELATION + (width_of(side) if at_margin else 0) for side in sides]
        boxes = (_boxes(formulas, style, value) for _, value in statements)
        return [_filled(x, room - start, room) for x, start in zip(boxes, starts, strict=True)]

    found, at_margin = layout(False), False
    is_cramped = widest > _WIDEST_LEFT_SIDE * width or (
        formulas.closing and width - widest < _GENERAL_SUM_WIDTH
    )
    if is_cramped or any(len(x) > 1 for x in found):
        other = layout(True)
        if is_cramped or sum(map(len, other)) < _FEWER_LINES * sum(map(len, found)):
            found, at_margin = other, True
    equation = "&{} = {}" if at_margin else "{} &= {}"
    rows = []
    for side, lines in zip(sides, found, strict=True):
        first, *rest = _texts(lines, r"&\quad")
        rows.append([equation.format(side, first).rstrip(), *rest])
    if formulas.closing:
        rows.append([equation.format(*formulas.closing.formula.split(" = "))])
    return rows


def _boxes(formulas: Formulas, style: BoxStyle, value: Expression) -> list[Box]:
    boxes, prime = style.sum(value), formulas.prime
    if not prime:
        return boxes
    return [*boxes, Box(rf" \pmod{{{prime}}}", _MODULO_WIDTH + width_of(str(prime)))]


def _filled(boxes: Sequence[Box], first_room: float, room: float) -> Lines:
    """Return the boxes in lines. The first stays empty if the first box has no room on it."""
    lines: Lines = [[]]
    left = first_room
    for box in boxes:
        needed = box.width + (between(lines[-1][-1].text, box)[1] if lines[-1] else 0)
        if needed > left:
            lines.append([])
            left, needed = room - _INDENT, box.width
        lines[-1].append(box)
        left -= needed
    return lines


def _texts(lines: Lines, indent: str) -> list[str]:
    first, *rest = lines
    continued = [" ".join(filter(None, (indent, x.operator, x.text))) for x in map(joined, rest)]
    return [joined(first).text if first else "", *continued]
