"""The solutions at some points in doubles, and the check that decides whether they are kept.

The check is an estimate and no proof. It gives the invariants a noise as large as their round-off,
takes one more step of Newton's method, and sees how far each z_ij and each J move. A guess that is
no solution moves too.

The first axis of these arrays runs over the points, and the second over their solutions.
"""

from typing import NamedTuple

import numpy as np

from ..homotopy import Paths
from ..in_arrays import Array, equations_of
from ..numerical import LEAST_DISTANCE_FROM_SHIFT

ROUND_OFF = float(np.finfo(float).eps)

# The noise is drawn so many times. The largest change, times the margin, is taken for the error.
_PROBES, _MARGIN = 2, 4
# Two numbers count as equal within so many times their changes.
_EQUAL_WITHIN = 30


class InDoubles(NamedTuple):
    """The solutions at some points, in the gauge and order of the certified ones."""

    punctures: Array
    """The last axis runs over z_1, ..., z_n."""
    jacobians: Array
    accuracy: Array
    """For each point, the relative error of the worst z_ij or J. It is infinite unless the
    solutions are finite and distinct."""


def solve_in_doubles(n: int, s: Array, errors: Array) -> InDoubles:
    """Follow the paths to each point, and check their ends. A row of `s` holds the s_ab of the
    `moving_pairs`, and `errors` say how far each may be off."""
    found = _attempt(n, s, errors, 0)
    # Now and then a path is lost, or jumps to another. Other paths cost far less than a proof.
    if (again := np.isinf(found.accuracy)).any():
        for array, values in zip(found, _attempt(n, s[again], errors[again], 1), strict=True):
            array[again] = values
    return found


def _attempt(n: int, s: Array, errors: Array, attempt: int) -> InDoubles:
    with np.errstate(all="ignore"):
        paths = Paths(n, (s / _scales(s)).T.astype(complex), attempt)
    paths.follow()
    return checked(paths.x.T.reshape(len(s), -1, n - 3), s, errors)


def checked(x: Array, s: Array, errors: Array) -> InDoubles:
    """Return the solutions that the guesses stand for, with their accuracy. The last axis of `x`
    runs over z_3, ..., z_{n-1}, in the gauge z_1 = infinity."""
    generator = np.random.default_rng(0)

    def noise(count: int) -> Array:
        # It is the same at every point, so that no point's outcome depends on its place.
        return np.exp(2j * np.pi * generator.random(count))

    with np.errstate(all="ignore"):
        shifts = _shifts(x)
        z, jacobians = _punctures(x, shifts), _jacobians(x, s, shifts)
        differences = _differences(z)
        changes, relative = ROUND_OFF * abs(z), np.zeros(jacobians.shape)
        for _ in range(_PROBES):
            noisy = s + (errors + ROUND_OFF * abs(s)) * noise(s.shape[1])
            moved = _after_newtons_step(x, noisy) * (1 + ROUND_OFF * noise(x.shape[2]))
            other = _punctures(moved, shifts)
            changes = np.maximum(changes, abs(other - z))
            relative = np.maximum(relative, abs(_jacobians(moved, noisy, shifts) / jacobians - 1))
            relative = np.maximum(relative, abs(_differences(other) / differences - 1).max(axis=2))
        accuracy = np.maximum(_MARGIN * relative.max(axis=1), rounding_error(z))
        # A J that has lost digits to underflow may not move at all.
        accuracy[~(abs(jacobians).min(axis=1) > np.finfo(float).tiny)] = np.inf
        order, are_distinct = in_order(z, _EQUAL_WITHIN * changes)
        is_real = (abs(z.imag) <= changes).all(axis=2) & ~s.imag.any(axis=1, keepdims=True)
    z.imag[is_real], jacobians.imag[is_real] = 0, 0
    return InDoubles(
        np.take_along_axis(z, order[..., None], axis=1),
        np.take_along_axis(jacobians, order, axis=1),
        np.where(are_distinct & np.isfinite(accuracy), accuracy, np.inf),
    )


