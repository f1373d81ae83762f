"""Gluons inserted among a few fixed legs, and the matrices that invariants of those legs become.

The fixed legs are the skeleton. A dressing gives each leg a but n a chain of gluons g h ..., and
stands for the product of 1/(z_ag z_gh ...) over those legs, with z_n at infinity. docs/kernel.md
derives the formulas.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, reduce
from itertools import combinations, product

from ..algebra.fields import Element, Rows
from ..kinematics.invariants import Invariants, mask_of
from ..words.word import Letters, shuffles

Dressing = tuple[Letters, ...]
"""For each leg of the skeleton but n, that leg and then its chain."""
Pair = tuple[int, int]


class Insertions:
    """The ways to hang all other letters on the inner legs of a skeleton from 1 to n."""

    def __init__(self, skeleton: Letters) -> None:
        self.skeleton = skeleton
        self._of_pair = cache(self._pair_terms)

    @cached_property
    def dressings(self) -> list[Dressing]:
        """Return every dressing in which the leg 1 is bare."""
        found: list[Dressing] = [tuple((leg,) for leg in self.skeleton[:-1])]
        for gluon in sorted(set(range(1, self.skeleton[-1])) - set(self.skeleton)):
            found = [
                (*dressing[:k], (*chain[:place], gluon, *chain[place:]), *dressing[k + 1 :])
                for dressing in found
                for k, chain in enumerate(dressing)
                for place in range(1, len(chain) + 1)
                if k
            ]
        return sorted(found)

    def before_legs(self, order: Letters, dressing: Dressing) -> list[Letters]:
        """Return the words with the skeleton in that order, and each chain, read backwards,
        anywhere between 1 and its leg."""
        mirrored = self.after_legs(order[::-1], dressing)
        return [word[::-1] for word in mirrored]

    def after_legs(self, order: Letters, dressing: Dressing) -> list[Letters]:
        """Return the words with the skeleton in that order, and each chain anywhere between its leg
        and n."""
        chains = {chain[0]: chain[1:] for chain in dressing}
        ends: list[Letters] = [()]
        for leg in order[-2:0:-1]:
            ends = [(leg, *rest) for end in ends for rest in shuffles(chains[leg], end)]
        return [(order[0], *middle, order[-1]) for middle in ends]

    def product_kernel(self, s: Invariants) -> Rows:
        """Return the product of the KLT kernels of all chains, for each two dressings, with a
        minus sign for each gluon."""
        sign = s.field((-1) ** (self.skeleton[-1] - len(self.skeleton)))
        earlier = [
            {g: mask_of(chain[:k]) for chain in dressing for k, g in enumerate(chain) if k}
            for dressing in self.dressings
        ]
        shares = [list(map(mask_of, dressing)) for dressing in self.dressings]
        return [
            [
                s.field.product([sign, *(s.towards(g, left[g] & right[g]) for g in left)])
                if left_share == right_share
                else s.field.zero
                for right, right_share in zip(earlier, shares, strict=True)
            ]
            for left, left_share in zip(earlier, shares, strict=True)
        ]

    def channel(self, s: Invariants, legs: Letters) -> Rows:
        """Return the matrix e_I that stands for s_I, where I is a set of legs without n."""
        rows = []
        for dressing in self.dressings:
            terms = defaultdict[Dressing, list[Element]](list)
            for pair in combinations(legs, 2):
                for (image, ends), count in self._of_pair(dressing, pair).items():
                    terms[image].append(s.field(count) * s[ends])
            rows.append([s.field.sum(terms[image]) for image in self.dressings])
        return rows

    def _pair_terms(self, dressing: Dressing, pair: Pair) -> Counter[tuple[Dressing, Pair]]:
        """Return how often s_xy stands in each entry of one row of e_ij."""
        i, j = map(self.skeleton.index, pair)
        counts = Counter[tuple[Dressing, Pair]]()
        # Only e_1j can take gluons off the leg 1, so the other pairs need no term that has any.
        for sign, chains in _without_pole_at_n(dressing) if 1 in pair else [(1, dressing)]:
            for x, y in product(range(len(chains[i])), range(len(chains[j]))):
                for other_sign, image in _joined(chains, chains[i][: x + 1], chains[j][: y + 1]):
                    if image[0] == (1,):
                        counts[image, (chains[i][x], chains[j][y])] += sign * other_sign
        return counts


def _without_pole_at_n(dressing: Dressing) -> Iterator[tuple[int, Dressing]]:
    """Yield the signed dressings that add up to the words of `before_legs`, but for a common sign.
    The end of each chain moves, read backwards, onto the leg 1."""
    _, *inner = dressing
    for cuts in product(*(range(1, len(chain) + 1) for chain in inner)):
        kept = [chain[:cut] for chain, cut in zip(inner, cuts, strict=True)]
        moved = [chain[cut:][::-1] for chain, cut in zip(inner, cuts, strict=True)]
        for gluons in _interleavings([[x] for x in moved]):
            yield (-1) ** len(gluons), ((1, *gluons), *kept)


def _joined(dressing: Dressing, left: Letters, right: Letters) -> Iterator[tuple[int, Dressing]]:
    """Yield the signed dressings that add up to z_ij/z_xy times this one, where the chain of i
    starts with `left` = i ... x, and that of j with `right` = j ... y.

    By partial fractions, z_ij cancels each link of the path i ... x y ... j in turn.
    """
    parents = {chain[k]: chain[k - 1] for chain in dressing for k in range(1, len(chain))}
    path = left + right[::-1]
    for cut in range(1, len(path)):
        moved = {path[k]: path[k - 1] for k in range(1, cut)}
        moved |= {path[k]: path[k + 1] for k in range(cut, len(path) - 1)}
        chains = (_chains_from(chain[0], parents | moved) for chain in dressing)
        for image in product(*chains):
            yield (-1) ** abs(cut - len(left)), image


def _chains_from(root: int, parents: Mapping[int, int]) -> list[Letters]:
    """Return the chains that add up to a tree: its orders in which each parent comes first."""
    branches = [_chains_from(x, parents) for x, parent in parents.items() if parent == root]
    return [(root, *rest) for rest in _interleavings(branches)]


def _interleavings(sums: list[list[Letters]]) -> list[Letters]:
    """Return the shuffle product of several sums of words."""
    empty: list[Letters] = [()]
    return reduce(lambda a, b: [z for x in a for y in b for z in shuffles(x, y)], sums, empty)
