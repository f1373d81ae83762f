"""A bound on how far real momenta move to be on shell, at a small part of the cost of moving them.

`projection.nearest` takes Gauss-Newton steps in the relative changes of the components. Let r be
the length of the residuals and sigma the least singular value of their gradients, each condition
scaled to a gradient of length 1. No condition then curves by more than 1, so if r is far below
sigma^2 the steps converge, within 2 r / sigma of the start (Kantorovich's theorem).

The gradients of the mass shells are orthogonal to each other, and so are those of the four sums.
With B the cosines between the two kinds, sigma^2 = 1 - |B| is at least half of det(1 - B^T B).
"""

from collections.abc import Sequence
from math import hypot, inf, sqrt
from operator import mul

# r must be below this part of sigma^2. The theorem needs about a half.
_SAFE_PART = 0.01
# It covers the round-off of the residuals, and keeps sigma^2 far above its own.
_ROUND_OFF = 1e-14
# Between these energies no square overflows, and none that matters underflows.
_LEAST_ENERGY, _MOST_ENERGY = 1e-100, 1e100


def shift_bound(momenta: Sequence[Sequence[float]], masses: Sequence[float]) -> float:
    """Return a bound on the change of any component over the energy of its leg, or infinity if the
    point is too degenerate, or too far off shell, to have one."""
    if not all(_LEAST_ENERGY < abs(p[0]) < _MOST_ENERGY for p in momenta):
        return inf
    # A sum of zeros has nothing to move.
    columns = [column for column in zip(*momenta, strict=True) if any(column)]
    lengths = [hypot(*column) for column in columns]
    residuals = [sum(column) / length for column, length in zip(columns, lengths, strict=True)]
    norms, largest = [], 1.0
    for (e, x, y, z), mass in zip(momenta, masses, strict=True):
        norms.append(hypot(e * e, x * x, y * y, z * z))
        residuals.append((e * e - x * x - y * y - z * z - mass * mass) / (2 * norms[-1]))
        largest = max(largest, sqrt(norms[-1]) / abs(e))
    # The metric only gives a sign to a column of B, which changes no singular value.
    cosines = [
        [x * x / norm * (x / length) for x, norm in zip(column, norms, strict=True)]
        for column, length in zip(columns, lengths, strict=True)
    ]
    residual, square = hypot(*residuals) + _ROUND_OFF, _determinant(cosines) / 2
    return 2 * largest * residual / sqrt(square) if residual < _SAFE_PART * square else inf


def _determinant(columns: list[list[float]]) -> float:
    """Return det(1 - B^T B) for the matrix B with these columns, or 0 if it is not positive."""
    rows = [[float(a is b) - sum(map(mul, a, b)) for b in columns] for a in columns]
    determinant = 1.0
    while rows:
        (pivot, *first), *rest = rows
        if not pivot > 0:
            return 0.0
        determinant *= pivot
        rows = [
            [x - row[0] * y / pivot for x, y in zip(row[1:], first, strict=True)] for row in rest
        ]
    return determinant
