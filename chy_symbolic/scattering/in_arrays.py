"""The scattering equations at many sets of punctures at once, in the gauge z_1 = infinity.

The last axis of every array runs over those sets, so that each operation of NumPy is one long loop.
The first runs over the unknowns z_3, ..., z_{n-1}, or over the `moving_pairs`. Arrays hold complex
doubles, or balls that are used as long floats.
"""

from functools import cache
from typing import Any

import numpy as np
from flint import acb
from numpy.typing import NDArray

from .equations import moving_pairs

Array = NDArray[Any]

_midpoints = np.frompyfunc(acb.mid, 1, 1)


class Equations:
    """The f_a and Phi_ab of `equations` for n particles, with a and b from 3 to n - 1."""

    def __init__(self, n: int) -> None:
        pairs, unknowns = moving_pairs(n), range(3, n)
        self.signs = np.array([[(k == a) - (k == b) for k in unknowns] for a, b in pairs], float)
        """The coefficient of each unknown in each z_a - z_b."""
        self._size = len(unknowns)
        self._with_second = slice(0, self._size)
        self._with_last = [pairs.index((a, n)) for a in unknowns]
        # The places of the pairs (a, b) with b > a, for each a.
        self._onwards = [slice(pairs.index((a, a + 1)), pairs.index((a, n)) + 1) for a in unknowns]

    def differences(self, change: Array) -> Array:
        """Return the change of each z_a - z_b for a change of the unknowns."""
        return _product(self.signs, change)

    def inverses(self, x: Array) -> Array:
        """Return each 1 / (z_a - z_b)."""
        differences = self.differences(x)
        differences[self._with_second] += 1
        return np.asarray(np.reciprocal(differences, out=differences))

    def relative_size(self, change: Array, inverses: Array) -> Array:
        """Return the largest relative change of any z_a - z_b, as a double."""
        ratios = self.differences(change)
        ratios *= inverses
        return np.asarray(abs(ratios.astype(complex, copy=False)).max(axis=0))

    def solve(self, s: Array, inverses: Array, *others: Array) -> Array:
        """Return Phi^-1 f, which Newton's method subtracts, and then the same with f at each of
        the `others` in place of the invariants `s`. Where Phi is singular they are not finite."""
        terms = s * inverses
        right = np.array(
            [_product(self.signs.T, x) for x in (terms, *(y * inverses for y in others))]
        )
        terms *= inverses
        rows, _ = self._eliminated(terms, right)
        for k in reversed(range(self._size - 1)):
            right[:, k] -= (rows[k][:-1] * right[:, k + 1 :]).sum(axis=1)
        return right

    def determinant(self, s: Array, inverses: Array) -> Array:
        """Return det Phi."""
        nothing = np.empty((0, self._size, s.shape[1]), s.dtype)
        _, pivots = self._eliminated(s * inverses * inverses, nothing)
        return np.asarray(np.prod(pivots, axis=0))

    def _eliminated(self, entries: Array, right: Array) -> tuple[list[Array], list[Array]]:
        """Apply Gauss's elimination, in place, to the Phi_ab of the pairs and to right-hand sides.
        Return the part of each row after the diagonal, over its pivot, and the pivots.

        With one more column for z_2 and z_n together, each row of Phi sums to zero, and elimination
        keeps it so. Taking each pivot from that sum saves the digits that subtraction would lose
        where punctures crowd together.
        """
        rows, pivots = [entries[part] for part in self._onwards], []
        entries[self._with_last] += entries[self._with_second]
        for k, row in enumerate(rows):
            pivots.append(-row.sum(axis=0))
            inverse = np.reciprocal(rounded(pivots[k]))
            right[:, k] *= inverse
            right[:, k + 1 :] -= row[:-1] * right[:, k, None]
            rows[k] = row * inverse
            # Phi is symmetric, so the row is also the column below the pivot.
            for j, later in enumerate(rows[k + 1 :]):
                later -= row[j] * rows[k][j + 1 :]
        return rows, pivots


equations_of = cache(Equations)


def rounded(x: Array) -> Array:
    """Return balls without their radii, which would only grow, and doubles as they are."""
    return np.asarray(_midpoints(x)) if x.dtype == object else x


def _product(matrix: Array, values: Array) -> Array:
    """Multiply by a matrix of 0, 1 and -1, which treats real and imaginary parts alike."""
    if values.dtype == object:
        return np.array([values[row > 0].sum(0) - values[row < 0].sum(0) for row in matrix])
    return np.asarray(matrix @ np.ascontiguousarray(values).view(float)).view(complex)
