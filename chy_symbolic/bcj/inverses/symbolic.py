"""G and c in closed form, a column at a time.

F and S are always factored rational functions. What follows from them runs over a second field:
the same rational functions for the expanded form, or named definitions for the nested one.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache

from ...algebra.fields import Element, Field, Rows
from ...kinematics.invariants import symbolic_invariants
from ...words.alphabet import Alphabet
from ...words.word import Letters
from ..kernel import SparseKernel, kernel_matrix
from ..relations import BcjRow

WordVector = dict[Letters, Element]
"""A row or column of a matrix, by word. A word that is left out has the entry 0."""

# From here the plain product S G would be most of the result's size.
_SPLIT_KERNEL_FROM = 8


class SymbolicInverse(ABC):
    """The columns of one inverse, with each intermediate result named once in the field `out`."""

    def __init__(self, alphabet: Alphabet, out: Field) -> None:
        self.alphabet, self.out = alphabet, out
        self.s = symbolic_invariants(alphabet.points)
        self._columns: dict[Letters, WordVector] = {}
        self._f = cache(self._f_row)
        self._kernel = cache(self._kernel_row)
        self._sparse_kernel = SparseKernel(self.s, out)

    @abstractmethod
    def _solve(self, w: Letters) -> WordVector:
        """Compute the column w of G."""

    def column(self, w: Letters) -> WordVector:
        """Return the column w of G, which is computed only once."""
        if w not in self._columns:
            self._columns[w] = self._solve(w)
        return self._columns[w]

    def entry(self, u: Letters, w: Letters) -> Element:
        """Return G_{uw} alone."""
        return self.column(w).get(u, self.out.zero)

    def coefficients(self, rows: Sequence[Letters], w: Letters) -> list[Element]:
        """Return c_{v-bar w} for each of the given v in B0."""
        column = self.column(w)
        if self._splits_kernel(rows, column):
            return self._sparse_kernel.times(column, rows, "SG", w)
        return [self._dot(self._kernel(v), column) for v in rows]

    def _splits_kernel(self, rows: Sequence[Letters], column: WordVector) -> bool:
        """Return whether S is applied in sparse steps, and not entry by entry."""
        return self.alphabet.points >= _SPLIT_KERNEL_FROM and len(rows) > 1 and len(column) > 1

    def _f_row(self, w: Letters) -> WordVector:
        row = BcjRow(self.s, w)
        return self._named_row("F", w, {u: row.entry(u) for u in sorted(row.support())})

    def _f_entries(self, rows: Sequence[Letters], columns: Sequence[Letters]) -> Rows:
        return [[self._f(w).get(u, self.out.zero) for u in columns] for w in rows]

    def _kernel_row(self, v: Letters) -> WordVector:
        words = self.alphabet.gluon_basis
        entries = zip(words, kernel_matrix(self.s, [v], words)[0], strict=True)
        return {u: self.out.named(entry, "S", *sorted((u, v))) for u, entry in entries}

    def _named_row(self, head: str, row: Letters, values: WordVector) -> WordVector:
        return self._nonzero({w: self.out.named(x, head, row, w) for w, x in values.items()})

    def _named_column(self, head: str, column: Letters, values: WordVector) -> WordVector:
        return self._nonzero({w: self.out.named(x, head, w, column) for w, x in values.items()})

    def _nonzero(self, values: WordVector) -> WordVector:
        return {word: x for word, x in values.items() if not self.out.is_zero(x)}

    def _unit_vector(self, words: Sequence[Letters], w: Letters) -> list[Element]:
        return [self.out.one if word == w else self.out.zero for word in words]

    def _dot(self, left: WordVector, right: WordVector) -> Element:
        shared = [word for word in left if word in right]
        return self.out.dot(map(left.get, shared), map(right.get, shared))
