"""Plain ASCII text."""

import re
from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context

from flint import fmpq

from ..expressions.definitions import Definition
from ..expressions.expression import Powers
from ..expressions.printing import Dialect, plain
from ..expressions.spelling import Spelling
from ..expressions.variables import UserSymbol
from ..formulas.domain import ROUNDED_DIGITS
from ..formulas.formulas import Formulas
from .captions import without_latex
from .tables import Table
from .wrapping import wrapped

# A heading leaves room for the marks of a comment.
_HEADING_WIDTH = 88


def heading(
    formulas: Formulas, name: Spelling, shown: Sequence[Definition] | None = None
) -> list[str]:
    """Return the lines that open a file: the title, the notes, and each renamed symbol.

    The notes explain the statements that are `shown`, by default all, in the spelling `name`.
    """
    notes = formulas.notes(formulas.statements if shown is None else shown, name)
    captions = [*map(without_latex, (formulas.title, *notes))]
    captions += [
        f"{name(x)} is your symbol {_described(x)}."
        for x in formulas.own_symbols
        if name(x) != str(x)
    ]
    lines = [line for x in captions for line in wrapped(x, "  ", _HEADING_WIDTH).splitlines()]
    return lines + ([f"t = {plain(formulas.domain.t)}"] if formulas.domain.t else [])


def _described(symbol: UserSymbol) -> str:
    """Return the name that the user gave, with no character that could end a comment."""
    text = re.sub("[^A-Za-z0-9_]", lambda found: f"<U+{ord(found[0]):04X}>", str(symbol))
    return f"{text}, the one with assumptions" if symbol.origin.assumptions else text


class _InDecimals(Dialect):
    """Writes the fractions of a rounded result as decimals."""

    def term(self, coefficient: fmpq, powers: Powers) -> str:
        if coefficient.q == 1:
            return super().term(coefficient, powers)
        # A context of our own, since the caller's may round otherwise, or trap rounding.
        context = Context(ROUNDED_DIGITS + 1, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX, traps=[])
        size = f"{context.divide(int(coefficient.p), int(coefficient.q)):e}"
        return f"{size}*{super().term(fmpq(1), powers)}" if powers else size


def formulas_text(formulas: Formulas) -> str:
    """Return the heading as comments, and then one line for each statement."""
    dialect = (_InDecimals if formulas.domain.rounded else Dialect)(formulas.spelling())
    lines = [f"# {line}" for line in heading(formulas, dialect.name, formulas.for_reading)]
    lines += [f"{name} = {dialect(expression)}" for name, expression in formulas.for_reading]
    return "\n".join(lines) + "\n" + (formulas.closing.text if formulas.closing else "")


def table_text(table: Table) -> str:
    """Return the title and notes as comments, and then the rows in aligned columns."""
    cells = [list(map(str, row)) for row in (table.header, *table.rows) if row]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = [f"# {without_latex(line)}" for line in (table.title, *table.notes)]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    return "\n".join(lines) + "\n"
