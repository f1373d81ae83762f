"""The paper's inverse, G = F^T (F F^T)^-1 (section 4.3)."""

from functools import cached_property

from ...algebra.dense import transposed
from ...algebra.fields import Field, Rows
from ...algebra.named_solvers import TriangularFactors
from ...errors import PoleError
from ...kinematics.invariants import Invariants
from ...words.alphabet import Alphabet
from ...words.word import Letters, Word
from ..relations import bcj_matrix
from .inverse import Inverse
from .symbolic import SymbolicInverse, WordVector


class PaperInverse(Inverse):
    """It is finite at every real point where F is finite and has full rank, but very long."""

    name = "paper"
    saved_version = 1
    has_short_entries = False
    may_cancel = False  # The tests show this for every process that has a closed form.

    def matrix_at(self, alphabet: Alphabet, s: Invariants) -> Rows:
        """Return G at a point, by solving with F F^T."""
        f = s.field.matrix(bcj_matrix(s, alphabet.basis, alphabet.gluon_basis))
        try:
            return transposed((f * f.transpose()).solve(f).tolist())
        except ZeroDivisionError:
            raise PoleError("F F^T is singular at this point") from None

    def symbolic(self, alphabet: Alphabet, out: Field) -> SymbolicInverse:
        """Return the solver that goes through the triangular factors of F F^T."""
        return _SymbolicPaper(alphabet, out)


class _SymbolicPaper(SymbolicInverse):
    """A word of B that is also in B0 has a unit row in F, which splits off exactly."""

    @cached_property
    def _dense_part(self) -> dict[Word, WordVector]:
        units = {w for w in self.alphabet.basis if self._f(w) == {w: self.out.one}}
        return {
            w: {u: entry for u, entry in self._f(w).items() if u not in units}
            for w in self.alphabet.basis
            if w not in units
        }

    @cached_property
    def _dense_columns(self) -> dict[Word, WordVector]:
        rows = self._dense_part.items()
        return {u: {w: row[u] for w, row in rows if u in row} for u in self.alphabet.gluon_basis}

    @cached_property
    def _gram(self) -> TriangularFactors:
        """F F^T is positive definite at real points, so no pivot vanishes while F has full rank."""
        rows = self._dense_part
        upper = {
            (a, b): self.out.named(self._dot(rows[a], rows[b]), "FFT", a, b)
            for a in rows
            for b in rows
            if a <= b
        }
        gram = [[upper[min(a, b), max(a, b)] for b in rows] for a in rows]
        return TriangularFactors(self.out, gram, list(rows), list(rows))

    def _solve(self, w: Letters) -> WordVector:
        out, rows = self.out, self._dense_part
        if w in rows:
            right = self._unit_vector(list(rows), w)
        else:
            right = [-entry for (entry,) in self._f_entries(list(rows), [w])]
        weights: WordVector = dict(zip(rows, self._gram.solve(right, "X", w), strict=True))
        column: WordVector = {
            u: out.one if u == w else self._dot(entries, weights)
            for u, entries in self._dense_columns.items()
        }
        return self._named_column("G", w, column)
