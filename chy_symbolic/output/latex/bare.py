"""Bare mathematics, broken to a width: one formula for `equation`, or several for `align`."""

from math import inf
from warnings import warn

from ...expressions.definitions import Definition
from ...formulas.formulas import Formulas
from .boxes import BoxStyle, joined
from .displays import GENERAL_SUM_WIDTH, displays
from .labels import label, with_stem
from .lines import (
    EQUATION_NUMBER,
    INDENT,
    TALL,
    Statement,
    aligned,
    boxes_of,
    filled,
    in_rows,
    texts,
)
from .names import Names, typeset_statements
from .options import LatexOptions
from .paper import names_in_notation
from .widths import RELATION, in_points, width_of

# A warning points at the line that called `export`.
_CALLER = 6


def bare_math(formulas: Formulas, options: LatexOptions) -> str:
    """Return the formulas with no heading or environment, broken into lines of their width."""
    width, statements = in_points(options.width), typeset_statements(formulas)
    names = names_in_notation(formulas, options.notation)
    if len(statements) == 1 and not formulas.closing and options.style == "list":
        if (single := _in_equation(formulas, names, statements[0], width)) is not None:
            own_label = "" if options.label is None else f" {label()}"
            return with_stem(f"{single}{own_label}\n", formulas, options.label)
        warn("this formula is too tall for an equation; put it in an align", stacklevel=_CALLER)
    if options.is_for_a_paper or options.label is not None:
        rows = displays(formulas, names, options.style, width).bare_rows()
        return with_stem(in_rows(rows), formulas, options.label)
    if formulas.closing:
        warn(
            "plain latex-math leaves out the rule for the extended amplitudes that it does not "
            "list; the notation paper has it",
            stacklevel=_CALLER,
        )
    return in_rows(_plain_rows(formulas, width - EQUATION_NUMBER))


def in_aligned(formulas: Formulas, width: float) -> str:
    """Return the formulas as one piece of mathematics, for a notebook or SymPy's printer."""
    lines = (line for lines in _plain_rows(formulas, width) for line in lines)
    return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"


def _in_equation(
    formulas: Formulas, names: Names, statement: Definition, width: float
) -> str | None:
    """Return one statement for the environment `equation`, or None if it is too tall."""
    side, value = names(statement[0]), names.written(names.regrouped(statement[1]))
    start = width_of(side) + RELATION
    whole = joined(boxes_of(BoxStyle(names, inf), value, formulas.prime))
    if start + whole.width <= width:
        return f"{side} = {whole.text}"
    room = width - EQUATION_NUMBER
    boxes = boxes_of(BoxStyle(names, room - INDENT), value, formulas.prime)
    first, *rest = texts(filled(boxes, room - start, room), r"\quad{}")
    if len(rest) > 2 * TALL:
        return None
    # `equation` takes no line break, and \substack is the way that needs no environment.
    lines = [rf"\displaystyle {x} \hfill" for x in (f"{side} = {first}", *rest)]
    return "\\substack{" + " \\\\[5pt]\n  ".join(lines) + "}"


def _plain_rows(formulas: Formulas, width: float) -> list[list[str]]:
    """Return the lines of every statement, zeros included, and then of any general sum."""
    names, closing = Names(formulas), formulas.closing
    statements = [Statement(names(name), x) for name, x in typeset_statements(formulas)]
    least_room = GENERAL_SUM_WIDTH if closing else 0
    layout = aligned(statements, names, formulas.prime, width, least_room)
    return layout.rows + ([[layout.beside(*closing.formula.split(" = "))]] if closing else [])
