"""Moving many events on shell, in doubles."""

from typing import TypeAlias

import numpy
from numpy.typing import NDArray

Doubles: TypeAlias = NDArray[numpy.float64]

METRIC = numpy.array([1.0, -1.0, -1.0, -1.0])
# Each step doubles the correct digits, so an event that needs more is too far off.
_STEPS = 8
# After so small a change, the next would be its square, or its noise.
_SETTLED = 1e-13


def on_shell(momenta: Doubles, masses: Doubles) -> Doubles:
    """Return the points that `MeasuredMomenta.projected` gives, or NaN where the steps do not
    settle. The axes are (events, legs, components)."""
    count = len(momenta)
    with numpy.errstate(all="ignore"):
        scales = 2.0 ** numpy.floor(numpy.log2(abs(momenta[..., 0]).max(axis=1)))[:, None]
        p, squares = momenta / scales[..., None], (masses / scales) ** 2
        weights, energies, active = p**2, abs(p[..., 0]), numpy.arange(count)
        for _ in range(_STEPS):
            x, w = p[active], weights[active]
            normals = x * METRIC / energies[active, :, None]
            excess = (x**2 @ METRIC - squares[active]) / (2 * energies[active])
            change = _least_change(normals, w, excess, x.sum(axis=1))
            p[active] = x - change
            is_settled = (abs(change).max(axis=2) < _SETTLED * energies[active]).all(axis=1)
            active = active[~is_settled]
            if not active.size:
                break
        p[active] = numpy.nan
        return p * scales[..., None]


def _least_change(normals: Doubles, weights: Doubles, excess: Doubles, sums: Doubles) -> Doubles:
    """Return one Gauss-Newton step. The multipliers of the mass shells are eliminated, which leaves
    the four of the sums."""
    leaning = weights * normals
    norms = (leaning * normals).sum(axis=2, keepdims=True)
    matrices = -numpy.einsum("eka,ekb->eab", leaning / norms, leaning)
    totals = weights.sum(axis=1)
    # A sum of zeros has nothing to move.
    matrices += numpy.eye(4) * numpy.where(totals, totals, 1)[:, None]
    rest = sums - (leaning * excess[..., None] / norms).sum(axis=1)
    is_singular = ~(abs(numpy.linalg.det(matrices)) > 0)
    matrices[is_singular], rest[is_singular] = numpy.eye(4), numpy.nan
    multipliers = numpy.linalg.solve(matrices, rest[..., None]).swapaxes(1, 2)
    own = (excess[..., None] - (leaning * multipliers).sum(axis=2, keepdims=True)) / norms
    return leaning * own + weights * multipliers
