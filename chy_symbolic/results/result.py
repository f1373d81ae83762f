"""What every result can do."""

from ..files import FilePath, write_atomically
from ..formulas.formulas import Formulas
from ..output.captions import without_latex
from ..output.latex.options import LatexOptions, Width
from ..output.tables import Table
from ..output.writers import choose_format, render

_SUMMARY_LINES = 60
_SUMMARY_WIDTH = 400
# A text that is only a little longer than its summary is more use whole.
_MOST_LINES_IN_FULL = 4 * _SUMMARY_LINES


class Result:
    """Every result is one of these, and can be exported and saved."""

    def _document(self) -> Formulas | Table:
        raise NotImplementedError

    def export(
        self,
        format: str = "text",
        *,
        width: Width = None,
        notation: str = "plain",
        style: str = "list",
        label: str | None = None,
    ) -> str:
        """Return the whole result as `text`, `json`, `latex` (a document) or `latex-fragment`;
        formulas also as `mathematica`, `form`, `python`, `lips` or `latex-math`. That is bare
        mathematics, broken to a `width` such as "12cm"; by default, a column of REVTeX.

        In LaTeX, `notation="paper"` writes the paper's symbols, and `style="matrix"` a matrix with
        its words; a fragment then takes a `width` too. The labels of equations start with `label`,
        or else with a name that no other export has.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().export().splitlines()[-1]
        'S_1234_1234 = s_1_2'
        >>> print(Process(4).kernel().export("latex-math", notation="paper"), end="")
        S[1234|1243] = \\hat{s}_{12}
        """
        return self._exported(format, LatexOptions(width, notation, style, label))

    def _exported(self, format: str, options: LatexOptions) -> str:
        return render(self._document(), format, options)

    def save(
        self,
        path: FilePath,
        format: str | None = None,
        *,
        width: Width = None,
        notation: str = "plain",
        style: str = "list",
        label: str | None = None,
    ) -> None:
        """Write the file atomically, in the format that its suffix stands for unless one is
        given. The other arguments are those of `export`.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().save("kernel.tex")
        """
        format = choose_format(format, path, symbolic=isinstance(self._document(), Formulas))
        text = self.export(format, width=width, notation=notation, style=style, label=label)
        write_atomically(path, text)

    def __repr__(self) -> str:
        return summary(self.export(), "export() or save(path) gives all of it").rstrip()


class TabularResult(Result):
    """This is a result that is a table, and no formula."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def _document(self) -> Table:
        return self._table

    def _repr_markdown_(self) -> str:
        table = self._document()
        rows = [table.header, ["---"] * len(table.header), *table.rows[:_SUMMARY_LINES]]
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
        if len(table.rows) > _SUMMARY_LINES:
            lines.append(f"\nand {len(table.rows) - _SUMMARY_LINES} more rows")
        return "\n".join([f"**{table.title}**", *map(without_latex, table.notes), "", *lines])


def summary(text: str, advice: str) -> str:
    """Return the text if it is short, or else its start and how to get the rest."""
    lines = text.splitlines()
    if len(lines) <= _MOST_LINES_IN_FULL and len(text) <= _SUMMARY_LINES * _SUMMARY_WIDTH:
        return text
    shown = [
        x if len(x) <= _SUMMARY_WIDTH else x[:_SUMMARY_WIDTH] + " ..."
        for x in lines[:_SUMMARY_LINES]
    ]
    return "\n".join(
        [*shown, f"... shortened from {len(lines)} lines, {len(text)} characters; {advice}\n"]
    )
