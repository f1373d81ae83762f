"""What to tell the user where a right inverse is not finite.

Either the rank of F drops, and then no inverse can help, or the pole belongs to that one inverse.
Both are computed, so that no advice is a guess.
"""

from contextlib import suppress

from ..algebra.fields import BALLS
from ..errors import ChyError, PoleError
from ..kinematics.invariants import Invariants
from ..words.alphabet import Alphabet
from .inverses import COMPACT, PAPER, RECURSIVE, Inverse
from .relations import bcj_matrix

WHOLE_MATRIX_LIMIT = 9
"""The largest n at which all of F is computed at a point, for its rank. It has (n-3)! columns."""


def explained(alphabet: Alphabet, s: Invariants, failed: Inverse, cause: str) -> PoleError:
    """Return the error for a point at which `cause` stopped the inverse `failed`."""
    if s.field is BALLS:
        return PoleError(f"{cause}, to the working precision")
    if alphabet.points > WHOLE_MATRIX_LIMIT:
        return PoleError(f"{cause}; the rank of F may drop there")
    for other in (RECURSIVE, COMPACT, PAPER):
        if other != failed and is_finite(alphabet, s, other):
            return PoleError(f"{cause}; the inverse '{other.name}' is finite there")
    return PoleError(rank_drop(alphabet, s) or cause)


def is_finite(alphabet: Alphabet, s: Invariants, inverse: Inverse) -> bool:
    """Return whether the inverse is shown to be finite at the point.

    At an exact point one large prime decides, which is far quicker, and errs only by saying no.
    """
    try:
        inverse.matrix_at(alphabet, s.modulo_prime())
    except ChyError:
        return False
    return True


def rank_drop(alphabet: Alphabet, s: Invariants) -> str | None:
    """Return a statement of the rank, if F is finite at the point and its rank is not full."""
    with suppress(PoleError):
        rank = s.field.matrix(bcj_matrix(s, alphabet.basis, alphabet.gluon_basis)).rank()
        if rank < alphabet.basis_size:
            return rank_drop_message(rank, alphabet.basis_size, s.field.prime)
    return None


def rank_drop_message(rank: int, size: int, prime: int | None = None) -> str:
    """Return the sentence that says that F has that rank of `size`, and what may help."""
    modulo, remedy = (f" modulo {prime}", "another prime or ") if prime else ("", "")
    return (
        f"F has rank {rank} of {size} at this point{modulo}, so no finite E-hat exists there; "
        f"{remedy}another labelling of the lines may avoid it, and E (klt_integrand, or chy "
        "klt-integrand) needs no inverse of F"
    )
