"""The support of the scattering equations as an algebra, in which sums over solutions are
traces."""

from functools import cache, cached_property

from .. import limits
from ..algebra.fields import Element, Rows
from ..algebra.named_solvers import minors
from ..algebra.quotient import QuotientAlgebra, Remainder
from ..errors import PoleError
from ..kinematics.invariants import Invariants, symbolic_invariants
from ..progress import Progress, silent
from .elimination import parametrise, unknowns_in_t
from .equations import Punctures, finite_gauge, gauge_fixed, reduced_determinant


class Support:
    """All solutions at one point. An element of `algebra` is a function on them, and `s` is the
    point in that algebra."""

    def __init__(self, s: Invariants, progress: Progress = silent) -> None:
        self.point = s
        self.parametrisation = parametrise(s, progress)
        self.algebra = QuotientAlgebra(s.field, self.parametrisation.eliminant)
        self.s = s.over(self.algebra, self.algebra.constant)
        self._jacobians: dict[Punctures, Remainder] = {}

    @cached_property
    def punctures(self) -> Punctures:
        """Return the punctures in the gauge z_1 = infinity, z_2 = 1, z_n = 0."""
        unknowns = unknowns_in_t(self.point, self.algebra, self.parametrisation)
        return gauge_fixed(self.algebra, unknowns)

    @cached_property
    def finite_punctures(self) -> Punctures:
        """Return the punctures in a gauge where z_1 is a small integer, so that all are finite."""
        # Each coordinate of each solution rules out at most one shift.
        end = self.s.points * self.algebra.dimension
        if prime := self.point.field.prime:
            end = min(end, prime - 1)  # With that shift, z_1 would be z_n.
        for shift in range(1, end):
            try:
                return finite_gauge(self.punctures, shift)
            except ZeroDivisionError:
                continue
        raise PoleError("no gauge keeps every solution finite; use a larger prime")

    def jacobian(self, z: Punctures) -> Remainder:
        """Return J, in the gauge of `z`."""
        if z not in self._jacobians:
            determinant = reduced_determinant(self.s, z, self._determinant)
            self._jacobians[z] = self.algebra.inverse(determinant)
        return self._jacobians[z]

    def sum(self, z: Punctures, integrand: Remainder) -> Element:
        """Return the sum of J times the integrand over all solutions."""
        return self.algebra.trace(self.jacobian(z) * integrand)

    def _determinant(self, matrix: Rows) -> Element:
        # Elimination could meet a pivot that vanishes at some of the solutions only.
        every = tuple(range(len(matrix)))
        return minors(self.algebra, matrix)(every, every)


@cache
def symbolic_support(points: int) -> Support:
    """Return the solutions for symbolic invariants.

    They are shared, and kept out of results: FLINT's multivariate polynomials cannot be pickled.
    """
    limits.SYMBOLIC_TRACE.require(points)
    return Support(symbolic_invariants(points))
