"""Tables in LaTeX.

Our own document has one column, and uses longtable. That fails in two columns, and a fragment
cannot know how many it will meet. So a fragment is a plain tabular if that surely fits, and else a
paragraph for each row, which TeX can break anywhere.
"""

import re
from collections.abc import Sequence

from ..tables import FormulaCell, Table, Verbatim
from ..wrapping import wrapped
from .breaking import in_runs
from .paper import names_in_notation
from .paragraphs import BREAK, ParagraphStyle

# In points, for type of 10pt: a typewriter's character, and the gap between two columns.
_CHARACTER = 5.25
_GAP = 12
_GAP_IN_A_PARAGRAPH = 8
_POINTS_IN_AN_EM = 10
# A column of `article` with the option twocolumn, which is narrower than that of REVTeX.
_NARROWEST_LINE = 229
# What the columns of a row must leave to the cells that wrap.
_ROOM_TO_WRAP = 90
# In characters. A longer cell may wrap, and a longer number may break.
_LONGEST_PLAIN_CELL = 24
_LONGEST_WHOLE_NUMBER = 30
_DIGITS_IN_A_RUN = 10
# About a third of a page, since a tabular cannot break.
_MOST_ROWS_IN_A_TABULAR = 16

Rows = Sequence[Sequence[object]]


def long_table(table: Table) -> list[str]:
    """Return the lines of a longtable, whose wide columns share what the others leave."""
    rows, lengths = _rows_and_lengths(table)
    wide = [length for length in lengths if length > _LONGEST_PLAIN_CELL]
    taken = round(_CHARACTER * (sum(lengths) - sum(wide))) + _GAP * len(lengths)
    shared = rf"p{{\dimexpr(\linewidth-{taken}pt)/{len(wide)}\relax}}"
    columns = "".join(shared if length in wide else "l" for length in lengths)
    starts = [r"\raggedright " if length in wide else "" for length in lengths]
    lines = []
    for row in rows:
        cells = (
            start + _cell(x, _LONGEST_WHOLE_NUMBER) for start, x in zip(starts, row, strict=True)
        )
        lines.append(" & ".join(cells) + r" \tabularnewline")
    if table.header:
        lines[0] += r" \hline \endhead"
    return [rf"\begin{{longtable}}[l]{{{columns}}}", *map(wrapped, lines), r"\end{longtable}"]


def table_for_any_page(table: Table) -> list[str]:
    """Return the lines of a table that needs no package, and fits one column or two."""
    rows, lengths = _rows_and_lengths(table)
    is_short = 0 < len(rows) <= _MOST_ROWS_IN_A_TABULAR and max(lengths) <= _LONGEST_PLAIN_CELL
    if is_short and sum(_CHARACTER * length + _GAP for length in lengths) <= _NARROWEST_LINE:
        return _tabular(rows, bool(table.header))
    widths = [_CHARACTER * length + _GAP_IN_A_PARAGRAPH for length in lengths]
    fixed = widths[:-1]
    if sum(widths) > _NARROWEST_LINE:
        while sum(fixed) > _NARROWEST_LINE - _ROOM_TO_WRAP:
            fixed.pop()
    return _row_paragraphs(rows, fixed, bool(table.header))


def _tabular(rows: Rows, has_header: bool) -> list[str]:
    cells = ((_cell(x, _LONGEST_WHOLE_NUMBER) for x in row) for row in rows)
    lines = [" & ".join(row) + r" \tabularnewline" for row in cells]
    if has_header:
        lines[0] += r" \hline"
    start = rf"\noindent\begin{{tabular}}{{{'l' * len(rows[0])}}}"
    return [start, *map(wrapped, lines), r"\end{tabular}\par"]


def _row_paragraphs(rows: Rows, fixed: Sequence[float], has_header: bool) -> list[str]:
    """Return a paragraph for each row.

    Its first cells have the `fixed` widths. Each of the others starts a line to the right of those.
    """
    lines = []
    for row in rows:
        cells = [_cell(x, _DIGITS_IN_A_RUN) for x in row]
        boxes = (rf"\makebox[{_in_ems(x)}][l]{{{y}}}" for x, y in zip(fixed, cells, strict=False))
        start = rf"\hangindent={_in_ems(sum(fixed))} {''.join(boxes)}"
        lines.append(wrapped(start + r" \newline ".join(cells[len(fixed) :]) + r"\par"))
    if has_header:
        lines.insert(1, r"\nobreak\smallskip\hrule\nobreak\smallskip")
    return [r"\begin{flushleft}", r"\parskip=0pt \binoppenalty=0", *lines, r"\end{flushleft}"]


def _in_ems(points: float) -> str:
    """Return a length that grows with the size of the type."""
    return f"{points / _POINTS_IN_AN_EM:.2f}em"


def _rows_and_lengths(table: Table) -> tuple[Rows, list[int]]:
    """Return the rows with the header, and the length of each column in characters."""
    rows = [row for row in (table.header, *table.rows) if row]
    return rows, [max(len(str(value)) for value in column) for column in zip(*rows, strict=True)]


def _cell(value: object, longest_whole_number: int) -> str:
    if isinstance(value, FormulaCell):
        names = names_in_notation(value.formulas, value.notation)
        return f"${ParagraphStyle(names).sum(names.written(names.regrouped(value.expression)))}$"
    text = str(value)
    if isinstance(value, Verbatim):
        runs = in_runs(text, _DIGITS_IN_A_RUN)
        return BREAK.join(rf"\texttt{{{re.sub('[^A-Za-z0-9 ]', _by_code, run)}}}" for run in runs)
    if re.fullmatch(r"[-+0-9.,e i]+", text):
        runs = in_runs(text, _DIGITS_IN_A_RUN) if len(text) > longest_whole_number else [text]
        return BREAK.join(rf"\texttt{{{run.replace('-', '{-}')}}}" for run in runs)
    return re.sub(r"(\w_\w+)", lambda m: "${}_{{{}}}$".format(*m[1].split("_", 1)), text)


def _by_code(character: re.Match[str]) -> str:
    return rf"\symbol{{{ord(character[0])}}}"
