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
        r"""Return the whole result as text in a `format`: `text`, `json`, `latex` (a document) or
        `latex-fragment` (to input in your own). Formulas also have `mathematica`, `form`, `python`,
        `lips` and `latex-math` (bare mathematics). The other arguments are for LaTeX:

        - `width`, such as "12cm", is where the lines of bare mathematics or of a matrix in a
          fragment are broken. By default it is a column of REVTeX.
        - `notation="paper"` writes the paper's symbols.
        - `style="matrix"` writes a matrix with its words, in place of a list of entries.
        - `label` starts the labels of the equations. By default that is a name that no other export
          has.

        >>> from chy_symbolic import Process
        >>> Process(4).kernel().export().splitlines()[-1]
        'S_1234_1234 = s_1_2'
        >>> print(Process(4).kernel().export("latex-math", notation="paper"), end="")
        S[1234|1243] = \hat{s}_{12}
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
        """Write the result to a file, which is never left half written. Unless a `format` is given,
        the suffix chooses it: .txt, .json, .tex, .m, .frm or .py. The other arguments are those of
        `export`.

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
