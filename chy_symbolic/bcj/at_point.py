"""G and c at a point: the definitions as they stand, on the field's own matrices."""

from ..algebra.dense import transposed
from ..algebra.fields import Rows
from ..errors import PoleError
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet
from .blocks import distinct_blocks, paired_column
from .kernel import kernel_matrix
from .poles import singular_block_error
from .relations import bcj_matrix

INVERSES = ("paper", "compact")


def right_inverse(alphabet: Alphabet, s: Invariants, inverse: str) -> Rows:
    """G, with rows in B0 and columns in B."""
    field = s.field
    if inverse == "paper":
        f = field.matrix(bcj_matrix(s, alphabet.basis, alphabet.gluon_basis))
        try:
            return transposed((f * f.transpose()).solve(f).tolist())
        except ZeroDivisionError:
            raise PoleError(
                "F F^T is singular at this point. At a complex point or modulo a prime that can "
                "happen although F has full rank; try the inverse 'compact'"
            ) from None
    columns = [paired_column(word) for word in alphabet.basis]
    try:
        minor_inverse = field.matrix(bcj_matrix(s, alphabet.basis, columns)).inv()
    except ZeroDivisionError:
        raise _singular_minor_error(alphabet, s) from None
    rows = dict(zip(columns, minor_inverse.tolist(), strict=True))
    return [rows.get(word, [field.zero] * len(columns)) for word in alphabet.gluon_basis]


def coefficients(alphabet: Alphabet, s: Invariants, inverse: str) -> Rows:
    """c = S^T G, with rows v in B0 and columns in B."""
    kernel = kernel_matrix(s, alphabet.gluon_basis, alphabet.gluon_basis)
    return s.field.multiply(kernel, right_inverse(alphabet, s, inverse))


def _singular_minor_error(alphabet: Alphabet, s: Invariants) -> PoleError:
    for block, _ in distinct_blocks(alphabet):
        if s.field.is_zero(s.field.matrix(bcj_matrix(s, block.rows, block.columns)).det()):
            return singular_block_error(block, s)
    return PoleError("the compact inverse is singular at this point, to the working precision")
