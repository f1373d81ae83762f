"""The spinors of many points at once, in NumPy, with the phases of docs/conventions.md.

Momenta are indexed by point, leg and component. A point that needs more care gets NaN.
"""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.inexact]

# Closer to the negative z axis, round-off decides the phase.
_NEAR_THE_AXIS = 1e-9


def squares(momenta: Array) -> Array:
    return momenta[..., 0] ** 2 - (momenta[..., 1:] ** 2).sum(axis=-1)


def null_spinors(momenta: Array) -> Array:
    """The two angle and two square components take the place of those of the momentum."""
    e, x, y, z = np.moveaxis(momenta, -1, 0)
    plus, minus, left, right = e + z, e - z, x - 1j * y, x + 1j * y
    is_backward = np.abs(plus) < np.abs(minus)
    is_on_axis = is_backward & (left == 0) & (right == 0)
    # Adding 0 turns -0j into 0j, on which the principal root depends.
    root = np.sqrt(np.where(is_on_axis, minus, plus) + 0j)
    # Backwards, E + pz has lost digits that the mass shell gives back.
    root *= np.where(is_backward & ~is_on_axis, np.sqrt(left * right / (minus * plus)), 1)
    root[~is_on_axis & (np.abs(plus) < _NEAR_THE_AXIS * np.abs(momenta).max(axis=-1))] = np.nan
    usual = np.stack([root, right / root, root, left / root], axis=-1)
    return np.where(is_on_axis[..., None], root[..., None] * np.array([0, 1, 0, 1]), usual)


def flat_and_reference(momenta: Array) -> tuple[Array, Array]:
    """Two null vectors for a massive leg: its spin is along its momentum, or at rest along z."""
    energy, space = momenta[..., :1], momenta[..., 1:]
    length = energy * np.sqrt((space**2).sum(axis=-1, keepdims=True) / energy**2 + 0j)
    axis = np.where(space.any(axis=-1, keepdims=True), space / length, np.array([0, 0, 1]))
    one = np.ones_like(energy)
    flat = (energy + length) / 2 * np.concatenate([one, axis], axis=-1)
    return flat, np.concatenate([one, -axis], axis=-1)


def conserving(spinors: Array) -> Array:
    """With the least change of the square spinors. A spurious pole would amplify the excess."""
    angle, square = spinors[..., :2], spinors[..., 2:]
    rows = np.swapaxes(angle, -1, -2)
    (a, b), (c, d) = np.moveaxis(rows @ angle.conj(), 0, -1)
    inverse = np.moveaxis(np.array([[d, -b], [-c, a]]) / (a * d - b * c), -1, 0)
    return np.concatenate([angle, square - angle.conj() @ (inverse @ (rows @ square))], axis=-1)
