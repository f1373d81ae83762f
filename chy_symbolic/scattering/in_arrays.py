"""The scattering equations at many sets of punctures at once, in the gauge z_1 = infinity.

The last axis of every array runs over those sets, so that each operation of NumPy is one long loop.
The first runs over the unknowns z_3, ..., z_{n-1}, or over the `moving_pairs`. Arrays hold complex
doubles, or balls that are used as long floats.
"""

from functools import cache
from typing import Any

import numpy as np
from flint import acb, acb_mat
from numpy.typing import NDArray

from .equations import moving_pairs

Array = NDArray[Any]

_midpoints = np.frompyfunc(acb.mid, 1, 1)


class Equations:
    """The f_a and Phi_ab of `equations` for n particles, with a and b from 3 to n - 1."""

    def __init__(self, n: int) -> None:
        pairs = moving_pairs(n)
        self.unknowns = n - 3
        self.signs = np.array([[(k == a) - (k == b) for k in range(3, n)] for a, b in pairs])
        """The coefficient of each unknown in each z_a - z_b."""
        self._with_second = slice(0, self.unknowns)
        # The pair that two unknowns make. The diagonal is never used.
        self._pair_of = (self.signs[:, :, None] * self.signs[:, None, :]).argmin(axis=0)
        self._differences = self.signs.astype(float)
        self._sums, self._unsigned_sums = self._differences.T.copy(), abs(self._differences.T)

    def differences(self, change: Array) -> Array:
        """Return the change of each z_a - z_b for a change of the unknowns."""
        return _product(self._differences, change)

    def inverses(self, x: Array) -> Array:
        """Return each 1 / (z_a - z_b)."""
        differences = self.differences(x)
        differences[self._with_second] += 1
        return np.asarray(1 / differences if x.dtype == object else np.reciprocal(differences))

    def relative_size(self, change: Array, inverses: Array) -> Array:
        """Return the largest relative change of any z_a - z_b, as a double."""
        ratios = self.differences(change) * inverses
        return np.asarray(abs(ratios.astype(complex, copy=False)).max(axis=0))

    def values(self, s: Array, inverses: Array) -> Array:
        """Return the f_a."""
        return _product(self._sums, s * inverses)

    def matrix(self, s: Array, inverses: Array) -> Array:
        """Return Phi, whose rows and columns are the first two axes."""
        terms = s * inverses * inverses
        matrix, diagonal = terms[self._pair_of], np.arange(self.unknowns)
        matrix[diagonal, diagonal] = -_product(self._unsigned_sums, terms)
        return np.asarray(matrix)

    def solve(self, s: Array, inverses: Array, *others: Array) -> Array:
        """Return Phi^-1 f, which Newton's method subtracts, and then the same with f at each of
        the `others` in place of the invariants `s`. Where Phi is singular they are not finite."""
        columns = [self.values(each, inverses)[:, None] for each in (s, *others)]
        system = np.concatenate([self.matrix(s, inverses), *columns], axis=1)
        solve = _solved_in_balls if system.dtype == object else _solved_in_doubles
        return np.ascontiguousarray(solve(system).swapaxes(0, 1))


equations_of = cache(Equations)


def rounded(x: Array) -> Array:
    """Return balls without their radii, which would only grow, and doubles as they are."""
    return np.asarray(_midpoints(x)) if x.dtype == object else x


def _product(matrix: Array, values: Array) -> Array:
    """Multiply by a matrix of 0, 1 and -1, which treats real and imaginary parts alike."""
    if values.dtype == object:
        return np.array([values[row > 0].sum(0) - values[row < 0].sum(0) for row in matrix])
    return np.asarray(matrix @ np.ascontiguousarray(values).view(float)).view(complex)


def _solved_in_doubles(system: Array) -> Array:
    """Solve by Gauss's elimination, in place. The right-hand sides follow the matrix's columns.

    LAPACK takes several times longer on such small matrices. No pivot is chosen: a complex one is
    seldom small, and the next step of Newton's method mends what it spoils.
    """
    size = len(system)
    for k in range(size):
        row = system[k, k + 1 :]
        row *= np.reciprocal(system[k, k])
        system[k + 1 :, k + 1 :] -= system[k + 1 :, k, None] * row
    for k in range(size - 1, 0, -1):
        system[:k, size:] -= system[:k, k, None] * system[k, size:]
    return system[:, size:]


def _solved_in_balls(system: Array) -> Array:
    size, solved = len(system), []
    for rows in np.moveaxis(system, -1, 0):
        matrix, right = acb_mat(rows[:, :size].tolist()), acb_mat(rows[:, size:].tolist())
        solved.append(matrix.solve(right, nonstop=True, algorithm="approx").tolist())
    return np.moveaxis(np.array(solved), 0, -1)
