"""Approximate solutions, followed from a point at which all of them are known.

With s_ab = 2 among z_3, ..., z_{n-1} and s_a2 = s_an = 1, the solutions are the permutations of the
zeros of a Legendre polynomial on (0, 1). The invariants move along target + u (start - target), u
from 1 to 0. The paths follow the f_i themselves, which stay well conditioned as punctures crowd
together. The pencil's eigenvectors do not: in doubles they miss solutions at ordinary n = 9 points.

Arrays hold doubles or, for the paths that doubles cannot finish, balls used as long floats.
"""

from itertools import permutations
from typing import Any

import numpy as np
from flint import acb, acb_mat, ctx, fmpq
from numpy.typing import NDArray

from ..algebra.gaussian import Gaussian, ball, magnitude
from ..kinematics.invariants import Invariants
from ..progress import Progress

Array = NDArray[Any]

# These values are empirical. They decide how soon a path arrives and not what is right, since the
# end of every path is certified.

# A path that has not arrived after so many steps is left to balls, or to the next attempt.
_MOST_STEPS = 5000
# Each path takes its own fraction of the largest step. That grows slowly after a step is accepted,
# and shrinks quickly after one is rejected, so that few are rejected.
_GROWTH = 1.5
_SHRINKAGE = 0.4
# Below this fraction it is round-off that rejects the steps, so the path is given up.
_LEAST_FRACTION = 1e-7
# Newton's corrections after each prediction, and the least ratios at which a step is accepted: of
# the step to the first correction, of each correction to the next, and of the step to the last.
_CORRECTIONS = 3
_STEP_OVER_FIRST_CORRECTION = 3
_CONTRACTION = 4
_STEP_OVER_LAST_CORRECTION = 1000
# Sizes are compared as doubles, which end near 2^-1022.
_MOST_NOISE_BITS = 900
# It brings the starting invariants, 1 and 2, near the typical size of the scaled target's.
_START_DIVISOR = 4

_balls = np.frompyfunc(acb, 1, 1)
_midpoints = np.frompyfunc(acb.mid, 1, 1)


class Paths:
    """The (n-3)! paths to one point. Each has its place `u`, and its z_3, ..., z_{n-1} in `x`."""

    def __init__(self, s: Invariants, angle: float, largest_step: float) -> None:
        """Put every path at its start.

        `largest_step` bounds the relative change of any z_ij in one step. Solutions do not change
        under scaling, and the phase `angle` of the start keeps the paths off points where two meet.
        """
        n = s.points
        scale = s.field(max(map(magnitude, s.independent)))
        self._target = [
            [s[a, b] / scale if a != b else fmpq(0) for b in range(2, n + 1)] for a in range(3, n)
        ]
        weights = 2 - 2 * np.eye(n - 3, n - 1, 1)
        weights[:, [0, -1]] = 1
        self._start = weights * np.exp(1j * angle) / _START_DIVISOR
        self._largest_step = largest_step
        zeros = (np.polynomial.legendre.leggauss(n - 3)[0] + 1) / 2
        self.x: Array = np.array(list(permutations(zeros)), dtype=complex)
        self.u: Array = np.ones(len(self.x))

    def follow(self, in_balls: bool, progress: Progress) -> list[list[acb]]:
        """Advance the unfinished paths, and return the ends of those that arrive."""
        target = np.array([list(map(ball if in_balls else _double, row)) for row in self._target])
        if in_balls:
            self.x = np.asarray(_balls(self.x))
        drift = self._start - target
        pending = self.u > 0
        fraction = np.ones(len(self.u))
        with np.errstate(all="ignore"):
            for _ in range(_MOST_STEPS):
                (active,) = np.nonzero((self.u > 0) & (fraction > _LEAST_FRACTION))
                if not len(active):
                    break
                progress("solving: paths", int((self.u == 0).sum()), len(self.u))
                x, u = self.x[active], self.u[active]
                x, u, good = _step(target, drift, x, u, fraction[active], self._largest_step)
                self.x[active[good]], self.u[active[good]] = x[good], u[good]
                change = np.where(good, _GROWTH, _SHRINKAGE)
                fraction[active] = np.minimum(fraction[active] * change, 1)
        return [list(map(acb, x)) for x in self.x[pending & (self.u == 0)].tolist()]


def _double(value: fmpq | Gaussian) -> complex:
    if isinstance(value, Gaussian):
        return complex(float(value.real), float(value.imag))
    return float(value)


def _step(
    target: Array, drift: Array, x: Array, u: Array, fraction: Array, largest_step: float
) -> tuple[Array, Array, Array]:
    """Return the next x and u of each path, and whether that step is accepted.

    It predicts along the tangent, and then corrects. Corrections must shrink quickly, or the guess
    may have left its own path.
    """
    step = fraction * largest_step
    inverses = _inverse_differences(x)
    velocity = _solve(target + u[:, None, None] * drift, inverses, drift)
    # A soft particle stands still until u is as small as its invariants, so u is bounded too.
    following = np.maximum(u - step / _relative_size(velocity, inverses), u * (1 - fraction))
    x = _rounded(x - (following - u)[:, None] * velocity)
    s = target + following[:, None, None] * drift
    good = following < u
    allowed, tolerance = step / _STEP_OVER_FIRST_CORRECTION, step / _STEP_OVER_LAST_CORRECTION
    # A correction that is only round-off need not shrink.
    noise = 2.0 ** -min(ctx.prec // 2, _MOST_NOISE_BITS) if x.dtype == object else tolerance
    for _ in range(_CORRECTIONS):
        inverses = _inverse_differences(x)
        correction = _solve(s, inverses, s)
        size = _relative_size(correction, inverses)
        good &= size < allowed
        x, allowed = _rounded(x - correction), np.maximum(size / _CONTRACTION, noise)
    return x, following, good & (size < tolerance)


def _differences(x: Array, second: int) -> Array:
    """Return z_a - z_b for a = 3..n-1 and b = 2..n, with z_2 = `second` and z_n = 0."""
    ends = np.ones((len(x), 1), dtype=x.dtype)
    return np.asarray(x[:, :, None] - np.hstack([second * ends, x, 0 * ends])[:, None, :])


def _inverse_differences(x: Array) -> Array:
    itself = np.eye(x.shape[1], x.shape[1] + 2, 1)
    return np.asarray((1 - itself) / (_differences(x, 1) + itself))


def _relative_size(change: Array, inverses: Array) -> Array:
    ratios = _differences(change, 0) * inverses
    return np.asarray(abs(ratios.astype(complex)).max(axis=(1, 2)))


def _solve(s: Array, inverses: Array, right: Array) -> Array:
    """Return Phi^-1 f, with Phi at the invariants `s` and f at `right`, as `equations` has them."""
    terms = s * inverses * inverses
    jacobian = terms[:, :, 1:-1]
    diagonal = np.arange(terms.shape[1])
    jacobian[:, diagonal, diagonal] = -terms.sum(axis=2)
    f = (right * inverses).sum(axis=2, keepdims=True)
    if f.dtype == object:
        solved = (
            acb_mat(a.tolist()).solve(acb_mat(b.tolist()), nonstop=True, algorithm="approx")
            for a, b in zip(jacobian, f, strict=True)
        )
        return np.array([column.entries() for column in solved])
    # One singular matrix would fail the whole batch.
    jacobian[np.linalg.slogdet(jacobian)[0] == 0] = np.nan
    return np.linalg.solve(jacobian, f)[:, :, 0]


def _rounded(x: Array) -> Array:
    return np.asarray(_midpoints(x)) if x.dtype == object else x
