"""The sign of a sum of two Parke-Taylor factors, as docs/conventions.md states it."""

from itertools import permutations

import pytest
import sympy
from helpers import at, generic

from chy_symbolic import Process
from chy_symbolic.kinematics.invariants import mask_of


def trees(word):
    """The propagators of each planar cubic tree on a run of letters, its own included."""
    if len(word) == 1:
        return [frozenset()]
    halves = ((trees(word[:k]), trees(word[k:])) for k in range(1, len(word)))
    return [a | b | {mask_of(word)} for left, right in halves for a in left for b in right]


@pytest.mark.parametrize("n", [4, 5, 6])
def test_the_sum_is_m_with_the_sign_of_n_minus_three(n):
    process, s, alpha = Process(n), generic(n), tuple(range(1, n + 1))
    support = process.eliminate(at=at(s))
    for start in permutations(alpha[:-1]):
        beta = (*start, n)
        winding = sum((beta[k] - beta[k - 1]) % n for k in range(n)) // n
        shared = set(trees(alpha[:-1])) & set(trees(start))
        terms = (s.field.product(1 / s.of(x) for x in tree - {mask_of(start)}) for tree in shared)
        m = (-1) ** (winding + 1) * sympy.Rational(str(s.field.sum(terms)))
        found = support.sum(process.parke_taylor(alpha), process.parke_taylor(beta))
        assert found == (-1) ** (n - 3) * m
