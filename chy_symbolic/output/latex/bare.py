"""Bare mathematics, broken to a width: one formula for `equation`, or several for `align`."""

from collections.abc import Sequence
from math import inf
from warnings import warn

from ...expressions.expression import Expression
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas
from .boxes import Box, BoxStyle, between, joined
from .names import Names, typeset_statements
from .widths import OPERATOR, QUAD, RELATION, in_points, width_of

_EQUATION_NUMBER = 24
_INDENT = QUAD + OPERATOR
# More lines than this may not fit on what is left of a page, and twice as many on a whole one.
_TALL = 16
_WIDEST_LEFT_SIDE = 0.35
_GENERAL_SUM_WIDTH = 150

Lines = list[list[Box]]


def bare_math(formulas: Formulas, length: str | float | None = None) -> str:
    width, statements = in_points(length), typeset_statements(formulas)
    if len(statements) == 1 and not formulas.closing:
        if (single := _in_equation(formulas, *statements[0], width)) is not None:
            return single + "\n"
        warn("this formula is too tall for an equation; put it in an align", stacklevel=4)
    rows = _aligned(formulas, width - _EQUATION_NUMBER)
    ending = r" \displaybreak[0] \\" if sum(map(len, rows)) > _TALL else r" \\"
    return f"{ending}\n".join(f" \\nonumber{ending}\n".join(lines) for lines in rows) + "\n"


def in_aligned(formulas: Formulas, width: float) -> str:
    """As one piece of mathematics, for a notebook or SymPy's printer."""
    lines = (line for lines in _aligned(formulas, width) for line in lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _in_equation(formulas: Formulas, name: Variable, value: Expression, width: float) -> str | None:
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
    """The lines of each statement: aligned at =, or at the margin if that saves many lines."""
    names, statements = Names(formulas), typeset_statements(formulas)
    sides = [names(name) for name, _ in statements]
    widest = max(map(width_of, sides), default=0.0)

    def layout(at_margin: bool) -> list[Lines]:
        room = width if at_margin else width - widest
        style = BoxStyle(names, room - _INDENT)
        starts = [RELATION + width_of(side) * at_margin for side in sides]
        boxes = (_boxes(formulas, style, value) for _, value in statements)
        return [_filled(x, room - start, room) for x, start in zip(boxes, starts, strict=True)]

    found, at_margin = layout(False), False
    is_cramped = widest > _WIDEST_LEFT_SIDE * width or (
        formulas.closing and width - widest < _GENERAL_SUM_WIDTH
    )
    if is_cramped or any(len(x) > 1 for x in found):
        other = layout(True)
        if is_cramped or 5 * sum(map(len, other)) < 4 * sum(map(len, found)):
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
    modulus = Box(rf" \pmod{{{formulas.prime}}}", 51 + width_of(str(formulas.prime)))
    return style.sum(value) + [modulus] * bool(formulas.prime)


def _filled(boxes: Sequence[Box], first_room: float, room: float) -> Lines:
    """The first line stays empty if the first box has no room on it."""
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
