"""G and c at a point, with advice for the user where the inverse has a pole."""

from ..algebra.fields import Element, Rows
from ..errors import PoleError
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet, barred
from ..words.word import Letters
from .inverses import Inverse
from .kernel import SparseKernel, kernel_matrix
from .singular import explained


def right_inverse(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> Rows:
    """Return G, with rows in B0 and columns in B."""
    try:
        return inverse.matrix_at(alphabet, s)
    except PoleError as error:
        raise explained(alphabet, s, inverse, str(error)) from None


def coefficients(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> Rows:
    """Return c = S^T G, with rows v in B0 and columns in B."""
    g = right_inverse(alphabet, s, inverse)
    return s.field.multiply(kernel_matrix(s, alphabet.gluon_basis, alphabet.gluon_basis), g)


def one_entry(
    alphabet: Alphabet, s: Invariants, inverse: Inverse, kind: str, row: Letters, column: Letters
) -> Element:
    """Return one entry of "G" or "c", from as little of G as the inverse allows."""
    needed_rows = [row] if kind == "G" else alphabet.gluon_basis
    try:
        values = inverse.column_at(alphabet, s, column, needed_rows)
    except PoleError as error:
        raise explained(alphabet, s, inverse, str(error)) from None
    if kind == "G":
        return values.get(row, s.field.zero)
    return SparseKernel(s, s.field).times(values, [barred(row)])[0]
