"""A matrix as a matrix: bordered by its words, over a common denominator.

The longest entries get short names, as many as it takes to fit the line, and are given below. A
matrix that is too large even so comes in blocks.
"""

from collections.abc import Iterator, Sequence
from math import floor, inf
from typing import NamedTuple

from ...algebra.dense import rows_of
from ...errors import ChyError
from ...expressions.expression import Expression, number
from ...formulas.formulas import Formulas
from ...words.word import spell
from .boxes import TIMES, Box, BoxStyle, joined
from .denominators import over_common_denominator
from .lines import EQUATION_NUMBER, Statement, modulus_box
from .names import Names
from .widths import FRACTION_MARGIN, RELATION, THIN_SPACE, script_width_of, width_of

# In points. An entry or a denominator that is wider than the first always gets a name.
_WIDEST_ENTRY = 110
_WIDEST_AMONG_NAMES = 45
_NEVER_NAMED = 20
_LEAST_GAP, _CLEAR_GAP, _USUAL_GAP = 3.4, 6, 10
# Both parentheses, the rule after the row words, and a comma.
_FRAME = 2 * 8.75 + 0.4 + 2.8
# amsmath moves a line this far to the right if its number has to stand below it.
_SHIFT = 6
# A block cannot break, and this many rows are over half a page.
_MOST_ROWS = 24
# The letter that names the long entries, by the head of the matrix.
_LETTERS = {"F": "f", "G": "g", "KK": r"\kappa", "m": r"\mu", "Q": "q", "S": r"\sigma"}
_ANY_LETTER = "a"


class TypesetMatrix(NamedTuple):
    """The lines of each block, and what the short names in them stand for."""

    blocks: list[list[str]]
    named: dict[int, Statement]
    """By their index, in which 0 is the denominator."""
    omits_zeros: bool


class _Entry(NamedTuple):
    box: Box
    width: float
    """The room that it needs. A fraction of symbols is too tall for any."""
    sign: str
    size: Expression
    """The entry without its sign, which is what gets a name."""
    size_text: str


def typeset_matrix(formulas: Formulas, names: Names, width: float) -> TypesetMatrix:
    """Return the matrix in lines of that width, or refuse formulas that are none."""
    if not formulas.rows:
        what = "a list of formulas" if formulas.shape else "one formula"
        raise ChyError(f"the style matrix is for a matrix, and this result is {what}")
    return _Matrix(formulas, names, width).typeset()


