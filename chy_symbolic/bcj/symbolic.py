"""G and c in closed form, a column at a time.

F and S are always factored rational functions. What follows from them runs over a second field:
the same rational functions for the expanded form, or named definitions for the nested one.
"""

from collections.abc import Iterable, Sequence
from functools import cache, cached_property

from ..algebra.fields import Element, Field
from ..algebra.named_solvers import TriangularFactors, minors, without
from ..expressions.definitions import Definitions
from ..kinematics.invariants import symbolic_invariants
from ..words.alphabet import Alphabet
from ..words.word import Letters, Word
from .blocks import Block, diagonal_blocks
from .completion import completed_matrix, pivot_order
from .inverses import COMPACT, PAPER, RECURSIVE, Inverse
from .kernel import apply_kernel, kernel_matrix
from .poles import linear_determinant, linear_pivots
from .recursive import Equation, Extension, equations
from .relations import BcjRow

Sparse = dict[Letters, Element]

# Cofactors grow as 2^size; past this size a block is solved by elimination.
_LARGEST_COFACTOR_BLOCK = 6
# From here the plain product S G would be most of the result's size.
_SPLIT_KERNEL_FROM = 8


class SymbolicInverse:
    def __init__(self, alphabet: Alphabet, inverse: Inverse, out: Field) -> None:
        self.alphabet, self.inverse, self.out = alphabet, inverse, out
        self.s = symbolic_invariants(alphabet.points)
        self.column = cache(self._column)
        self._f = cache(self._f_row)
        self._kernel = cache(self._kernel_row)
        self._block_inverse = cache(self._invert_block)

    def entry(self, u: Letters, w: Letters) -> Element:
        """G_{uw} alone."""
        if self.inverse == RECURSIVE:
            return self._extended(equations(self.alphabet, [u]), w).get(u, self.out.zero)
        return self.column(w).get(u, self.out.zero)

    def coefficients(self, rows: Sequence[Letters], w: Letters) -> list[Element]:
        """c_{v-bar w}, for each of the given v in B0."""
        column = self.column(w)
        is_large = self.alphabet.points >= _SPLIT_KERNEL_FROM and len(rows) > 1 and len(column) > 1
        if is_large or (self.inverse == RECURSIVE and isinstance(self.out, Definitions)):
            return apply_kernel(self.s, self.out, column, rows, "SG", w)
        return [self._dot(self._kernel(v), column) for v in rows]

    def _column(self, w: Letters) -> Sparse:
        if self.inverse == PAPER:
            return self._paper_column(w)
        if self.inverse == COMPACT:
            return self._compact_column(w)
        if self.inverse.vanish:
            return self._completion_column(w)
        # With no word to vanish, B is B0, and the recursion gives the identity too.
        return self._extended(self._equations, w)

    def _f_row(self, w: Letters) -> Sparse:
        row = BcjRow(self.s, w)
        return self._name_all("F", {(w, u): row.entry(u) for u in sorted(row.support())}, key=1)

    def _kernel_row(self, v: Letters) -> Sparse:
        words = self.alphabet.gluon_basis
        entries = zip(words, kernel_matrix(self.s, [v], words)[0], strict=True)
        return {u: self.out.named(entry, "S", *sorted((u, v))) for u, entry in entries}

    def _name_all(
        self, head: str, values: dict[tuple[Letters, Letters], Element], key: int
    ) -> Sparse:
        named = {words[key]: self.out.named(x, head, *words) for words, x in values.items()}
        return {word: value for word, value in named.items() if not self.out.is_zero(value)}

    def _dot(self, left: Sparse, right: Sparse) -> Element:
        return self.out.sum(value * right[word] for word, value in left.items() if word in right)

    # The recursion.

    @cached_property
    def _equations(self) -> list[Equation]:
        return list(equations(self.alphabet, self.alphabet.gluon_basis))

    @cached_property
    def _extension(self) -> Extension:
        return Extension(self.s, self.out)

    def _extended(self, steps: Iterable[Equation], w: Letters) -> Sparse:
        return self._extension(steps, {w: self.out.one}, "G", w)

    # A completion: the columns for B of the inverse of F with further rows.

    @cached_property
    def _completed(self) -> tuple[list[Word], list[Word], TriangularFactors]:
        rows, columns = pivot_order(self.alphabet, self.inverse.vanish)
        places = list(map(self.alphabet.gluon_basis.index, columns))
        square = completed_matrix(self.alphabet, rows, self.out, self._f)
        matrix = [[row[k] for k in places] for row in square]
        return rows, columns, TriangularFactors(self.out, matrix, rows, columns)

    def _completion_column(self, w: Letters) -> Sparse:
        out, (rows, columns, factors) = self.out, self._completed
        solution = factors.solve([out.one if x == w else out.zero for x in rows], "G", w)
        return {u: x for u, x in sorted(zip(columns, solution, strict=True)) if not out.is_zero(x)}

    # F^T (F F^T)^-1. A word of B that is also in B0 has a unit row, which splits off exactly.

    @cached_property
    def _dense_part(self) -> dict[Word, Sparse]:
        units = {w for w in self.alphabet.basis if self._f(w) == {w: self.out.one}}
        return {
            w: {u: entry for u, entry in self._f(w).items() if u not in units}
            for w in self.alphabet.basis
            if w not in units
        }

    @cached_property
    def _gram(self) -> TriangularFactors:
        """It is positive definite at real points, so no pivot vanishes while F has full rank."""
        rows = self._dense_part
        upper = {
            (a, b): self.out.named(self._dot(rows[a], rows[b]), "FFT", a, b)
            for a in rows
            for b in rows
            if a <= b
        }
        gram = [[upper[min(a, b), max(a, b)] for b in rows] for a in rows]
        return TriangularFactors(self.out, gram, list(rows), list(rows))

    def _paper_column(self, w: Letters) -> Sparse:
        out, rows = self.out, self._dense_part
        if w in rows:
            right = [out.one if row == w else out.zero for row in rows]
        else:
            right = [-entry for (entry,) in self._submatrix(list(rows), [w])]
        weights = list(zip(rows.values(), self._gram.solve(right, "X", w), strict=True))
        column = {
            (u, w): out.one if u == w else out.sum(row[u] * x for row, x in weights if u in row)
            for u in self.alphabet.gluon_basis
        }
        return self._name_all("G", column, key=0)  # type: ignore[arg-type]

    # The inverse of the square minor, by back-substitution through its diagonal blocks.

    @cached_property
    def _blocks(self) -> list[Block]:
        return diagonal_blocks(self.alphabet)

    def _compact_column(self, w: Letters) -> Sparse:
        out = self.out
        last = next(k for k, block in enumerate(self._blocks) if w in block.rows)
        column: Sparse = {}
        for block in self._blocks[last::-1]:
            residuals = {
                (row, w): out.one if row == w else -self._dot(self._f(row), column)
                for row in block.rows
            }
            if right := self._name_all("R", residuals, key=0):  # type: ignore[arg-type]
                inverse = self._block_inverse(block)
                column |= self._name_all(
                    "G", {(u, w): self._dot(inverse[u], right) for u in inverse}, key=0
                )
        return dict(sorted(column.items()))

    def _invert_block(self, block: Block) -> dict[Letters, Sparse]:
        if len(block.rows) > _LARGEST_COFACTOR_BLOCK:
            return self._invert_by_elimination(block)
        tag = block.rows[0]
        minor = minors(self.out, self._submatrix(block.rows, block.columns), tag)
        every = tuple(range(len(block.rows)))
        factored = linear_determinant(block) if isinstance(self.out, Definitions) else None
        determinant = self.out.named(factored or minor(every, every), "det", tag)

        def entry(i: int, j: int) -> Element:
            cofactor = minor(without(every, i), without(every, j))
            return (-cofactor if (i + j) % 2 else cofactor) / determinant

        return {
            u: self._name_all(
                "Finv", {(u, w): entry(i, j) for i, w in enumerate(block.rows)}, key=1
            )
            for j, u in enumerate(block.columns)
        }

    def _invert_by_elimination(self, block: Block) -> dict[Letters, Sparse]:
        out = self.out
        rows, columns, pivots = zip(*linear_pivots(block), strict=True)
        matrix = self._submatrix(rows, columns)
        factors = TriangularFactors(out, matrix, rows, columns, pivots)
        solutions = {
            w: factors.solve([out.one if row == w else out.zero for row in rows], "Finv", w)
            for w in rows
        }
        return {u: {w: solutions[w][k] for w in block.rows} for k, u in enumerate(columns)}

    def _submatrix(
        self, rows: Sequence[Letters], columns: Sequence[Letters]
    ) -> list[list[Element]]:
        return [[self._f(w).get(u, self.out.zero) for u in columns] for w in rows]
