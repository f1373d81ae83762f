"""How far the kernel reaches, and with it whatever is made of it."""

from .. import limits
from ..bcj.matrix_limits import MatrixLimits
from ..errors import SizeLimitError
from ..kinematics.invariants import Invariants
from ..points.point import PointLike
from ..words.alphabet import Alphabet
from .kernel import is_polynomial


def kernel_limits(alphabet: Alphabet) -> MatrixLimits:
    """Return the limits of n. With five lines, B is small enough for one more particle."""
    modular = limits.KERNEL_OF_FIVE_LINES if alphabet.pairs > 4 else limits.KERNEL_AT_POINT
    return MatrixLimits(limits.KERNEL, limits.KERNEL_AT_POINT, modular, limits.COMPLEX_KERNEL)


def require_kernel(alphabet: Alphabet, s: Invariants | None) -> None:
    """Refuse a kernel that is out of reach at that point, or in closed form if there is none."""
    if s is None and not is_polynomial(alphabet):
        raise SizeLimitError(
            "for n_q >= 4 the KLT kernel has a denominator of degree 22 or more, and no closed "
            "form here; give a point (--at POINT) at which no invariant vanishes"
        )
    kernel_limits(alphabet).require(alphabet.points, s)


def point_of_kernel(
    alphabet: Alphabet, at: PointLike | None, prime: int | None
) -> Invariants | None:
    """Return the invariants of a user's point, or None for a closed form, if within reach."""
    if at is None:
        require_kernel(alphabet, None)
    return kernel_limits(alphabet).read_point(alphabet, at, prime)