def rounding_error(z: Array) -> Array:
    """Return, for each point, the relative error that rounding the punctures gives a z_ij."""
    first, second = np.triu_indices(z.shape[2], 1)
    sizes = abs(z)
    with np.errstate(all="ignore"):
        ratios = (sizes[..., first] + sizes[..., second]) / abs(_differences(z))
    return np.asarray(ROUND_OFF * ratios.max(axis=(1, 2)))


def in_order(z: Array, radii: Array) -> tuple[Array, Array]:
    """Return the order of each point's solutions, and whether no two are equal within their radii.

    The first part that differs decides: Re z_{n-1}, Im z_{n-1}, Re z_{n-2}, and so on.
    """
    unknowns = range(2, z.shape[2] - 1)
    keys = np.array([_ranks(x[..., k], radii[..., k]) for k in unknowns for x in (z.imag, z.real)])
    order = np.lexsort(keys)
    steps = np.diff(np.take_along_axis(keys, order[None], axis=2), axis=2)
    return order, np.asarray(np.all(steps.any(axis=0), axis=1))


def _ranks(values: Array, radii: Array) -> Array:
    """Return the rank of each value in its row. Those whose intervals overlap share one."""
    order = np.argsort(values - radii, axis=1)
    low, high = (np.take_along_axis(x, order, axis=1) for x in (values - radii, values + radii))
    is_apart = low[:, 1:] > np.maximum.accumulate(high, axis=1)[:, :-1]
    ranks = np.zeros_like(order)
    np.put_along_axis(ranks, order[:, 1:], is_apart.cumsum(axis=1), axis=1)
    return ranks


def _scales(s: Array) -> Array:
    """Return a power of 2 near the largest invariant of each point, by which division is exact."""
    return np.asarray(2.0 ** np.floor(np.log2(abs(s).max(axis=1, keepdims=True))))


def _shifts(x: Array) -> Array:
    """Return, for each point, the least shift that `finite_gauge` can take."""
    shifts = np.ones((len(x), 1, 1))
    while (is_near := (abs(x + shifts) <= LEAST_DISTANCE_FROM_SHIFT).any(axis=(1, 2))).any():
        shifts[is_near] += 1
    return shifts


def _punctures(x: Array, shifts: Array) -> Array:
    """Return z_1, ..., z_n as `finite_gauge` has them."""
    one = np.ones((*x.shape[:2], 1))
    moved = (1 + shifts) * x / (x + shifts)
    return np.concatenate([(1 + shifts) * one, one, moved, 0 * one], axis=2)


def _differences(z: Array) -> Array:
    first, second = np.triu_indices(z.shape[2], 1)
    return np.asarray(z[..., first] - z[..., second])


def _in_columns(x: Array, s: Array) -> tuple[Array, Array]:
    """Return the unknowns and the scaled invariants with a column for each solution."""
    return x.reshape(-1, x.shape[2]).T, (s / _scales(s)).T.repeat(x.shape[1], axis=1)


def _after_newtons_step(x: Array, s: Array) -> Array:
    equations, (unknowns, scaled) = equations_of(x.shape[2] + 3), _in_columns(x, s)
    (correction,) = equations.solve(scaled, equations.inverses(unknowns))
    return np.asarray(x - correction.T.reshape(x.shape))


def _jacobians(x: Array, s: Array, shifts: Array) -> Array:
    """Return J = (z_12 z_2n z_n1)^2 / det Phi in the finite gauge. On a solution, the change of
    gauge divides each row and each column of Phi by the slope dz/dx of its puncture."""
    equations, (unknowns, scaled) = equations_of(x.shape[2] + 3), _in_columns(x, s)
    determinants = equations.determinant(scaled, equations.inverses(unknowns)).reshape(x.shape[:2])
    fixed = shifts * (1 + shifts)
    slopes = fixed / (x + shifts) ** 2
    unscaled = fixed[..., 0] ** 2 * slopes.prod(axis=2) ** 2 / determinants
    return np.asarray(unscaled / _scales(s) ** x.shape[2])
