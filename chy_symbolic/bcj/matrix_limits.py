"""Which size limit holds for a matrix, by the numbers that it is computed in."""

from dataclasses import dataclass

from .. import limits
from ..kinematics.invariants import Invariants
from ..points.point import PointLike, invariants_at
from ..words.alphabet import Alphabet


@dataclass(frozen=True)
class MatrixLimits:
    """The limits of one way to compute a matrix: in closed form, and at each kind of point."""

    closed_form: limits.SizeLimit
    rational: limits.SizeLimit
    modular: limits.SizeLimit
    complex: limits.SizeLimit = limits.COMPLEX_MATRIX

    def require(self, points: int, s: Invariants | None) -> None:
        """Refuse an n that is too large at that point, or for a closed form if there is none."""
        if s is None:
            self.closed_form.require(points)
        elif s.is_complex:
            self.complex.require(points)
        elif s.field.prime:
            self.modular.require(points)
        else:
            self.rational.require(points)

    def read_point(
        self, alphabet: Alphabet, at: PointLike | None, prime: int | None
    ) -> Invariants | None:
        """Return the invariants of the point, or None for a closed form.

        The size is checked before the point is read, and again once its field is known.
        """
        n = alphabet.points
        if at is None:
            self.closed_form.require(n)
        else:
            limits.require_before_reading(self.rational, self.modular, n, prime)
        s = invariants_at(at, prime, n, alphabet.pairs)
        self.require(n, s)
        return s


WHOLE_MATRIX = MatrixLimits(limits.CLOSED_FORM, limits.RATIONAL_MATRIX, limits.MODULAR_MATRIX)
