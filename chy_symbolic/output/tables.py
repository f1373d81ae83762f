"""A result that is a table, as the writers take it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..expressions.expression import Expression
from ..expressions.printing import Dialect
from ..formulas.formulas import Formulas


@dataclass(frozen=True)
class FormulaCell:
    """An expression in a table, in the names of those formulas."""

    formulas: Formulas
    expression: Expression
    notation: str = "plain"
    """The notation in which LaTeX writes it."""

    def __str__(self) -> str:
        return Dialect(self.formulas.spelling())(self.expression)


class Verbatim(str):
    """Text in a table that a user typed, and that LaTeX must not take for its own."""


@dataclass(frozen=True)
class Table:
    """Rows of cells under a header, which may be empty. The title and notes are simple LaTeX."""

    kind: str
    """The name of its JSON format."""
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    record: Mapping[str, object]
    """The JSON form."""
    notes: Sequence[str] = ()
