"""A chain of definitions as a function of arrays of points, with the round-off checked.

Each point is also run with a little noise on every term, which the formulas amplify as they do
round-off. Where that moves a result or a divisor too far, the point goes on to long doubles, then
to balls, whose radii are rigorous, and at last to exact arithmetic.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from warnings import warn

import numpy as np
from flint import acb, fmpq
from numpy.typing import NDArray

from ..algebra.gaussian import Gaussian, ball
from ..algebra.precision import working_precision
from ..errors import PoleError
from .layers import Layers

ACCURACY = 1e-9
"""The error that is promised, relative to the largest result of a point."""
# One run of noise may cancel by chance.
_NOISY_RUNS = 2
# In units of the last place. It is the margin by which the estimate exceeds the round-off.
_NOISE = 64
# A divisor that noise moves by more than this part may be nothing but round-off.
_STEADY_DIVISOR = 1e-3
# A ball must be well within the promise, since its middle is rounded once more.
_RADIUS = ACCURACY / 16
# This is under the least double, for results that are all zero.
_NEGLIGIBLE = fmpq(1, 2**1080)
_BITS = (192, 768, 3072)
_HAS_LONG_DOUBLES = np.finfo(np.longdouble).eps < np.finfo(np.float64).eps


class CompiledFunction:
    """It evaluates rows of values for its `variables`, in doubles. A subclass reads its input."""

    def __init__(
        self,
        variables: Sequence[str],
        layers: Layers,
        shape: tuple[int, ...],
        exact: Callable[[list[Gaussian]], list[acb]] | None,
    ) -> None:
        """`exact` gives the results at an exact point. Without it nothing is checked."""
        self.variables = tuple(variables)
        self._layers, self._shape, self._exact = layers, shape, exact
        self._is_checked = exact is not None

    def _checked(self, flat: NDArray[np.number]) -> NDArray[np.inexact]:
        results, failures = self._values(flat)
        if failures:
            count = f"{len(failures)} of {len(flat)} points"
            warn(f"the result is NaN at {count}; {failures[0]}", RuntimeWarning, stacklevel=4)
        return results

    def _values(self, flat: NDArray[np.number]) -> tuple[NDArray[np.inexact], list[str]]:
        """Give the results at each point, and the cause of each NaN."""
        is_complex = self._layers.is_complex or flat.dtype.kind == "c"
        double, long = (np.cdouble, np.clongdouble) if is_complex else (np.double, np.longdouble)
        results, doubtful = self._in_floats(flat, np.dtype(double))
        if len(doubtful) and _HAS_LONG_DOUBLES:
            results[doubtful], still = self._in_floats(flat[doubtful], np.dtype(long))
            doubtful = doubtful[still]
        failures = []
        for k in doubtful:
            try:
                values = np.array(self._in_balls(flat[k]), dtype=complex)
                results[k] = values if is_complex else values.real
            except PoleError as error:
                results[k] = np.nan
                failures.append(f"at point {k}, {error}")
        return results, failures

    def _in_floats(
        self, points: NDArray[np.number], dtype: np.dtype[np.inexact]
    ) -> tuple[NDArray[np.inexact], NDArray[np.intp]]:
        """Give the results, and the places of the points at which they are in doubt."""
        layers, runs = self._layers, _NOISY_RUNS if self._is_checked else 0
        results = np.empty((len(points), len(layers.results)), dtype)
        holds, step = np.ones(len(points), bool), layers.points_at_once
        underflows: list[object] = []
        with np.errstate(all="ignore", under="call", call=lambda *x: underflows.append(x)):
            for start in range(0, len(points), step):
                part = slice(start, start + step)
                values = layers.in_floats(points[part], dtype, runs, _NOISE)
                found = values[layers.results]
                results[part] = found[:, 0].T
                if runs:
                    holds[part] = _is_steady(found, values[layers.divisors]) & (not underflows)
                underflows.clear()
        return results, np.flatnonzero(~holds)

    def _in_balls(self, point: NDArray[np.number]) -> list[acb]:
        if not np.isfinite(point).all():
            raise PoleError("the input is not finite")
        return self.in_balls(list(map(exact, point)))

    def in_balls(self, point: list[Gaussian]) -> list[acb]:
        """Return the results at one exact point, or raise `PoleError`."""
        for bits in _BITS:
            with working_precision(bits), suppress(ZeroDivisionError):
                values = self._layers.in_balls(list(map(ball, point)))
                allowed = max(x.abs_lower() for x in values) * _RADIUS + _NEGLIGIBLE
                if all(x.rad() < allowed for x in values):
                    return values
        if self._exact is None:
            raise PoleError("a step divides by zero")
        return self._exact(point)


def _is_steady(results: NDArray[np.inexact], divisors: NDArray[np.inexact]) -> NDArray[np.bool_]:
    """Both are indexed by value, run and point. A divisor that is mere round-off hides a pole."""
    largest = np.abs(results[:, 0]).max(axis=0)
    change = np.abs(results[:, 1:] - results[:, :1]).max(axis=(0, 1))
    drift = np.abs(divisors[:, 1:] / divisors[:, :1] - 1).max(axis=(0, 1), initial=0)
    return (change <= ACCURACY * largest) & np.isfinite(largest) & (drift < _STEADY_DIVISOR)


def rational(x: np.number) -> fmpq:
    """Return a NumPy float or integer as the rational that it exactly is."""
    return fmpq(*x.as_integer_ratio()) if isinstance(x, np.floating) else fmpq(int(x))


def exact(x: np.number) -> Gaussian:
    """Return any of NumPy's numbers as the complex number that it exactly is."""
    return Gaussian(rational(x.real), rational(x.imag))