class _Matrix:
    """This finds the layout of one matrix, and which of its entries need a name for that."""

    def __init__(self, formulas: Formulas, names: Names, width: float) -> None:
        self._names, self._width, self._prime = names, width, formulas.prime
        self._style = BoxStyle(names, inf)
        first = formulas.results[0][0]
        self._name = names.matrix(first)
        self._letter = _free_letter(formulas, names, _LETTERS.get(first.head, _ANY_LETTER))
        self._rows, self._columns = (list(map(spell, x)) for x in names.words(formulas))
        self._word = max(map(script_width_of, self._rows + self._columns))
        values = [names.regrouped(x) for _, x in formulas.results]
        denominator, values = over_common_denominator(values)
        self._denominator = None if denominator == number(1) else self._entry(denominator)
        self._entries = rows_of(list(map(self._entry, values)), len(self._columns))
        # What has a name: its index by its text, and its statement by that index.
        self._indices: dict[str, int] = {}
        self._named: dict[int, Statement] = {}
        # Whether the name and the denominator have a line of their own.
        self._starts_above = False

    def typeset(self) -> TypesetMatrix:
        """Return the first layout that fits: on one line, on two, or else in blocks."""
        for starts_above in (False, True):
            self._starts_above = starts_above
            self._indices, self._named = {}, {}
            widest = self._widest_that_fits()
            if self._denominator and self._needs_a_name(self._denominator, widest):
                self._give_name(self._denominator, 0)
                widest = self._widest_that_fits()
            if widest is not None:
                whole = self._lines(self._name, self._cells(widest), self._rows, self._columns)
                return TypesetMatrix([whole], self._named, omits_zeros=False)
        blocks = list(self._in_blocks())
        return TypesetMatrix(blocks, self._named, omits_zeros=True)

    # What gets a name.

    def _entry(self, value: Expression) -> _Entry:
        box = joined(self._style.sum(self._names.written(value)))
        width = inf if box.height == 2 and value.names() else box.width
        if len(value.terms) != 1 or value.terms[0][0] > 0:
            return _Entry(box, width, "", self._names.written(value), box.text)
        size = self._names.written(-value)
        return _Entry(box, width, "-", size, joined(self._style.sum(size)).text)

    def _needs_a_name(self, denominator: _Entry, widest: float | None) -> bool:
        if denominator.width <= _NEVER_NAMED:
            return False
        if widest is None or denominator.width > _WIDEST_ENTRY:
            return True
        copies = (x for row in self._entries for x in row if x.size_text == denominator.size_text)
        return any(x.width > widest for x in copies)

    def _widest_that_fits(self) -> float | None:
        """Return how wide an entry may be if the matrix is to fit a line, or None if it cannot."""
        if len(self._rows) > _MOST_ROWS:
            return None
        widths = {x.width for row in self._entries for x in row}
        least = max(self._word, _NEVER_NAMED)
        limits = sorted({least, *(x for x in widths if least < x <= _WIDEST_AMONG_NAMES)})[::-1]
        # One long entry among names would make the matrix lopsided, so it is all of them or none.
        if limits[0] < max(widths) <= _WIDEST_ENTRY:
            limits.insert(0, max(widths))
        # A name is an extra step for the reader, but better than columns that touch.
        tries = [*((x, _CLEAR_GAP) for x in limits), (least, _LEAST_GAP)]
        name = width_of(self._short_name(len(self._rows) * len(self._columns)))
        for widest, gap in tries:
            columns = [
                max(x.width if x.width <= widest else name + width_of(x.sign) for x in column)
                for column in zip(*self._entries, strict=True)
            ]
            if self._gap(self._name, columns, self._width) >= gap:
                return widest
        return None

    def _cells(self, widest: float) -> list[list[Box]]:
        """Return each entry, or its name if it is wider than that. Equal entries share one."""

        def cell(entry: _Entry) -> Box:
            is_named = entry.size_text in self._indices
            if entry.width <= widest and not is_named:
                return entry.box
            if not is_named:
                self._give_name(entry, len(self._named) + (0 not in self._named))
            text = entry.sign + self._short_name(self._indices[entry.size_text])
            return Box(text, width_of(text))

        return [list(map(cell, row)) for row in self._entries]

    def _give_name(self, entry: _Entry, index: int) -> None:
        self._indices[entry.size_text] = index
        self._named[index] = Statement(self._short_name(index), entry.size)

    def _short_name(self, index: int) -> str:
        return f"{self._letter}_{{{index}}}"

    # The layout.

    def _in_blocks(self) -> Iterator[list[str]]:
        """Yield runs of columns that fit a line, each without its rows of zeros."""
        cells, side = self._cells(_WIDEST_AMONG_NAMES), f"{self._name}_{{w,w'}}"
        widths = [max(x.width for x in column) for column in zip(*cells, strict=True)]
        self._starts_above = False  # The gap below is that with the name on the same line.
        if self._gap(side, [max(widths)], self._width) < _CLEAR_GAP:
            self._starts_above = True
        start = 0
        while start < len(widths):
            end = start + 1
            while end < len(widths) and (
                self._gap(side, widths[start : end + 1], self._width) >= _CLEAR_GAP
            ):
                end += 1
            kept = [k for k, row in enumerate(cells) if any(x.text != "0" for x in row[start:end])]
            for first in range(0, len(kept), _MOST_ROWS):
                run = kept[first : first + _MOST_ROWS]
                block = [cells[k][start:end] for k in run]
                words = [self._rows[k] for k in run]
                yield self._lines(side, block, words, self._columns[start:end])
            start = end

    def _start(self, side: str) -> Box:
        """Return all that stands before the left parenthesis."""
        width = width_of(side) + RELATION
        if not self._denominator:
            return Box(f"{side} =", width)
        name = self._short_name(0)
        below = Box(name, width_of(name)) if 0 in self._named else self._denominator.box
        width += below.width + FRACTION_MARGIN
        return Box(rf"{side} = \frac{{1}}{{{below.text}}}", width)

    def _gap(self, side: str, columns: Sequence[float], room: float) -> float:
        """Return the space that is left for each column, if their entries are that wide."""
        taken = (0 if self._starts_above else self._start(side).width) + _FRAME + self._word
        return (room - taken - sum(max(x, self._word) for x in columns)) / len(columns)

    def _column_format(self, side: str, cells: list[list[Box]]) -> str:
        """Space the columns as widely as the line allows, if possible beside the number."""
        widths = [max(x.width for x in column) for column in zip(*cells, strict=True)]
        padded, edge = self._width - 2 * THIN_SPACE, r"@{\,}"
        gap = self._gap(side, widths, padded - EQUATION_NUMBER)
        if gap < _CLEAR_GAP:
            gap = self._gap(side, widths, padded - _SHIFT)
        if gap < _LEAST_GAP:
            gap, edge = _LEAST_GAP, "@{}"
        gap = floor(5 * min(gap, _USUAL_GAP)) / 5
        half, whole = (rf"@{{\hspace{{{x:g}pt}}}}" for x in (gap / 2, gap))
        others = f"*{{{len(widths) - 1}}}{{{whole}c}}" if len(widths) > 1 else ""
        return f"{edge}c{half}|{half}c{others}{edge}"

    def _lines(
        self, side: str, cells: list[list[Box]], rows: Sequence[str], columns: Sequence[str]
    ) -> list[str]:
        has_fractions = any(x.height == 2 for row in cells for x in row)
        body = [
            " & ".join([rf"\scriptstyle {word}", *(x.text for x in row)])
            for word, row in zip(rows, cells, strict=True)
        ]
        # In braces, the parentheses take no space beside them.
        array = [
            rf"{{\left(\begin{{array}}{{{self._column_format(side, cells)}}}",
            "".join(rf"& \scriptstyle {word} " for word in columns) + r"\\ \hline",
            r"\rule{0pt}{2.5ex}" + (" \\\\[4pt]\n  " if has_fractions else " \\\\\n  ").join(body),
            r"\end{array}\right)}",
        ]
        ending = [rf"&\quad{modulus_box(self._prime).text}"] if self._prime else []
        start, text = self._start(side).text, "\n  ".join(array)
        if self._starts_above:
            times = rf" \, {TIMES}" if self._denominator else ""
            return [f"&{start}{times}", f"&{text}", *ending]
        return [f"&{start}\n  {text}", *ending]


def _free_letter(formulas: Formulas, names: Names, letter: str) -> str:
    """Return the letter, with as many primes as keep it apart from every name in the formulas."""
    taken = {names(x).split("_")[0] for x in (*formulas.free_names, *dict(formulas.definitions))}
    while letter in taken:
        letter += "'"
    return letter
