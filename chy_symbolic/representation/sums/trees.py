"""Cubic trees with n legs, hung from the leg n.

A vertex is known by the set of legs below it, as a mask. The edge above it is the channel of that
set, but for the root, whose edge is the leg n.
"""

from collections.abc import Iterable
from functools import cache

from ...kinematics.invariants import mask_of

Tree = tuple[tuple[int, int], ...]
"""The two branches of each vertex, the one with the lowest leg first. The root comes last."""


def root(points: int) -> int:
    """Return the mask of the top vertex, which has every leg but n below it."""
    return mask_of(range(1, points))


def channel_masks(points: int) -> list[int]:
    """Return each channel once, by its side without the leg n."""
    return [x for x in range(2, root(points), 2) if x.bit_count() > 1]


def channels_of(tree: Tree) -> list[int]:
    """Return the masks of a tree's inner edges."""
    return [first | second for first, second in tree[:-1]]


class Forest:
    """The trees that use only the given channels."""

    def __init__(self, points: int, channels: Iterable[int]) -> None:
        self._root = root(points)
        self._branches = {*channels, *(1 << k for k in range(1, points))}
        self._splits, self._count = cache(self._find_splits), cache(self._count_below)

    def __len__(self) -> int:
        return self._count(self._root)

    def trees(self) -> list[Tree]:
        """Return all of these trees."""

        @cache
        def below(mask: int) -> list[Tree]:
            if mask.bit_count() == 1:
                return [()]
            splits = self._splits(mask)
            return [(*x, *y, (a, b)) for a, b in splits for x in below(a) for y in below(b)]

        return below(self._root)

    def _find_splits(self, mask: int) -> list[tuple[int, int]]:
        firsts = sorted(x for x in self._branches if x & mask == x and x & mask & -mask)
        pairs = ((x, mask ^ x) for x in firsts if mask ^ x in self._branches)
        return [(a, b) for a, b in pairs if self._count(a) and self._count(b)]

    def _count_below(self, mask: int) -> int:
        if mask.bit_count() == 1:
            return 1
        return sum(self._count(a) * self._count(b) for a, b in self._splits(mask))
