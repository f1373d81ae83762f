"""Refining and certifying one solution in ball arithmetic, at the enclosing working precision.

The gauge is z_1 = infinity, z_2 = 1, z_n = 0. The f_a and Phi are those of `equations`, with each
pair of punctures visited once, since they take much of the solver's time.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

from flint import acb, acb_mat, arb

from ..kinematics.invariants import Invariants
from .equations import Punctures, moving_pairs

Unknowns = list[acb]

# A dozen steps double a guess to the limit of 10,000 digits. The rest are for a slow start.
_NEWTON_STEPS = 40
# A step doubles the correct bits, less a few. It is the last if it is this far under half of them.
_SPARE_BITS = 8
# A guess is moved to the real axis if it is this much closer to it than its box is wide.
_NEARLY_REAL = 8
_ZERO, _ONE = acb(0), acb(1)


def separation(z: Punctures) -> arb:
    """Return a lower bound on the least distance between two finite punctures."""
    finite = [z.positions[k - 1] for k in z.finite]
    return min([(a - b).abs_lower() for a, b in combinations(finite, 2)])


class System:
    """The equations at one point, whose invariants are balls."""

    def __init__(self, s: Invariants) -> None:
        self._points = s.points
        self._invariants = [s[pair] for pair in moving_pairs(s.points)]
        self._is_real = all(x.imag == 0 for x in s.independent)

    def refine(self, x: Unknowns, bits: int) -> Unknowns | None:
        """Apply Newton's method until every z_ij should have `bits` correct bits. None means
        failure."""
        last_size = arb(2) ** -(bits // 2 + _SPARE_BITS)
        for _ in range(_NEWTON_STEPS):
            differences = _differences(x, _ONE)
            terms = self._terms(differences)
            jacobian = self._jacobian(terms, differences)
            step = jacobian.solve(self._residual(terms), nonstop=True, algorithm="approx").entries()
            size = _relative_size(step, differences)
            if not size < 1:
                return None
            x = [(a - b).mid() for a, b in zip(x, step, strict=True)]
            if size < last_size:
                return x
        return None

    def enclose(self, x: Unknowns, bits: int) -> Unknowns | None:
        """Return a box that provably holds exactly one solution (Krawczyk's test), or None.

        It is 2^-bits of the separation wide. If it is centred on the real axis and the invariants
        are real, the solution is real, since its conjugate is a solution in the same box.
        """
        differences = _differences(x, _ONE)
        radius = (min(map(acb.abs_lower, [_ONE, *differences])) * arb(2) ** -bits).upper()
        real = self._is_real and all(abs(a.imag) < radius / _NEARLY_REAL for a in x)
        if real:
            x = [acb(a.real) for a in x]
            differences = _differences(x, _ONE)
        residual = self._residual(self._terms(differences))
        spread = acb(arb(0, radius), arb(0, radius))
        box = [a + spread for a in x]
        differences = _differences(box, _ONE)
        jacobian, unit = self._jacobian(self._terms(differences), differences), _unit(len(x))
        inverse = jacobian.solve(unit, nonstop=True, algorithm="approx").mid()
        offsets = acb_mat(len(x), 1, [a - b for a, b in zip(box, x, strict=True)])
        moves = (unit - inverse * jacobian) * offsets - inverse * residual
        image = [a + move for a, move in zip(x, moves.entries(), strict=True)]
        for outer, inner in zip(box, image, strict=True):
            if not (inner.is_finite() and outer.contains_interior(inner)):
                return None
        return [acb(a.real) for a in image] if real else image

    def _terms(self, differences: list[acb]) -> list[acb]:
        """Return s_ab / z_ab for each pair."""
        return list(map(acb.__truediv__, self._invariants, differences))

    def _residual(self, terms: list[acb]) -> acb_mat:
        """Return f_3, ..., f_{n-1} as a column."""
        return _signs(self._points) * acb_mat(len(terms), 1, terms)

    def _jacobian(self, terms: list[acb], differences: list[acb]) -> acb_mat:
        """Return the rows and columns 3, ..., n - 1 of Phi."""
        n = self._points
        rows = [[_ZERO] * (n + 1) for _ in range(n + 1)]
        for (a, b), term, difference in zip(moving_pairs(n), terms, differences, strict=True):
            rows[a][b] = rows[b][a] = term / difference
        for a in range(3, n):
            rows[a][a] = -sum(rows[a][3:], rows[a][2])
        return acb_mat([row[3:n] for row in rows[3:n]])


def _differences(x: Sequence[acb], second: acb) -> list[acb]:
    """Return z_a - z_b for each of the `moving_pairs`, with z_2 = `second`."""
    z = [_ZERO, _ZERO, second, *x, _ZERO]
    return [z[a] - z[b] for a, b in moving_pairs(len(x) + 3)]


def _relative_size(step: Sequence[acb], differences: list[acb]) -> arb:
    """Return the largest relative change of any z_ij in the step, or infinity for a NaN."""
    changes = map(acb.abs_upper, _differences(step, _ZERO))
    ratios = list(map(arb.__truediv__, changes, map(acb.abs_lower, differences)))
    return max(ratios) if all(map(arb.is_finite, ratios)) else arb("inf")


@cache
def _signs(n: int) -> acb_mat:
    """Return the sign with which the term of each pair enters each f_k."""
    return acb_mat([[(k == a) - (k == b) for a, b in moving_pairs(n)] for k in range(3, n)])


@cache
def _unit(size: int) -> acb_mat:
    return acb_mat(size, size, 1)
