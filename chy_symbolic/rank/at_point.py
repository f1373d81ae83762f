"""The rank of F at a given point, where it may truly drop."""

from flint import fmpz

from .. import limits
from ..algebra.fields import RATIONALS, PrimeField
from ..bcj.blocks import distinct_blocks
from ..bcj.relations import BcjRow, bcj_matrix
from ..bcj.singular import WHOLE_MATRIX_LIMIT
from ..kinematics.invariants import Invariants, channels, mask_of
from ..words.alphabet import Alphabet
from .certificate import PRIME
from .determinants import block_determinant, vectorised_matrix

_WITH_SINGULAR_BLOCK = limits.SizeLimit(
    "a diagonal block is singular at this point, and the rank of the whole of F",
    WHOLE_MATRIX_LIMIT,
    "move the point slightly, or leave it out to get the generic rank",
)
_AT_OTHER_POINTS = limits.SizeLimit(
    "the rank at a complex point or modulo a prime",
    WHOLE_MATRIX_LIMIT,
    "give a rational point, or none",
)


def rank_at(alphabet: Alphabet, s: Invariants) -> int:
    """Return the exact rank of F at the point.

    Full rank modulo a prime proves full rank. A lower one is checked in the field of the point.
    """
    blocks = [block for block, _ in distinct_blocks(alphabet)]
    for block in blocks:
        for row in block.rows:
            BcjRow(s, row)  # Names the invariant if F has a pole here.
    if s.field is not RATIONALS:
        return _whole_rank(alphabet, s)
    prime = _regular_prime(s)
    modular = s.over(PrimeField(prime))
    independent = [int(value) for value in modular.independent]
    if all(block_determinant(block, prime, independent) for block in blocks):
        return alphabet.basis_size
    _WITH_SINGULAR_BLOCK.require(alphabet.points)
    rows, columns = alphabet.basis, alphabet.gluon_basis
    if vectorised_matrix(modular, prime, rows, columns).rank() == len(rows):
        return len(rows)
    return RATIONALS.matrix(bcj_matrix(s, rows, columns)).rank()


def _regular_prime(s: Invariants) -> int:
    """Return the first prime from `PRIME` down that divides no denominator, and no s_I but 0."""
    values = [s.of(mask_of(letters)) for letters in channels(s.points)]
    parts = [part for value in values if value for part in (value.p, value.q)]
    return next(p for p in range(PRIME, 2, -2) if fmpz(p).is_prime() and all(x % p for x in parts))


def _whole_rank(alphabet: Alphabet, s: Invariants) -> int:
    _AT_OTHER_POINTS.require(alphabet.points)
    rows, columns = alphabet.basis, alphabet.gluon_basis
    modular = s.modulo_prime()
    rank = modular.field.matrix(bcj_matrix(modular, rows, columns)).rank()
    if s.is_complex and rank < len(rows):
        limits.COMPLEX_MATRIX.require(alphabet.points)
        return s.field.matrix(bcj_matrix(s, rows, columns)).rank()
    return rank
