"""The compact inverse: that of the square minor of `bcj.blocks`, and zero in the other rows."""

from functools import cache, cached_property

from ...algebra.fields import Element, Field, Rows
from ...algebra.named_solvers import TriangularFactors, minors, without
from ...algebra.rational_functions import polynomial_value
from ...errors import PoleError
from ...expressions.definitions import Definitions
from ...expressions.printing import plain
from ...kinematics.invariants import Invariants
from ...kinematics.notation import notation
from ...words.alphabet import Alphabet
from ...words.word import Letters
from ..blocks import Block, diagonal_blocks, distinct_blocks, paired_column
from ..linear_factors import linear_determinant, linear_pivots
from ..relations import bcj_matrix
from .inverse import Inverse
from .symbolic import SymbolicInverse, WordVector

# Cofactors grow as 2^size; past this size a block is solved by elimination.
_LARGEST_COFACTOR_BLOCK = 6


class CompactInverse(Inverse):
    """Its poles are those of F, and the zeros of the determinants of the diagonal blocks."""

    name = "compact"
    saved_version = 1
    expandable_at_seven = ("G",)

    def matrix_at(self, alphabet: Alphabet, s: Invariants) -> Rows:
        """Return G at a point, by inverting the square minor."""
        field, columns = s.field, [paired_column(word) for word in alphabet.basis]
        try:
            minor_inverse = field.matrix(bcj_matrix(s, alphabet.basis, columns)).inv()
        except ZeroDivisionError:
            raise _singular_minor_error(alphabet, s) from None
        rows = dict(zip(columns, minor_inverse.tolist(), strict=True))
        return [rows.get(word, [field.zero] * len(columns)) for word in alphabet.gluon_basis]

    def symbolic(self, alphabet: Alphabet, out: Field) -> SymbolicInverse:
        """Return the solver that substitutes back through the diagonal blocks."""
        return _SymbolicCompact(alphabet, out)


def _singular_minor_error(alphabet: Alphabet, s: Invariants) -> PoleError:
    for block, _ in distinct_blocks(alphabet):
        if s.field.is_zero(s.field.matrix(bcj_matrix(s, block.rows, block.columns)).det()):
            cause = _vanishing_factor(block, s)
            return PoleError(f"the point lies on a pole of the compact inverse: {cause} vanishes")
    return PoleError("the compact inverse is singular at this point")


def _vanishing_factor(block: Block, s: Invariants) -> str:
    """Name the factor of a singular block's determinant that is zero at the point."""
    if determinant := linear_determinant(block):
        for factor in determinant.factors:
            if s.field.is_zero(polynomial_value(factor.polynomial, s.independent, s.field)):
                return plain(notation(s.points).factor(factor)).lstrip("-")
    return f"the determinant of the block of {block.rows[0]}"


class _SymbolicCompact(SymbolicInverse):
    def __init__(self, alphabet: Alphabet, out: Field) -> None:
        super().__init__(alphabet, out)
        self._block_inverse = cache(self._invert_block)

    @cached_property
    def _blocks(self) -> list[Block]:
        return diagonal_blocks(self.alphabet)

    def _solve(self, w: Letters) -> WordVector:
        last = next(k for k, block in enumerate(self._blocks) if w in block.rows)
        column: WordVector = {}
        for block in self._blocks[last::-1]:
            residuals: WordVector = {
                row: self.out.one if row == w else -self._dot(self._f(row), column)
                for row in block.rows
            }
            if right := self._named_column("R", w, residuals):
                inverse = self._block_inverse(block)
                solved = {u: self._dot(inverse[u], right) for u in inverse}
                column |= self._named_column("G", w, solved)
        return dict(sorted(column.items()))

    def _invert_block(self, block: Block) -> dict[Letters, WordVector]:
        if len(block.rows) > _LARGEST_COFACTOR_BLOCK:
            return self._invert_by_elimination(block)
        tag = block.rows[0]
        minor = minors(self.out, self._f_entries(block.rows, block.columns), tag)
        every = tuple(range(len(block.rows)))
        factored = linear_determinant(block) if isinstance(self.out, Definitions) else None
        determinant = self.out.named(factored or minor(every, every), "det", tag)

        def entry(i: int, j: int) -> Element:
            cofactor = minor(without(every, i), without(every, j))
            return (-cofactor if (i + j) % 2 else cofactor) / determinant

        return {
            u: self._named_row("Finv", u, {w: entry(i, j) for i, w in enumerate(block.rows)})
            for j, u in enumerate(block.columns)
        }

    def _invert_by_elimination(self, block: Block) -> dict[Letters, WordVector]:
        rows, columns, pivots = zip(*linear_pivots(block), strict=True)
        factors = TriangularFactors(self.out, self._f_entries(rows, columns), rows, columns, pivots)
        solutions = {w: factors.solve(self._unit_vector(rows, w), "Finv", w) for w in rows}
        return {u: {w: solutions[w][k] for w in block.rows} for k, u in enumerate(columns)}
