"""Each step of docs/induction.md."""

from math import factorial
from random import Random

import pytest
from flint import acb_mat, arb, ctx, fmpq
from helpers import generic

from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.algebra.rational_functions import RationalFunctions
from chy_symbolic.kinematics.invariants import independent_pairs, solve_invariants
from chy_symbolic.representation.factors import parke_taylor
from chy_symbolic.scattering.numerical import solve
from chy_symbolic.words.alphabet import Alphabet


def soft_letters(n, pairs):
    return (pairs + 1,) if n > 2 * pairs else (pairs, pairs + 1)


def deleted(word, soft):
    kept = sorted(set(word) - set(soft))
    return tuple(kept.index(letter) + 1 for letter in word if letter in kept)


@pytest.mark.parametrize(
    ("n", "pairs"), [(n, pairs) for n in range(5, 11) for pairs in range(2, n // 2 + 1)]
)
def test_projection_and_unused_placements(n, pairs):
    soft, basis = soft_letters(n, pairs), Alphabet(n, pairs).basis
    hard = Alphabet(n - len(soft), pairs + 1 - len(soft))
    assert {deleted(word, soft) for word in basis} == set(hard.basis)
    for word in basis:
        if len(soft) == 1:
            assert word[-2] != soft[0]
        else:
            assert word.index(soft[0]) < word.index(soft[1]) and (word[1], word[3]) != soft


def line_relations(field, x, y, s):
    """The 2m relations, over placements (gap of x, gap of y, whether x comes first)."""
    gaps = range(len(x))
    placements = [(i, j, True) for i in gaps for j in gaps if i <= j]
    placements += [(i, j, False) for i in gaps for j in gaps if i >= j]
    move_y = [
        [(y[j] + s if first else y[j]) if i == k else field.zero for i, j, first in placements]
        for k in gaps
    ]
    move_x = [
        [(x[i] if first else x[i] + s) if j == k else field.zero for i, j, first in placements]
        for k in gaps
    ]
    return placements, move_y + move_x


@pytest.mark.parametrize("m", range(2, 9))
def test_the_lemma_for_a_quark_line(m):
    if m <= 4:
        field = RationalFunctions([f"v{k}" for k in range(2 * m + 1)])
        s, *values = field.generators
    else:
        field, generator = PrimeField(), Random(m)
        s, *values = (field.random(generator) for _ in range(2 * m + 1))
    x, y = values[:m], values[m:]
    placements, relations = line_relations(field, x, y, s)
    reversed_part = [
        [c for c, (*_, first) in zip(row, placements, strict=True) if not first]
        for row in relations
    ]
    assert field.matrix(relations).rank() == 2 * m
    assert field.matrix(reversed_part).rank() == 2 * m - 1
    (combined,) = field.multiply([[a + s for a in x] + [-b for b in y]], relations)
    assert combined == [
        s * (x[i] + y[j] + s) if first else field.zero for i, j, first in placements
    ]


@pytest.mark.parametrize("m", [2, 3, 4])
def test_the_lemma_for_a_gluon(m):
    """On the roots of the soft equation the gaps have one relation, and it is the BCJ one."""
    field = RationalFunctions(["x", *(f"v{k}" for k in range(2 * m + 1))])
    x, *values = field.generators
    z, weights = values[: m + 1], values[m + 1 :]
    poles = [field.one / (x - position) for position in z]
    gaps = [poles[k] - poles[k + 1] for k in range(m)]
    partial_sums = [field.sum(weights[: k + 1]) for k in range(m)]
    assert field.dot(partial_sums, gaps) == field.dot([*weights, -partial_sums[-1]], poles)
    # Any m - 1 gaps are independent at any m - 1 distinct points.
    field = RationalFunctions([f"v{k}" for k in range(2 * m - 1)])
    z, roots = field.generators[:m], field.generators[m:]
    cauchy = [
        [field.one / (r - z[k]) - field.one / (r - z[k + 1]) for k in range(m - 1)] for r in roots
    ]
    assert not field.is_zero(field.matrix(cauchy).det())


@pytest.mark.parametrize(("n", "pairs"), [(6, 2), (6, 3), (7, 3), (8, 4)])
def test_the_soft_limit_on_real_solutions(n, pairs):
    soft, epsilon = soft_letters(n, pairs), fmpq(1, 10**12)
    hard = [letter for letter in range(1, n + 1) if letter not in soft]
    s_hard, weights = generic(len(hard), seed=2), generic(n, seed=3)
    given = {(hard[i - 1], hard[j - 1]): s_hard[i, j] for i, j in independent_pairs(len(hard))}
    given |= {
        tuple(sorted((a, k))): epsilon * weights[a, k] for a in soft for k in range(1, n) if k != a
    }
    solutions, precision = solve(solve_invariants(n, given), 30)
    with ctx.workprec(precision):

        def close(a, b):
            return abs(a - b) < arb(10) ** -6 * (1 + abs(b))

        def cross_ratios(z):
            return [x * (z[1] - z[0]) / (x - z[0]) for x in z[2:-1]]

        # Each hard solution carries a whole fibre.
        limits = [cross_ratios([z.positions[k - 1] for k in hard]) for z in solutions]
        for z_hard in solve(s_hard, 30)[0]:
            target = cross_ratios(z_hard.positions)
            fibre = [limit for limit in limits if all(map(close, limit, target))]
            assert len(fibre) == factorial(n - 3) // factorial(len(hard) - 3)

        # The factors of B stay independent: their Gram determinant tends to a limit that is not
        # zero.
        def gram_determinant(words):
            rows = [[parke_taylor(z, word) for z in solutions] for word in words]
            norms = [sum(abs(row[j]) for row in rows) for j in range(len(solutions))]
            matrix = acb_mat(
                [[x / norm for x, norm in zip(row, norms, strict=True)] for row in rows]
            )
            return abs((matrix * matrix.transpose().conjugate()).det())

        basis = Alphabet(n, pairs).basis
        volume = gram_determinant(basis)
        softer = {pair: x / 100 if set(pair) & set(soft) else x for pair, x in given.items()}
        solutions, _ = solve(solve_invariants(n, softer), 30)
        assert volume > 0 and abs(gram_determinant(basis) / volume - 1) < arb(10) ** -4
