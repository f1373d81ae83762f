"""Determinants of diagonal blocks as factored rational functions: a proof with no sample point."""

from collections.abc import Set
from itertools import combinations

from .. import limits
from ..algebra.fields import Rows
from ..algebra.rational_functions import RationalFunction, RationalFunctions
from ..bcj.blocks import Block, distinct_blocks, row_sector
from ..bcj.product_formula import product_determinant
from ..bcj.relations import bcj_matrix
from ..expressions.variables import defined, invariant
from ..formulas.domain import Domain
from ..formulas.formulas import Formulas, Subject
from ..kinematics.invariants import Invariants, Subset, independent_pairs, symbolic_invariants
from ..kinematics.notation import notation
from ..progress import Progress
from ..results.closed_form import ClosedForm
from ..words.alphabet import Alphabet


class _Determinants(Subject):
    def notes(self, alphabet: Alphabet, heads: Set[str]) -> list[str]:
        return ["Each block is named by its first row, and stands for all its copies."] + [
            f"The block of {block.rows[0]} is left out: its determinant is too long to expand."
            for block, _ in distinct_blocks(alphabet)
            if not is_feasible(alphabet, block)
        ]


DETERMINANTS = _Determinants("determinants", "The determinants of the diagonal blocks of $F$")
SUBJECTS = (DETERMINANTS,)


def block_determinants(alphabet: Alphabet, progress: Progress) -> ClosedForm:
    """Return the factored determinant of each kind of block that is short enough to expand."""
    limit = limits.DETERMINANT_OF_THREE_LINES if alphabet.pairs == 3 else limits.DETERMINANT
    limit.require(alphabet.points)
    blocks = [block for block, _ in distinct_blocks(alphabet) if is_feasible(alphabet, block)]
    results = []
    for done, block in enumerate(blocks):
        progress("determinants", done, len(blocks))
        value = notation(alphabet.points).express(symbolic_determinant(block))
        results.append((defined("det", block.rows[0]), value))
    return ClosedForm(Formulas(DETERMINANTS, Domain(alphabet), tuple(results)))


def block_invariants(block: Block) -> Invariants:
    """Return a point with one variable for each invariant that the block depends on.

    The block sees its head only through sums that momentum conservation fixes, so letter 1 can
    stand for the whole head. The polynomials are far shorter than in the usual variables.
    """
    n = len(block.rows[0])
    moving = sorted(letter for letter in block.tails[0] if letter < n - 1)
    pairs = [pair for pair in combinations([*moving, n - 1, n], 2) if pair[0] < n - 1]
    field = RationalFunctions([invariant(pair) for pair in pairs or [(n - 1, n)]])
    values: dict[Subset, RationalFunction] = dict(zip(pairs, field.generators, strict=False))
    for letter in moving:
        values[1, letter] = -field.sum(values[pair] for pair in pairs if letter in pair)
    return Invariants(n, field, (values.get(pair, field.zero) for pair in independent_pairs(n)))


def is_feasible(alphabet: Alphabet, block: Block) -> bool:
    """Return whether the block's determinant can be expanded.

    With two whole fermion lines after its head, it has an irreducible factor of degree 10 or more
    in 14 or more variables.
    """
    whole_lines, _, _ = row_sector(alphabet, block.rows[0])
    return whole_lines < 2


def symbolic_determinant(block: Block) -> RationalFunction:
    """Return the block's determinant, by the product formula where there is one."""
    if block.pairs == 3:
        return product_determinant(block, symbolic_invariants(len(block.rows[0])))
    return eliminated_determinant(block)


def eliminated_determinant(block: Block) -> RationalFunction:
    """Return the block's determinant by Gaussian elimination, in `block_invariants`."""
    s = block_invariants(block)
    matrix = bcj_matrix(s, block.rows, block.columns)
    determinant: RationalFunction = s.field.one
    while matrix:
        i, j = _cheapest_pivot(matrix)
        top = matrix.pop(i)
        pivot = top.pop(j)
        determinant = determinant * (-pivot if (i + j) % 2 else pivot)
        for row in matrix:
            ratio = row.pop(j) / pivot
            row[:] = [a - ratio * b for a, b in zip(row, top, strict=True)]
    return determinant


def _cheapest_pivot(matrix: Rows) -> tuple[int, int]:
    """Choose the pivot by Markowitz's rule of least fill-in, and then the shortest entry."""
    nonzero = [(i, j) for i, row in enumerate(matrix) for j, x in enumerate(row) if x.coefficient]

    def cost(place: tuple[int, int]) -> tuple[int, int]:
        in_row, in_column = (sum(other[k] == place[k] for other in nonzero) for k in (0, 1))
        polynomials = [factor.polynomial for factor in matrix[place[0]][place[1]].factors]
        return (in_row - 1) * (in_column - 1), sum(
            len(p) for p in polynomials if p.total_degree() > 1
        )

    return min(nonzero, key=cost)
