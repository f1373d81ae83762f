"""Formulas as numbered and labelled equations, for an `align` of ours or of the user's."""

import re
from math import inf
from typing import NamedTuple

from ...expressions.expression import Expression, symbol
from ...expressions.variables import Variable
from ...formulas.formulas import Formulas, GeneralSum
from .boxes import Box, BoxStyle, joined
from .entries import listed_statements, remark_on_zeros
from .labels import label, statement_label
from .lines import EQUATION_NUMBER, Statement, aligned
from .matrices import typeset_matrix
from .names import Names, typeset_statements
from .widths import QUAD, RELATION, width_of

# In points: what the general sum needs right of the names, and a generous letter of text.
GENERAL_SUM_WIDTH = 150
_LETTER = 5.2
_BETWEEN_STATEMENTS = QUAD + width_of(",")
# If the entries below a matrix take no more lines, they share its number.
_MOST_LINES_WITH_THE_MATRIX = 6


class Equation(NamedTuple):
    """Lines that share one number."""

    lines: list[str]
    label: str

    def punctuated(self, ending: str) -> list[str]:
        """Return the lines, with that text after the last."""
        return [*self.lines[:-1], self.lines[-1] + ending]

    def row(self, punctuation: str = "") -> list[str]:
        """Return the lines, with the punctuation and the label at their end."""
        return self.punctuated(f"{punctuation} {self.label}")


class Displays(NamedTuple):
    """The equations of a result, and what must be said in words."""

    equations: list[Equation]
    remarks: list[str]
    room: float
    """The width that is left right of the sign &."""

    def bare_rows(self) -> list[list[str]]:
        """Return the rows of an `align` that has no text around it, and so holds the remarks."""
        rows = [x.row() for x in self.equations]
        for remark in self.remarks:
            *lines, last = (rf"&\text{{{x}}}" for x in _text_lines(remark, self.room))
            rows.append([*lines, rf"{last} \nonumber"])
        if len(rows) == 1 and len(rows[0]) == 1:  # It then fits an `equation` too.
            return [[rows[0][0].removeprefix("&")]]
        return rows


def displays(formulas: Formulas, names: Names, style: str, width: float) -> Displays:
    """Return the formulas in the style `list` or `matrix`, for lines of that width."""
    if style == "matrix":
        return _as_matrix(formulas, names, width)
    listed, remarks = listed_statements(formulas, names)
    statements = {statement_label(formulas, x): _statement(names, x, y) for x, y in listed}
    if formulas.closing:
        statements |= general_sum(formulas.closing, names)
    least_room = GENERAL_SUM_WIDTH if formulas.closing else 0
    found = in_equations(statements, formulas.prime, names, width, least_room)
    return found._replace(remarks=remarks)


def in_equations(
    statements: dict[str, Statement],
    prime: int | None,
    names: Names,
    width: float,
    least_room: float,
) -> Displays:
    """Return an equation for each statement, which is given by its label."""
    room = width - EQUATION_NUMBER
    layout = aligned(list(statements.values()), names, prime, room, least_room)
    return Displays(
        list(map(Equation, layout.rows, statements)), [], width - (layout.names_width or 0)
    )


def general_sum(closing: GeneralSum, names: Names) -> dict[str, Statement]:
    """Return the general sum with the rules and definitions that it needs, by their labels."""
    return {
        label(x.name): Statement(
            names.caption(x.side),
            [Box(names.caption(text), width) for text, width in x.factors],
        )
        for x in closing.equations
    }


def _statement(names: Names, name: Variable, value: Expression) -> Statement:
    return Statement(names(name), names.written(names.regrouped(value)))


def _as_matrix(formulas: Formulas, names: Names, width: float) -> Displays:
    """Return the matrix, then its long entries, and last the definitions that those use."""
    matrix = typeset_matrix(formulas, names, width)
    blocks = [
        Equation(lines, label(f"block{k}" if k > 1 else ""))
        for k, lines in enumerate(matrix.blocks, 1)
    ]
    named = {label(f"entry{k}"): x for k, x in matrix.named.items()}
    entries = _side_by_side(named, names, width)
    if len(blocks) == 1 and sum(len(x.lines) for x in entries) <= _MOST_LINES_WITH_THE_MATRIX:
        *first, last = blocks + entries
        lines = [line for x in first for line in x.punctuated(",")]
        blocks, entries = [Equation(lines + last.lines, label())], []
    in_the_matrix = {name for name, x in formulas.results if x != symbol(name)}
    steps = {
        label(name): _statement(names, name, x)
        for name, x in typeset_statements(formulas)
        if name not in in_the_matrix
    }
    definitions = in_equations(steps, formulas.prime, names, width, least_room=inf).equations
    remarks = [remark_on_zeros(formulas, names, every=not blocks)] if matrix.omits_zeros else []
    if len(blocks) > 1:
        remarks.insert(0, "Each block has the rows $w$ and the columns $w'$ that it names.")
    return Displays(blocks + entries + definitions, remarks, width)


def _side_by_side(statements: dict[str, Statement], names: Names, width: float) -> list[Equation]:
    """Return equations that start at the margin. Short statements share a line and its number."""
    equations = in_equations(statements, None, names, width, least_room=inf).equations
    style, found, left = BoxStyle(names, inf), list[Equation](), 0.0
    for equation, (side, value) in zip(equations, statements.values(), strict=True):
        needed = inf
        if len(equation.lines) == 1 and isinstance(value, Expression):
            whole = joined(style.sum(value))
            needed = width_of(side) + RELATION + whole.width
        if needed + _BETWEEN_STATEMENTS <= left:
            line = rf"{found[-1].lines[0]}, \quad {equation.lines[0].removeprefix('&')}"
            found[-1] = Equation([line], found[-1].label)
            left -= needed + _BETWEEN_STATEMENTS
        else:
            found.append(equation)
            left = width - EQUATION_NUMBER - needed
    return found


def _text_lines(sentence: str, room: float) -> list[str]:
    """Break a sentence between its words, and never inside its mathematics."""
    lines, left = list[str](), 0.0
    for word in re.findall(r"(?:\$[^$]*\$|\S)+", sentence):
        needed = _LETTER * (1 + len(re.sub(r"[${}_\\]", "", re.sub(r"\\[a-z]+", "xx", word))))
        if needed > left:
            lines.append(word)
            left = room
        else:
            lines[-1] += f" {word}"
        left -= needed
    return lines
