"""Approximate solutions, followed from a point at which all of them are known.

With s_ab = 2 among z_3, ..., z_{n-1} and s_a2 = s_an = 1, the solutions are the permutations of the
zeros of a Legendre polynomial on (0, 1). The invariants move along target + u (start - target), u
from 1 to 0. The paths follow the f_i themselves, which stay well conditioned as punctures crowd
together. The pencil's eigenvectors do not: in doubles they miss solutions at ordinary n = 9 points.

Arrays are laid out as in `in_arrays`, with the paths along the last axis. They hold doubles or, for
the paths that doubles cannot finish, balls used as long floats.
"""

from functools import cache
from itertools import permutations
from math import ceil

import numpy as np
from flint import acb, ctx

from ..progress import Progress, silent
from .in_arrays import Array, equations_of, rounded

# These values are empirical. They decide how soon a path arrives and not what is right, since the
# end of every path is certified or checked.

# The phase of the starting invariants in each attempt. Real ones have solutions that collide, so
# the paths are shortest near a right angle.
_ANGLES = (1.5, 2.1, 0.9, 1.8)
ATTEMPTS = len(_ANGLES)
# This brings the starting invariants, 1 and 2, near the typical size of those of the target.
_START_DIVISOR = 12
# No z_ij is to change by more than this part of itself in a step. Each attempt halves it.
_LARGEST_STEP = 1.0
# A soft particle stands still until u is as small as its invariants, so u bounds the step as well.
_LARGEST_STEP_OVER_U = 2
# A path that has not arrived after so many steps is left to balls, or to the next attempt.
_MOST_STEPS = 5000
# Each path takes its own fraction of the largest step. Below the least one it is round-off that
# rejects the steps, so the path is given up.
_FIRST_FRACTION, _LEAST_FRACTION = 0.25, 1e-7
# Two of Newton's corrections follow each prediction. A step is accepted if the first is below this
# part of the largest step, and the second below this part of the first.
_LARGEST_CORRECTION = 0.2
_CONTRACTION = 0.2
# The next step aims at this part of those bounds, and changes by no more than these factors.
_AIM = 0.3
_SHRINKAGE, _GROWTH = 0.4, 2.0
# In doubles, a correction below this part of the step counts as round-off, and need not shrink.
_NOISE = 1e-4
# Sizes are compared as doubles, which end near 2^-1022.
_MOST_NOISE_BITS = 900
# Newton's steps that take the end of a path to the precision of doubles.
_POLISHING_STEPS = 3
# So many paths take a step together. With more, their arrays would not fit the processor's cache.
_PATHS_AT_ONCE = 512

_balls = np.frompyfunc(acb, 1, 1)


