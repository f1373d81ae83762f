"""LaTeX documents, and fragments with their captions.

Each formula is a ragged-right paragraph, which TeX breaks itself. Spinor brackets are too long for
that style and unreadable in a row, so their terms come as boxes. For a paper, the formulas are
displayed equations instead, whose lines we break.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from ...expressions.definitions import Definition
from ...expressions.expression import Expression
from ...expressions.variables import invariant
from ...formulas.formulas import Formulas
from ...kinematics.sandwiches import is_bracket
from ..tables import Table
from ..wrapping import wrapped
from .boxes import BoxStyle
from .displays import GENERAL_SUM_WIDTH, Equation, displays, general_sum, in_equations
from .entries import listed_statements
from .labels import statement_label, with_stem
from .lines import in_rows
from .names import Names
from .options import LatexOptions
from .paper import names_in_notation
from .paragraphs import BREAK, ParagraphStyle
from .tabular import long_table, table_for_any_page
from .widths import in_points

# In points: the line of A4 with the margins below, and what a continued line starts with.
_DOCUMENT_LINE = 483
_INDENT_AND_OPERATOR = 32
# TeX holds a whole `align` in its memory, so a new one starts after this many lines.
_LINES_IN_AN_ALIGN = 300
# The number stands at the right margin, and on a line of its own if the last one is full.
_PARAGRAPHS = r"""\begin{flushleft}
\lineskiplimit=3pt \lineskip=3pt \parskip=5pt \binoppenalty=0
\def\chynumber{\refstepcounter{equation}\nobreak\hfill\penalty50\quad\null\nobreak\hfill
  \mbox{(\theequation)}}"""
_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,longtable}
\begin{document}
"""


def formulas_document(formulas: Formulas, options: LatexOptions) -> str:
    """Return a whole LaTeX document that holds the formulas."""
    return _document(_fragment(formulas, options, _DOCUMENT_LINE))


def formulas_fragment(formulas: Formulas, options: LatexOptions) -> str:
    """Return the formulas with their caption, for lines that have at least the chosen width."""
    return _fragment(formulas, options, in_points(options.width))


def _fragment(formulas: Formulas, options: LatexOptions, line: float) -> str:
    names = names_in_notation(formulas, options.notation)
    if options.is_for_a_paper:
        equations, remarks, _ = displays(formulas, names, options.style, line)
        title, *notes = _caption(formulas, names)
        # Mathematics in the text leaves few places to break a narrow line.
        heading = [r"\begin{sloppypar}", rf"\noindent\textbf{{\boldmath {title}.}}"]
        lines = [*heading, *map(_escaped, notes), *_aligns(equations), *remarks, r"\end{sloppypar}"]
        text = "\n".join(lines) + "\n"
    else:
        listed, remarks = listed_statements(formulas, names)
        title, *notes = _caption(formulas, names)
        text = _captioned(
            title, notes, [*_paragraphs(formulas, names, listed, line), *_ragged(remarks)]
        )
    return with_stem(text, formulas, options.label)


def _caption(formulas: Formulas, names: Names) -> list[str]:
    """Return the title and the notes, for formulas that have been typeset with those names."""
    notes = formulas.notes(formulas.for_reading, formulas.spelling())
    if formulas.closing and not formulas.invariants:  # The general sum holds some.
        notes = formulas.domain.notes([invariant((1, 2))], set()) + notes
    return [*map(names.caption, (formulas.title, *notes)), *names.notes()]


def _paragraphs(
    formulas: Formulas, names: Names, statements: Sequence[Definition], line: float
) -> Iterator[str]:
    paragraphs, boxes = ParagraphStyle(names), BoxStyle(names, line - _INDENT_AND_OPERATOR)
    yield _PARAGRAPHS
    for name, expression in statements:
        has_brackets = formulas.has_brackets and any(map(is_bracket, expression.names()))
        value = _in_boxes(boxes, expression) if has_brackets else paragraphs.sum(expression)
        formula = wrapped(rf"\hangindent=2em $\displaystyle {names(name)} = {value}$%", indent="  ")
        yield f"{formula}\n  \\chynumber{statement_label(formulas, name)}\\par"
    yield r"\end{flushleft}"
    if formulas.closing:
        closing = general_sum(formulas.closing, names)
        yield from _aligns(in_equations(closing, None, names, line, GENERAL_SUM_WIDTH).equations)


def _ragged(sentences: Sequence[str]) -> list[str]:
    return [r"\begin{flushleft}", *sentences, r"\end{flushleft}"] if sentences else []


def _aligns(equations: Sequence[Equation]) -> Iterator[str]:
    """Yield the equations as one sentence, in as few environments as TeX can hold."""
    rows, count = [], 0
    for k, equation in enumerate(equations, 1):
        rows.append(equation.row("," if k < len(equations) else "."))
        count += len(equation.lines)
        if count >= _LINES_IN_AN_ALIGN or k == len(equations):
            yield f"\\begin{{align}}\n{in_rows(rows)}\\end{{align}}"
            rows, count = [], 0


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
