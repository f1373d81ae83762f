"""Colour factors and their matrix, against explicit generators."""

from functools import reduce
from itertools import combinations
from random import Random

import numpy as np
import pytest
import sympy
from helpers import DATA, cases, chy, chy_json, slow

from chy_symbolic import Process, SizeLimitError, load
from chy_symbolic.colour.flavours import paired_words, pairings
from chy_symbolic.colour.matrix import colour_matrix
from chy_symbolic.words.alphabet import Alphabet

N = sympy.Symbol("N")


def generators(colours):
    """With Tr(T^a T^b) = delta^ab."""
    found = []
    for i, j in combinations(range(colours), 2):
        step = np.zeros((colours, colours), complex)
        step[i, j] = 1
        found += [step + step.T, 1j * (step - step.T)]
    found += [np.diag([1] * k + [-k] + [0] * (colours - k - 1)) for k in range(1, colours)]
    return np.array([x / np.linalg.norm(x) for x in found])


def tensor(alphabet, word, colours):
    """The rule itself, with its dummy indices and structure constants. An axis for each leg."""
    t, n = generators(colours), alphabet.points
    if not alphabet.pairs:
        trace = np.einsum("aij,bjk,cki->abc", t, t, t)
        chain = reduce(lambda x, y: np.tensordot(x, y, 1), [trace - trace.swapaxes(0, 1)] * (n - 2))
        return chain.transpose(np.argsort(word))
    # Each term has its operands, and the last index of each open line.
    terms = [([], [word[0]])]
    for k, letter in enumerate(word[1:]):
        index, own, dummy, extended = 10 + k, 20 + k, 30 + k, []
        for operands, ends in terms:
            if alphabet.is_antiquark(letter):
                extended.append(([*operands, np.eye(colours), [ends[-1], letter]], ends[:-1]))
                continue
            for line, end in enumerate(ends):
                moved = [*ends[:line], index, *ends[line + 1 :]]
                if alphabet.is_gluon(letter):
                    extended.append(([*operands, t, [letter, end, index]], moved))
                else:
                    pair = [t, [dummy, end, index], t, [dummy, letter, own]]
                    extended.append(([*operands, *pair], [*moved, own]))
        terms = extended
    return sum(np.einsum(*x, list(alphabet.letters), optimize="greedy") for x, _ in terms)


def tensor_of_formula(expression, n, colours):
    t, total = generators(colours), 0
    for term, coefficient in expression.subs(N, colours).as_coefficients_dict().items():
        operands = []
        for string in term.free_symbols:
            head, *labels = string.name.split("_")
            legs = list(map(int, labels))
            gluons, start = (legs, 10) if head == "Tr" else (legs[1:-1], legs[0])
            indices = [start, *(10 + k for k in gluons)]
            for k, gluon in enumerate(gluons):
                operands += [t, [gluon, *indices[k : k + 2]]]
            operands += [np.eye(colours), [indices[-1], start if head == "Tr" else legs[-1]]]
        total += float(coefficient) * np.einsum(*operands, list(range(1, n + 1)), optimize="greedy")
    return total


def some(words, count):
    return Random(len(words)).sample(words, min(count, len(words)))


@pytest.mark.parametrize(("n", "pairs"), cases(4, 6) + list(map(slow, cases(7, 8))))
def test_factors_and_matrix_are_those_of_explicit_generators(n, pairs):
    process, alphabet = Process(n, pairs), Alphabet(n, pairs)
    factors, matrix = process.colour_factors(), process.colour_matrix()
    written, words = dict(zip(process.words("W3"), factors, strict=True)), process.words("W3")
    for colours in (2, 3) if n - pairs < 6 else (2,):
        tensors = {w: tensor(alphabet, w, colours) for w in some(words, 4)}
        for w, x in tensors.items():
            assert np.allclose(tensor_of_formula(written[w], n, colours), x)
            for v, y in tensors.items():
                assert np.isclose(float(matrix[w, v].subs(N, colours)), np.vdot(x, y))


@pytest.mark.parametrize(("n", "pairs"), [(4, 2), (6, 2), (6, 3), slow((7, 3)), slow((8, 4))])
def test_the_matrix_between_pairings(n, pairs):
    alphabet = Alphabet(n, pairs)
    words = paired_words(alphabet, pairings(alphabet, "u" * pairs))
    matrix, rows = colour_matrix(alphabet, words), some(range(len(words)), 10)
    tensors = np.array([tensor(alphabet, words[k], 3).ravel() for k in rows])
    values = np.array(list(map(float, matrix.values(3))))[matrix.places]
    assert np.allclose(values[np.ix_(rows, rows)], tensors.conj() @ tensors.T)


def test_a_wrong_factor_would_be_noticed():
    alphabet, (factor,) = Alphabet(4, 2), Process(4, 2).colour_factors()
    wrong = factor.subs(N, 2 * N)
    assert not np.allclose(tensor_of_formula(wrong, 4, 3), tensor(alphabet, (1, 2, 3, 4), 3))


def test_known_entries():
    assert Process(4, 2).colour_matrix()[1234, 1234] == N**2 - 1
    ladder = Process(7, 1).colour_matrix()[1234567, 1234567]
    assert ladder == (N**2 - 1) ** 5 / N**4


def test_the_command_writes_both_parts_or_one():
    both = dict(chy_json("colour", "-n", 4, "-q", 1)["results"])
    assert both["K_1324"] == "T_1_3_2_4" and both["KK_1234_1324"] == "-(N**2 - 1)/N"
    matrix = chy_json("colour", "-n", 4, "-q", 1, "--only", "matrix")
    assert matrix["entries"][0][1] == both["KK_1234_1324"]
    assert "choose from factors, matrix" in chy("colour", "-n", 4, "--only", "all").stderr


def test_the_saved_sample_opens_with_its_meaning():
    saved = load(DATA / "version_2" / "colour.json")
    assert saved == Process(5, 2).colour_factors()
    assert r"(T^{a_{3}})_{i_{1}j_{4}}" in saved.export("latex")


def test_nine_points_are_refused_at_once():
    with pytest.raises(SizeLimitError, match="n <= 8"):
        Process(9).colour_matrix()


def test_a_pairing_has_the_sign_of_its_permutation():
    assert pairings(Alphabet(4, 2), "uu") == [(1, (1, 2, 3, 4)), (-1, (1, 2, 4, 3))]
