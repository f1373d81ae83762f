"""The cubic graphs by brute force, as nested commutators, with no code of the package."""

import json
from fractions import Fraction
from functools import cache
from itertools import combinations
from math import prod

from helpers import DATA

REFERENCE = json.loads((DATA / "double_copy.json").read_text())


def legs(tree):
    return (tree,) if isinstance(tree, int) else tuple(sorted(legs(tree[0]) + legs(tree[1])))


@cache
def trees(letters):
    """Every tree on the letters, with the lowest leg in the left branch of each vertex."""
    if len(letters) == 1:
        return letters
    first, *others = letters
    found = []
    for size in range(len(others)):
        for chosen in combinations(others, size):
            right = tuple(x for x in others if x not in chosen)
            found += [(x, y) for x in trees((first, *chosen)) for y in trees(right)]
    return found


def subtrees(tree):
    return [] if isinstance(tree, int) else [tree, *subtrees(tree[0]), *subtrees(tree[1])]


def edges(tree):
    return sorted(map(legs, subtrees(tree)[1:]), key=lambda x: (len(x), x))


def name(tree):
    return "_".join(["N", *("".join(map(str, x)) for x in edges(tree))])


def is_allowed(tree, n, pairs):
    def open_lines(side):
        return sum((a in side) != (n + 1 - a in side) for a in range(1, pairs + 1))

    return all(open_lines(side) <= 1 for side in edges(tree))


@cache
def allowed(n, pairs):
    return [x for x in trees(tuple(range(1, n))) if is_allowed(x, n, pairs)]


@cache
def expanded(tree):
    """The commutator as a dictionary from words to signs."""
    if isinstance(tree, int):
        return {(tree,): 1}
    left, right = map(expanded, tree)
    products = [(x, y, a * b) for x, a in left.items() for y, b in right.items()]
    return {x + y: k for x, y, k in products} | {y + x: -k for x, y, k in products}


def sign(word, tree):
    word = tuple(word)
    place = word.index(len(word))
    return expanded(tree).get(word[place + 1 :] + word[:place], 0)


def propagators(tree, values):
    """The product of 1/s_I, where `values` has each invariant under its name."""
    return Fraction(1) / prod(values["s_" + "_".join(map(str, x))] for x in edges(tree))


def sum_over_graphs(n, pairs, left, right, values):
    planar = (x for x in allowed(n, pairs) if sign(left, x) and sign(right, x))
    return sum(sign(left, x) * sign(right, x) * propagators(x, values) for x in planar)


def jacobi_triples(tree):
    """For each inner edge, the three trees [[a, b], c], [[b, c], a] and [[c, a], b] about it."""
    if isinstance(tree, int):
        return
    x, y = tree
    for inner, c in ((x, y), (y, x)):
        if not isinstance(inner, int):
            a, b = inner
            yield ((a, b), c), ((b, c), a), ((c, a), b)
            for triple in jacobi_triples(inner):
                yield tuple((t, c) for t in triple)


def in_order(tree):
    """The sign, and the same commutator with the lowest leg in each left branch."""
    if isinstance(tree, int):
        return 1, tree
    (a, x), (b, y) = map(in_order, tree)
    return (a * b, (x, y)) if legs(x) < legs(y) else (-a * b, (y, x))
