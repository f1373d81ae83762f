"""The spinors of many momenta at once, by the formulas and with the phases of `spinors`.

Cartesian momenta are indexed by point, leg and component. One that needs more care gets NaN.
"""

import numpy as np
from numpy.typing import NDArray

from .cartesian import light_cone
from .momenta import MINUS, PLUS, NullVector, Spinor, Vector, factorised
from .spinors import Z_AXIS, split_along

Array = NDArray[np.inexact]
Mask = NDArray[np.bool_]

# Closer to the negative z axis, round-off decides the phase.
_NEAR_THE_AXIS = 1e-9


def squares(momenta: Array) -> Array:
    """Return p^2 for each momentum."""
    return momenta[..., 0] ** 2 - (momenta[..., 1:] ** 2).sum(axis=-1)


def null_spinors(momenta: Array) -> Array:
    """Return the two angle and the two square components, in place of those of each momentum."""
    p = plus, left, right, minus = light_cone(list(np.moveaxis(momenta, -1, 0)), 1j)
    is_backward = np.abs(plus) < np.abs(minus)
    is_on_axis = is_backward & (left == 0) & (right == 0)
    # Adding 0 turns -0j into 0j, on which the principal root depends.
    root = np.sqrt(_chosen(is_on_axis, minus, plus) + 0j)
    # Backwards, E + pz has lost digits that the mass shell gives back.
    root *= np.where(is_backward & ~is_on_axis, np.sqrt(left * right / (minus * plus)), 1)
    root[~is_on_axis & (np.abs(plus) < _NEAR_THE_AXIS * np.abs(momenta).max(axis=-1))] = np.nan
    spinors = _factorised(p, ~is_on_axis, root, root)
    return np.stack([*spinors.angle, *spinors.square], axis=-1)


def rootless_spinors(p: Vector, is_forward: Mask, one: np.ndarray) -> tuple[NullVector, NullVector]:
    """Return `flat` and `reference` for real momenta, in arrays of doubles or of objects.

    The reference is along z, against the leg. The pivot is E + pz where `is_forward`, and else
    E - pz, and the angle spinor takes all of it. So there is no root, and an exact point stays
    exact, but only sums over helicities are those of the usual spinors.
    """
    pivots = _chosen(is_forward, p[PLUS], p[MINUS])
    reference = _swapped_unless(is_forward, (one - one, one))
    return _factorised(p, is_forward, pivots, one), NullVector(reference, reference)


def _factorised(
    p: Vector, by_plus: Mask, angle_part: np.ndarray, square_part: np.ndarray
) -> NullVector:
    """Take E + pz as the pivot where `by_plus`, and elsewhere E - pz.

    The second case is the first, for the matrix with its rows and its columns exchanged.
    """
    left, right = _swapped_unless(by_plus, (p[1], p[2]))
    turned = factorised((None, left, right, None), PLUS, angle_part, square_part)
    return NullVector(*(_swapped_unless(by_plus, x) for x in (turned.angle, turned.square)))


def _swapped_unless(is_kept: Mask, pair: Spinor) -> Spinor:
    return _chosen(is_kept, pair[0], pair[1]), _chosen(is_kept, pair[1], pair[0])


def _chosen(is_first: Mask, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.where(is_first, first, second)


def flat_and_reference(momenta: Array) -> tuple[Array, Array]:
    """Return the two null vectors of each massive momentum, with its spin along it."""
    energy, space = momenta[..., :1], momenta[..., 1:]
    length = energy * np.sqrt((space**2).sum(axis=-1, keepdims=True) / energy**2 + 0j)
    axis = np.where(space.any(axis=-1, keepdims=True), space / length, np.array(Z_AXIS))
    # All three components of the axis go through as one.
    flat, reference = split_along(energy, length, [axis], np.ones_like(energy))
    return np.concatenate(flat, axis=-1), np.concatenate(reference, axis=-1)


def conserving(spinors: Array) -> Array:
    """Return massless spinors that conserve momentum, by the least change of the square ones. A
    spurious pole would amplify what round-off leaves over."""
    angle, square = spinors[..., :2], spinors[..., 2:]
    rows = np.swapaxes(angle, -1, -2)
    (a, b), (c, d) = np.moveaxis(rows @ angle.conj(), 0, -1)
    inverse = np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), -1, 0)
    return np.concatenate([angle, square - angle.conj() @ (inverse @ (rows @ square))], axis=-1)
