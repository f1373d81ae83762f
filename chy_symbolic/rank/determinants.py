"""Determinants of diagonal blocks modulo a prime: the vectorised twin of `bcj.relations`."""

from collections.abc import Sequence

import numpy as np
from flint import nmod_mat

from ..algebra.fields import PrimeField
from ..bcj.blocks import Block
from ..bcj.product_formula import product_determinant
from ..kinematics.invariants import Invariants, mask_of
from ..words.word import Letters


def block_determinant(block: Block, prime: int, independent: Sequence[int]) -> int:
    """Return a block's determinant modulo the prime, at the given independent invariants.

    Its arguments and result are plain data, so it runs on any executor.
    """
    field = PrimeField(prime)
    s = Invariants(len(block.rows[0]), field, map(field, independent))
    if block.pairs == 3:
        return int(product_determinant(block, s))
    return int(vectorised_matrix(s, prime, block.rows, block.columns).det())


def vectorised_matrix(
    s: Invariants, prime: int, rows: Sequence[Letters], columns: Sequence[Letters]
) -> nmod_mat:
    """Return F modulo a prime below 2^31, so that a product of two values fits 64 bits."""
    n = s.points
    words = np.array(columns, dtype=np.int64)
    bits = 1 << words
    order = np.argsort(words, axis=1)
    # Indexed by letter - 1, then by column.
    place = np.ascontiguousarray(order.T)
    earlier = np.ascontiguousarray(np.take_along_axis(bits.cumsum(axis=1) - bits, order, 1).T)
    towards = np.zeros((n, 2), dtype=np.int64)
    for k in range(1, n + 1):
        pairs = np.array([[0 if i == k else int(s[i, k])] for i in range(1, n + 1)])
        towards = np.hstack([towards, (towards + pairs) % prime])

    matrix = nmod_mat(len(rows), len(columns), prime)
    for i, row in enumerate(rows):
        split = row.index(n - 1)
        fixed = place[[letter - 1 for letter in row[:split]]]
        (support,) = np.nonzero((fixed[1:] > fixed[:-1]).all(axis=0))
        moving = row[split + 1 : -1]
        places = [np.full(len(support), n), *(place[letter - 1, support] for letter in moving)]
        places.append(places[len(moving) - 1])
        poles = [s.divisor(mask_of(row[k:])) for k in range(split + 1, n - 1)]
        values = np.full(len(support), int(1 / s.field.product(poles)))
        for k, letter in enumerate(moving):
            previous, here, following = places[k : k + 3]
            rising = here < following
            before = earlier[letter - 1, support]
            side = np.where(rising, before, ~before) & mask_of(row[: split + 1 + k])
            is_monotonic = (previous < here) == rising
            factor = towards[letter - 1, side] + np.where(is_monotonic, int(poles[k]), 0)
            values = values * np.where(rising, factor, -factor) % prime
        # Entry by entry, because a list of Python integers would take five times the memory.
        for j, value in zip(support.tolist(), values.tolist(), strict=True):
            matrix[i, j] = value
    return matrix
