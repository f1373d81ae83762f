from fractions import Fraction
from itertools import permutations
from math import comb, factorial

import pytest
import sympy
from helpers import cases
from hypothesis import given
from hypothesis import strategies as st

from chy_symbolic import ChyError, Process, Word, WordSum

words = st.lists(st.integers(1, 4), max_size=3).map(Word)
sums = st.dictionaries(words, st.fractions(-5, 5, max_denominator=4), max_size=2).map(WordSum)


@given(sums, sums, sums)
def test_shuffle_algebra(a, b, c):
    assert a.shuffle(b) == b.shuffle(a)
    assert a.shuffle(b).shuffle(c) == a.shuffle(b.shuffle(c))
    assert a.shuffle(b + c) == a.shuffle(b) + a.shuffle(c)
    assert a.shuffle(b).reversed() == a.reversed().shuffle(b.reversed())
    assert a.shuffle(Word()) == a
    assert not a - a


@given(words, words)
def test_shuffle_counts_interleavings(a, b):
    assert sum(a.shuffle(b).values()) == comb(len(a) + len(b), len(a))


def test_coefficients_are_exact():
    assert (Fraction(1, 2) * Word([1, 2]))[Word([1, 2])] == Fraction(1, 2)
    with pytest.raises(ChyError, match="integer or a Fraction"):
        0.5 * Word([1, 2])


def test_the_papers_example():
    process = Process(6, 3)
    assert list(map(str, process.basis)) == ["123456", "125346", "132546", "134256"]
    assert process.cyclic_factor("153426").terms == {process.word(123456): 1}
    assert process.cyclic_factor("124356").terms == {process.word(123456): -1}
    z = sympy.symbols("z_1:7")
    expected = 1 / sympy.prod(z[k - 1] - z[k] for k in range(6))
    assert sympy.cancel(process.cyclic_factor("153426").to_sympy() / expected) == 1


@pytest.mark.parametrize(("n", "pairs"), cases(4, 10))
def test_basis_size(n, pairs):
    ratio = Fraction(2 * (pairs - 1), factorial(pairs)) if pairs > 1 else 1
    process = Process(n, pairs)
    assert len(set(process.basis)) == len(process.basis) == factorial(n - 3) * ratio
    assert process.basis_size == len(process.basis)


def brackets_match(word, pairs):
    """Dyck words by their definition: adjacent matching brackets cancel until nothing is left."""
    n = len(word)
    text = "".join(
        f"({k}" if k <= pairs else f"){n + 1 - k}" for k in word if min(k, n + 1 - k) <= pairs
    )
    for _ in range(pairs):
        for line in range(1, pairs + 1):
            text = text.replace(f"({line}){line}", "")
    return not text


@pytest.mark.parametrize(("n", "pairs"), cases(4, 8))
def test_sets_equal_filtered_permutations(n, pairs):
    process = Process(n, pairs)
    w2 = [(1, *middle, n) for middle in permutations(range(2, n))]
    w3 = [w for w in w2 if brackets_match(w, pairs)]
    basis = [w for w in w3 if (w[-2] > n - pairs if pairs > 1 else w[-2] == n - 1)]
    assert [list(process.words(name)) for name in ("W2", "W3", "B")] == [w2, w3, basis]
    assert [w for w in w2 if process.is_dyck(w)] == w3
    assert [len(process.words(name)) for name in ("W0", "W1")] == [factorial(n), factorial(n - 1)]


def test_levels_and_crossings():
    process = Process(8, 4)
    assert process.levels("12345678") == {1: 0, 2: 1, 3: 2, 4: 3}
    assert process.levels("12734568") == process.levels("56812734") == {1: 0, 2: 1, 3: 1, 4: 2}
    assert process.is_crossed("12376458")
    assert not process.cyclic_factor("12376458").terms
    with pytest.raises(ChyError, match="crossed"):
        process.levels("12376458")


@pytest.mark.parametrize(
    "word", [(1, 10, 3, 9, 2, 8, 4, 7, 5, 6, 11), (5, 11, 6, 1, 9, 10, 2, 3, 8, 4, 7)]
)
def test_long_words_reduce_to_dyck_words(word):
    process = Process(11, 3 if word[0] == 5 else 2)
    factor = process.cyclic_factor(word).terms
    assert factor and all(map(process.is_dyck, factor))
    assert process.cyclic_factor(word[::-1]).terms == -factor


@given(st.integers(4, 12).flatmap(lambda n: st.permutations(range(1, n + 1))), st.data())
def test_every_spelling_reads_back(letters, data):
    process = Process(len(letters), data.draw(st.integers(0, len(letters) // 2)))
    names = process.names(letters)
    spellings = [str(Word(letters)), " ".join(map(str, letters)), str(letters), " ".join(names)]
    for text in [*spellings, ",".join(names).upper(), "".join(names)]:
        assert process.word(text) == tuple(letters)


@given(st.text("0123456789qgbar~, _-²x", max_size=14))
def test_any_text_is_a_word_or_a_clear_error(text):
    try:
        assert sorted(Process(4, 1).word(text)) == [1, 2, 3, 4]
    except ChyError as error:
        assert "word" in str(error)


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("123356", "3 is repeated and letter 4 is missing"),
        ("12345", "6 is missing"),
        ("4", "^a word has 6 letters, and '4' has 1$"),
        ("123457", "unknown letter 7"),
        ("q1 q2 g1 qbar3 qbar2 qbar1", "unknown letter g1"),
        ("12345678910", "commas or spaces"),
    ],
)
def test_bad_words(word, message):
    with pytest.raises(ChyError, match=message):
        Process(6, 3).word(word)


@pytest.mark.parametrize(
    ("n", "pairs", "message"),
    [(3, 0, "n >= 4"), (5, 3, "2 n_q <= n"), (6, -1, "negative"), (6.0, 1, "integer")],
)
def test_bad_processes(n, pairs, message):
    with pytest.raises(ChyError, match=message):
        Process(n, pairs)
