"""The rank of F at a given point, where it may truly drop."""

from ..algebra.fields import RATIONALS, PrimeField
from ..bcj.blocks import distinct_blocks
from ..bcj.relations import BcjRow, bcj_matrix
from ..bcj.singular import WHOLE_MATRIX_LIMIT
from ..errors import ChyError, check_size
from ..kinematics.invariants import Invariants
from ..limits import require_size
from ..words.alphabet import Alphabet
from .certificate import PRIME
from .determinants import block_determinant, vectorised_matrix


def rank_at(alphabet: Alphabet, s: Invariants) -> int:
    """The rank over the field of the point. Full rank modulo a prime proves it; a lower one does
    not."""
    blocks = [block for block, _ in distinct_blocks(alphabet)]
    for block in blocks:
        for row in block.rows:
            BcjRow(s, row)  # Names the invariant if F has a pole here.
    if s.field is not RATIONALS:
        return _whole_rank(alphabet, s)
    try:
        residues = s.over(PrimeField(PRIME))
        independent = [int(value) for value in residues.independent]
        if all(block_determinant(block, PRIME, independent) for block in blocks):
            return alphabet.basis_size
    except ChyError:
        residues = None  # The prime divides a denominator.
    check_size(
        alphabet.points,
        WHOLE_MATRIX_LIMIT,
        "a diagonal block is singular at this point, and the rank of the whole of F",
        "move the point slightly, or leave it out to get the generic rank",
    )
    rows, columns = alphabet.basis, alphabet.gluon_basis
    if residues and vectorised_matrix(residues, PRIME, rows, columns).rank() == len(rows):
        return len(rows)
    return RATIONALS.matrix(bcj_matrix(s, rows, columns)).rank()


def _whole_rank(alphabet: Alphabet, s: Invariants) -> int:
    work = "the rank at a complex point or modulo a prime"
    check_size(alphabet.points, WHOLE_MATRIX_LIMIT, work, "give a rational point, or none")
    rows, columns = alphabet.basis, alphabet.gluon_basis
    residues = s.residues()
    rank = residues.field.matrix(bcj_matrix(residues, rows, columns)).rank()
    if s.is_complex and rank < len(rows):
        require_size("a matrix at a complex point", alphabet.points)
        return s.field.matrix(bcj_matrix(s, rows, columns)).rank()
    return rank
