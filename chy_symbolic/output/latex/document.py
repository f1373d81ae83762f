"""LaTeX documents, and fragments with their captions.

Each formula is a ragged-right paragraph, which TeX breaks itself. Spinor brackets are too long for
that style and unreadable in a row, so their terms come as boxes.
"""

import re
from collections.abc import Iterable

from ...expressions.expression import Expression
from ...formulas.formulas import Formulas
from ...kinematics.sandwiches import is_bracket
from ..tables import Table
from ..wrapping import wrapped
from .boxes import BoxStyle
from .names import Names, typeset_statements
from .paragraphs import BREAK, ParagraphStyle
from .tabular import long_table, table_for_any_page
from .widths import REVTEX_COLUMN

# In points: the line of A4 with the margins below, and what a continued line starts with.
_DOCUMENT_LINE = 483
_INDENT_AND_OPERATOR = 32
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,longtable}
\begin{document}
"""


def formulas_document(formulas: Formulas) -> str:
    """Return a whole LaTeX document that holds the formulas."""
    return _document(formulas_fragment(formulas, _DOCUMENT_LINE))


def formulas_fragment(formulas: Formulas, line: float = REVTEX_COLUMN) -> str:
    """Return the formulas with their caption, for lines that are at least `line` points wide."""
    names = Names(formulas)
    paragraphs, boxes = ParagraphStyle(names), BoxStyle(names, line - _INDENT_AND_OPERATOR)
    lines = [r"\begin{flushleft}", r"\lineskiplimit=3pt \lineskip=3pt \parskip=5pt \binoppenalty=0"]
    for name, expression in typeset_statements(formulas):
        has_brackets = formulas.has_brackets and any(map(is_bracket, expression.names()))
        value = _in_boxes(boxes, expression) if has_brackets else paragraphs.sum(expression)
        formula = rf"\hangindent=2em $\displaystyle {names(name)} = {value}$\par"
        lines.append(wrapped(formula, indent="  "))
    lines += [r"\end{flushleft}", *([formulas.closing.paragraph] if formulas.closing else [])]
    notes = formulas.notes(formulas.for_reading, formulas.spelling())
    return _captioned(formulas.title, notes, lines)


def table_document(table: Table) -> str:
    """Return a whole LaTeX document that holds the table."""
    return _document(_captioned(table.title, table.notes, long_table(table)))


def table_fragment(table: Table) -> str:
    """Return the table with its caption, for a page of one column or two."""
    return _captioned(table.title, table.notes, table_for_any_page(table))


def _in_boxes(style: BoxStyle, expression: Expression) -> str:
    first, *rest = style.sum(expression)
    return first.text + "".join(f" {x.operator or BREAK} {x.text}" for x in rest)


def _captioned(title: str, notes: Iterable[str], body: list[str]) -> str:
    caption = [
        r"\begin{flushleft}",
        rf"\textbf{{\boldmath {title}.}}",
        *map(_escaped, notes),
        r"\end{flushleft}",
    ]
    return "\n".join(caption + body) + "\n"


def _escaped(note: str) -> str:
    """Return the note with TeX's special characters escaped, outside its mathematics.

    A note may quote a plain message, in which % would hide the rest and _ stop TeX.
    """
    return re.sub(r"(\$[^$]*\$|\\.)|([%&#_])", lambda found: found[1] or f"\\{found[2]}", note)


def _document(fragment: str) -> str:
    return _PREAMBLE + fragment + "\\end{document}\n"
