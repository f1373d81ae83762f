"""Refining and certifying one solution in ball arithmetic, at the enclosing working precision."""

from collections.abc import Sequence
from itertools import combinations

from flint import acb, acb_mat, arb

from ..algebra.fields import BALLS
from ..kinematics.invariants import Invariants
from .equations import Punctures, equation, gauge_fixed, jacobian_matrix

Unknowns = list[acb]

# A dozen steps double a guess to the limit of 10,000 digits. The rest are for a slow start.
_NEWTON_STEPS = 40
# A step doubles the correct bits, less a few. It is the last if it is this far under half of them.
_SPARE_BITS = 8
# A guess is moved to the real axis if it is this much closer to it than its box is wide.
_NEARLY_REAL = 8


def separation(z: Punctures) -> arb:
    """Return a lower bound on the least distance between two finite punctures."""
    return min(z.difference(i, j).abs_lower() for i, j in combinations(z.finite, 2))


def _system(s: Invariants, x: Unknowns) -> tuple[acb_mat, acb_mat]:
    z, free = gauge_fixed(BALLS, x), range(3, s.points)
    return acb_mat([[equation(s, z, i)] for i in free]), acb_mat(jacobian_matrix(s, z, free, free))


def _relative_size(x: Unknowns, step: Sequence[acb]) -> arb:
    """Return the largest relative change of any z_ij in the step, or infinity for a NaN."""
    z, change = [acb(1), *x, acb(0)], [acb(0), *step, acb(0)]
    pairs = [(i, j) for i, j in combinations(range(len(z)), 2) if j - i <= len(x)]
    ratios = [(change[i] - change[j]) / (z[i] - z[j]) for i, j in pairs]
    return max(r.abs_upper() for r in ratios) if all(r.is_finite() for r in ratios) else arb("inf")


def refine(s: Invariants, x: Unknowns, bits: int) -> Unknowns | None:
    """Apply Newton's method until every z_ij should have `bits` correct bits. None means
    failure."""
    for _ in range(_NEWTON_STEPS):
        residual, jacobian = _system(s, x)
        step = jacobian.solve(residual, nonstop=True, algorithm="approx").entries()
        size = _relative_size(x, step)
        if not size < 1:
            return None
        x = [(a - b).mid() for a, b in zip(x, step, strict=True)]
        if size < arb(2) ** -(bits // 2 + _SPARE_BITS):
            return x
    return None


def enclose(s: Invariants, x: Unknowns, bits: int) -> Unknowns | None:
    """Return a box that provably holds exactly one solution (Krawczyk's test), or None.

    It is 2^-bits of the separation wide. If it is centred on the real axis and the invariants are
    real, the solution is real, since its conjugate is a solution in the same box.
    """
    radius = (separation(gauge_fixed(BALLS, x)) * arb(2) ** -bits).upper()
    has_real_invariants = all(a.imag == 0 for a in s.independent)
    real = has_real_invariants and all(abs(a.imag) < radius / _NEARLY_REAL for a in x)
    if real:
        x = [acb(a.real) for a in x]
    spread = acb(arb(0, radius), arb(0, radius))
    box = [a + spread for a in x]
    residual, jacobian = _system(s, x)
    unit = acb_mat(len(x), len(x), 1)
    inverse = jacobian.solve(unit, nonstop=True, algorithm="approx").mid()
    offsets = acb_mat([[a - b] for a, b in zip(box, x, strict=True)])
    moves = (unit - inverse * _system(s, box)[1]) * offsets - inverse * residual
    image = [a + move for a, move in zip(x, moves.entries(), strict=True)]
    if not all(b.is_finite() and a.contains_interior(b) for a, b in zip(box, image, strict=True)):
        return None
    return [acb(a.real) for a in image] if real else image
