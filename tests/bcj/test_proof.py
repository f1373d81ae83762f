"""Each step of the proof in docs/recursive-inverse.md."""

from itertools import combinations, pairwise, permutations
from random import Random

import pytest
from helpers import slow

from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.algebra.rational_functions import RationalFunctions
from chy_symbolic.bcj.extension import equations, kappa, moving_letters
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.kinematics.invariants import (
    independent_pairs,
    mask_of,
    random_invariants,
    symbolic_invariants,
)
from chy_symbolic.kinematics.momenta import random_kinematics
from chy_symbolic.words.alphabet import Alphabet
from chy_symbolic.words.word import shuffles

FIELD = PrimeField()
STEPS = [(6, 3), (7, 3), (8, 3), (8, 4), slow((9, 3)), slow((9, 4))]


def plain_kappa(s, word, beta):
    return s.field.sum(s[i, j] for i in beta for j in word[: word.index(i)])


def splits(n):
    for word in permutations(range(2, n)):
        yield from ((word[:k], word[k:]) for k in range(1, n - 2))


def related(alpha, beta):
    return [(1, *middle, len(middle) + 2) for middle in shuffles(alpha, beta)]


def test_kappa_is_a_sum_of_invariants_of_beginnings():
    s = symbolic_invariants(7)
    word = tuple(range(1, 8))
    for beta in (x for size in range(1, 5) for x in combinations(word[1:-1], size)):
        assert s.linear(kappa(word, mask_of(beta))) == plain_kappa(s, word, beta)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (2, 1), (1, 3), (2, 2), (3, 2)])
def test_lemma_1_off_shell(a, b):
    """Symbolically, as the coefficient of each s_ij. Labels do not matter, so one split serves."""
    alpha, beta = tuple(range(2, a + 2)), tuple(range(a + 2, a + b + 2))
    field = RationalFunctions([f"z{k}" for k in range(1, a + b + 2)])
    z = dict(enumerate(field.generators, 1))

    def p(word):
        return field.one / field.product(z[i] - z[j] for i, j in pairwise(word))

    for i, j in [(k, m) for k in beta for m in range(1, k)]:
        left = field.sum(
            p(w[:-1]) for w in related(alpha, beta) if w.index(j) < w.index(i) or j in beta
        )
        right = field.sum((z[k] - z[1]) / (z[k] - z[m]) for k, m in ((i, j), (j, i)) if k in beta)
        assert left == p((1, *alpha)) * p((1, *beta)) * right


@pytest.mark.parametrize("n", [5, 6, 7])
def test_the_columns_of_f_obey_every_relation(n):
    alphabet, s = Alphabet(n, 0), random_invariants(n, FIELD, Random(n))
    words = list(alphabet.words(2))
    relations = []
    for alpha, beta in splits(n):
        row = {w: plain_kappa(s, w, beta) for w in related(alpha, beta)}
        relations.append([row.get(w, FIELD.zero) for w in words])
    product = FIELD.matrix(relations) * FIELD.matrix(bcj_matrix(s, words, alphabet.gluon_basis))
    assert not any(product.entries())
    assert FIELD.matrix(relations).rank() == len(words) - len(alphabet.gluon_basis)


class Step:
    """The step from B_k to B_{k-1}, from the definitions of the text."""

    def __init__(self, n, k):
        self.n, self.x, self.y = n, k, n + 1 - k
        self.alphabet, coarser = Alphabet(n, k), Alphabet(n, k - 1)
        self.fine, self.coarse = set(self.alphabet.basis), set(coarser.basis)
        self.hard = set(range(2, n)) - set(range(k, self.y + 1))
        self.words = {w for w in coarser.words(3) if w[-2] in self.hard or w[-2] == self.y}
        self.relations = [
            (alpha, beta)
            for alpha, beta in splits(n)
            if alpha[-1] in self.hard
            and beta[-1] == self.y
            and not self.hard & set(beta)
            and coarser.is_dyck((1, *alpha, *beta, n))
        ]

    def leading(self, alpha, beta):
        """The word for which the relation is solved."""
        if self.x not in beta:
            return (1, *beta, *alpha, self.n)
        cut = beta.index(self.x) + 1
        first = next(k for k, letter in enumerate(alpha, 1) if letter in self.hard)
        return (1, *beta[:cut], *alpha[:first], *beta[cut:], *alpha[first:], self.n)


@pytest.mark.parametrize(("n", "k"), STEPS)
def test_lemma_2_the_equations_are_the_relations(n, k):
    step = Step(n, k)
    assert step.fine <= step.words and step.coarse == {w for w in step.words if w[-2] != step.y}
    assert all(set(related(*relation)) <= step.words for relation in step.relations)
    solved = {step.leading(alpha, beta): beta for alpha, beta in step.relations}
    assert len(solved) == len(step.relations) and set(solved) <= step.coarse - step.fine
    assert solved == {w: beta for w in step.words if (beta := moving_letters(step.alphabet, w))}


@pytest.mark.parametrize(("n", "k"), STEPS)
def test_lemma_3_the_recursion_ends(n, k):
    step = Step(n, k)
    solved = {step.leading(*relation): relation for relation in step.relations}

    def progress(word):
        if step.x not in solved[word][1]:
            return 0, word.index(step.y)
        h = next(letter for letter in word if letter in step.hard)
        return 1, sum(map(word.index, (step.x, h, step.y)))

    for word, relation in solved.items():
        assert all(
            progress(w) > progress(word) for w in related(*relation) if w != word and w in solved
        )


@pytest.mark.parametrize(("n", "k"), STEPS)
def test_lemma_4_the_relations_fix_the_words_that_end_in_y(n, k):
    step, s = Step(n, k), random_invariants(n, FIELD, Random(n))
    last = {(1, *alpha, *beta, n): beta for alpha, beta in step.relations}
    assert len(last) == len(step.relations) and set(last) == step.words - step.coarse
    for alpha, beta in step.relations:
        word = (1, *alpha, *beta, n)
        assert plain_kappa(s, word, beta) == -s.of(mask_of((*beta, n)))
        assert all(len(last.get(w, ())) < len(beta) for w in related(alpha, beta) if w != word)


@pytest.mark.parametrize(("n", "pairs"), STEPS)
def test_no_divisor_vanishes_on_massless_momenta_in_four_dimensions(n, pairs):
    alphabet, generator, size = Alphabet(n, pairs), Random(n), len(independent_pairs(n))
    points = [random_kinematics(Alphabet(n, 0), FIELD, generator).invariants for _ in range(size)]
    assert FIELD.matrix([s.independent for s in points]).rank() == size
    for step in equations(alphabet, alphabet.gluon_basis):
        divisor = kappa(step.word, step.moving)
        assert len(divisor) in (1, 3) and points[0].linear(divisor)