class Paths:
    """The (n-3)! paths to each of some points. Each has its place `u`, and its unknowns in `x`."""

    def __init__(self, n: int, targets: Array, attempt: int = 0) -> None:
        """Put every path at its start. `targets` has a column of s_ab for each point, scaled to
        about 1. Each `attempt` takes other paths than the one before, in smaller steps."""
        self._equations = equations = equations_of(n)
        solutions, points = _known_solutions(n), targets.shape[1]
        phase = np.exp(1j * _ANGLES[attempt])
        self._start = abs(equations.signs).sum(axis=1, keepdims=True) * phase / _START_DIVISOR
        self._targets = targets
        self._point_of = np.arange(points).repeat(solutions.shape[1])
        self._largest_step = _LARGEST_STEP / 2**attempt
        self.x: Array = np.tile(solutions, points)
        self.u: Array = np.ones(self.x.shape[1])

    def change_to_balls(self, targets: Array) -> None:
        """Go on at the enclosing working precision, to the same targets given as balls."""
        self._targets, self.x = targets, np.asarray(_balls(self.x))

    def follow(self, progress: Progress = silent) -> Array:
        """Advance the unfinished paths, and return the places of those that arrive."""
        (pending,) = np.nonzero(self.u > 0)
        with np.errstate(all="ignore"):
            self._set_out(pending)
            for _ in range(_MOST_STEPS):
                (active,) = np.nonzero((self.u > 0) & (self._fraction > _LEAST_FRACTION))
                if not len(active):
                    break
                progress("solving: paths", int((self.u == 0).sum()), len(self.u))
                for paths in _in_groups(active):
                    self._step(paths)
            arrived = pending[self.u[pending] == 0]
            if self.x.dtype != object:
                for paths in _in_groups(arrived):
                    self._polish(paths)
        return np.asarray(arrived)

    def _target_and_drift(self, paths: Array) -> tuple[Array, Array]:
        target = self._targets.take(self._point_of[paths], axis=1)
        return target, self._start - target

    def _set_out(self, pending: Array) -> None:
        """Give each path what its next step needs: its fraction of the largest step, the speed at
        which its z_ij change, the length of its last step, and the curve that continues that one.
        With no step behind it, the curve is the tangent."""
        self._fraction = np.full(len(self.u), _FIRST_FRACTION)
        self._speed, self._last_step = np.ones(len(self.u)), self.u.copy()
        self._curve = np.zeros((3, *self.x.shape), self.x.dtype)
        for paths in _in_groups(pending):
            (target, drift), u = self._target_and_drift(paths), self.u[paths]
            inverses = self._equations.inverses(self.x[:, paths])
            _, tangent = self._equations.solve(target + u * drift, inverses, drift)
            self._curve[0][:, paths] = u * tangent
            self._speed[paths] = self._equations.relative_size(tangent, inverses)

    def _step(self, paths: Array) -> None:
        """Predict the next place of these paths, and correct it twice. Corrections must shrink
        quickly, or the guess may have left its own path."""
        equations, (target, drift) = self._equations, self._target_and_drift(paths)
        old, u, fraction = self.x.take(paths, axis=1), self.u[paths], self._fraction[paths]
        largest = np.minimum(self._largest_step / self._speed[paths], _LARGEST_STEP_OVER_U * u)
        following = np.maximum(u - fraction * largest, 0)
        step = u - following
        t = step / self._last_step[paths]
        linear, quadratic, cubic = self._curve.take(paths, axis=2)
        x = rounded(old + t * (linear + t * (quadratic + t * cubic)))

        s, inverses = target + following * drift, equations.inverses(x)
        (correction,) = equations.solve(s, inverses)
        first, x = equations.relative_size(correction, inverses), rounded(x - correction)
        inverses = equations.inverses(x)
        correction, tangent = equations.solve(s, inverses, drift)
        second, x = equations.relative_size(correction, inverses), rounded(x - correction)

        noise = _NOISE * fraction
        if x.dtype == object:
            noise = 2.0 ** -min(ctx.prec // 2, _MOST_NOISE_BITS)
        excess = np.maximum(
            first / (_LARGEST_CORRECTION * self._largest_step),
            second / np.maximum(_CONTRACTION * first, noise),
        )
        # The error of a cubic grows as the fourth power of the step. A NaN shrinks the step.
        change = np.minimum(np.fmax((_AIM / excess) ** (1 / 4), _SHRINKAGE), _GROWTH)
        is_accepted = (excess < 1) & (step > 0)
        self._fraction[paths] = np.minimum(fraction * np.where(step > 0, change, 0), 1)

        moved = paths[is_accepted]
        curve = _cubic(x - old, t * linear, step * tangent)
        self._curve[:, :, moved] = rounded(curve.compress(is_accepted, axis=2))
        self.x[:, moved] = x.compress(is_accepted, axis=1)
        self.u[moved], self._last_step[moved] = following[is_accepted], step[is_accepted]
        self._speed[moved] = equations.relative_size(tangent, inverses)[is_accepted]

    def _polish(self, paths: Array) -> None:
        (target, _), x = self._target_and_drift(paths), self.x.take(paths, axis=1)
        for _ in range(_POLISHING_STEPS):
            (correction,) = self._equations.solve(target, self._equations.inverses(x))
            x -= np.where(np.isfinite(correction), correction, 0)
        self.x[:, paths] = x


@cache
def _known_solutions(n: int) -> Array:
    zeros = (np.polynomial.legendre.leggauss(n - 3)[0] + 1) / 2
    return np.array(list(permutations(zeros)), dtype=complex).T


def _in_groups(paths: Array) -> list[Array]:
    return np.array_split(paths, ceil(len(paths) / _PATHS_AT_ONCE)) if len(paths) else []


def _cubic(change: Array, first_slope: Array, last_slope: Array) -> Array:
    """Return the coefficients of t, t^2 and t^3 in Hermite's cubic for a step from t = -1 to 0."""
    cubic = first_slope + last_slope - 2 * change
    return np.array([last_slope, cubic + last_slope - change, cubic])
