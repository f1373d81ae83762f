"""The certified solutions at one point, rounded to doubles, for a point that fails the check."""

import numpy as np

from ...algebra.fields import BALLS
from ...algebra.gaussian import ball
from ...algebra.precision import DOUBLE_BITS, working_precision
from ...errors import CheckError, ChyError, PoleError
from ...kinematics.invariants import Invariants
from ..equations import determinant_in_balls
from ..numerical import solve
from .doubles import ROUND_OFF, InDoubles, in_order, rounding_error

# These are tried in turn, since the determinant cancels where punctures crowd together.
_DIGITS = (20, 100, 500)


def rounded_solutions(s: Invariants) -> InDoubles:
    """Return the nearest doubles to each puncture and each J, or refuse a point that has none."""
    for digits in _DIGITS:
        solutions, precision = solve(s, digits)
        z = np.array([[list(map(complex, x.positions)) for x in solutions]])
        _, (are_distinct,) = in_order(z, ROUND_OFF * abs(z))
        if not are_distinct:
            raise PoleError(
                "two solutions coincide in doubles, as at planar momenta; use solve for more digits"
            )
        with working_precision(precision):
            in_balls = s.over(BALLS, ball)
            jacobians = [1 / determinant_in_balls(in_balls, x) for x in solutions]
        if all(x.rel_accuracy_bits() > DOUBLE_BITS for x in jacobians):
            rounded = np.array([list(map(complex, jacobians))])
            if not (np.isfinite(rounded).all() and abs(rounded).min() > np.finfo(float).tiny):
                raise ChyError("J is beyond the range of doubles; give the point in other units")
            return InDoubles(z, rounded, rounding_error(z))
    raise CheckError(f"balls of {digits} digits are too wide to give J")
