"""The sum over the solutions as a sum over cubic trees; docs/sums.md has the formula.

The sum is a global residue, and the residue theorem moves it to the corners of moduli space. There
it is a coefficient of a power series, with no eliminant and no divisor but the tree's s_I.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import prod

import numpy as np
from flint import fmpq_mpoly

from ...errors import SizeLimitError
from ...limits import (
    MOST_COEFFICIENTS,
    MOST_PRODUCTS_IN_A_SUM,
    MOST_SYMBOLIC_COEFFICIENTS,
    MOST_TREES,
)
from ...progress import Progress
from .corner import Corner
from .pieces import Integers, Piece, high_pole
from .ring import TOO_LONG, Ring
from .trees import Forest, Tree, channel_masks, channels_of

Poles = tuple[tuple[int, int], ...]
"""A product of channels, as sorted masks and their powers."""


@dataclass(frozen=True)
class _Task:
    """What the residue at the corner of one tree needs."""

    tree: Tree
    columns: list[int]
    """The place of each of its channels among all channels."""
    depths: list[int]
    """For each channel, the order of its pole less one."""
    terms: dict[Piece, Integers]
    """For each piece, the places of its terms that can reach the residue."""


def residues(
    ring: Ring, pieces: Sequence[Piece], progress: Progress, highest_order: int
) -> dict[Poles, fmpq_mpoly]:
    """Return the sum of J times the product of the pieces, as a numerator for each product of
    channels.

    Raise `BeyondTrees` if a channel has a pole above the `highest_order`.
    """
    tasks, sign, found = list(_tasks(ring.points, pieces)), (-1) ** (ring.points - 3), {}
    if any(max(task.depths) >= highest_order for task in tasks):
        raise high_pole()
    _require_reach(ring, pieces, tasks)
    for done, task in enumerate(tasks):
        progress("summing: trees", done, len(tasks))
        corner, total = Corner(ring, task.tree, task.depths), ring(sign)
        series = {x: x.series(corner, terms, task.columns) for x, terms in task.terms.items()}
        for factor in sorted(map(series.__getitem__, pieces), key=len):
            total = corner.truncated(ring.times(total, factor))
        for powers, numerator in corner.residue(total).items():
            found[tuple(sorted(zip(corner.channels, powers, strict=True)))] = numerator
    return found


def _require_reach(ring: Ring, pieces: Sequence[Piece], tasks: Sequence[_Task]) -> None:
    """Refuse a sum whose series would have too many coefficients or products."""
    coefficients = products = 0
    for task in tasks:
        coefficients += sum(map(len, task.terms.values())) * prod(k + 1 for k in task.depths)
        products += prod(int(piece.lengths[task.terms[piece]].sum()) for piece in pieces)
    is_long = coefficients > MOST_SYMBOLIC_COEFFICIENTS or products > MOST_PRODUCTS_IN_A_SUM
    ring.budget.require(coefficients <= MOST_COEFFICIENTS and not (ring.has_symbols and is_long))


def _tasks(points: int, pieces: Sequence[Piece]) -> Iterator[_Task]:
    """Yield the work for each tree that has a pole in all its channels."""
    masks = channel_masks(points)
    columns_of = {mask: k for k, mask in enumerate(masks)}
    # Two Parke-Taylor factors have these orders in a channel that both have.
    simple = np.array([2 - 2 * mask.bit_count() for mask in masks])
    deepest = simple - sum(piece.orders.min(0) for piece in pieces)
    forest = Forest(points, (x for x, k in zip(masks, deepest, strict=True) if k >= 0))
    if len(forest) > MOST_TREES:
        raise SizeLimitError(TOO_LONG)
    for tree in forest.trees():
        columns = [columns_of[x] for x in channels_of(tree)]
        if task := _task(tree, columns, simple[columns], pieces):
            yield task


def _task(
    tree: Tree, columns: list[int], simple: Integers, pieces: Sequence[Piece]
) -> _Task | None:
    """Return the terms that reach a tree's residue, or None if some piece has none. Dropping a term
    may lower the poles of its piece, and so drop terms of the others."""
    orders = {piece: piece.orders[:, columns] for piece in pieces}
    terms = {piece: np.arange(len(x)) for piece, x in orders.items()}
    while all(map(len, terms.values())):
        lowest = {piece: x.min(0) for piece, x in orders.items()}
        depths = simple - sum(lowest[piece] for piece in pieces)
        kept = {piece: (x - lowest[piece] <= depths).all(1) for piece, x in orders.items()}
        if all(x.all() for x in kept.values()):
            return _Task(tree, columns, depths.tolist(), terms)
        orders = {piece: x[kept[piece]] for piece, x in orders.items()}
        terms = {piece: x[kept[piece]] for piece, x in terms.items()}
    return None
