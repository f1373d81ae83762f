"""G and c at a point."""

from ..algebra.fields import Element, Rows
from ..errors import PoleError
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet, barred
from ..words.word import Letters
from .inverses import RECURSIVE, Inverse, inverse_matrix
from .kernel import apply_kernel, kernel_matrix
from .recursive import Extension, equations
from .singular import explained


def right_inverse(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> Rows:
    """G, with rows in B0 and columns in B."""
    try:
        return inverse_matrix(alphabet, s, inverse)
    except PoleError as error:
        raise explained(alphabet, s, inverse, str(error)) from None


def coefficients(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> Rows:
    """c = S^T G, with rows v in B0 and columns in B."""
    g = right_inverse(alphabet, s, inverse)
    return s.field.multiply(kernel_matrix(s, alphabet.gluon_basis, alphabet.gluon_basis), g)


def recursive_entry(
    alphabet: Alphabet, s: Invariants, kind: str, row: Letters, column: Letters
) -> Element:
    """One entry of the recursive G or c, with no matrix built."""
    steps = equations(alphabet, [row] if kind == "G" else alphabet.gluon_basis)
    try:
        values = Extension(s)(steps, {column: s.field.one})
    except PoleError as error:
        raise explained(alphabet, s, RECURSIVE, str(error)) from None
    if kind == "G":
        return values.get(row, s.field.zero)
    return apply_kernel(s, s.field, values, [barred(row)])[0]
