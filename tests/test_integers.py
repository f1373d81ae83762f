"""An integer argument may be of any library, and anything else is refused by name."""

import pickle
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq, fmpz
from helpers import DATA, SHORTEST, at, small

from chy_symbolic import ChyError, Point, Process, Word, WordSum, certify_rank, check_certificate

FOUR, FIVE, SIX = Process(4), Process(5), Process(6, 3)
POINT, PRIME = at(small(5)), 2**31 - 1
MOMENTA = {"momenta": [[-7, 0, 0, 7], [-7, 0, 0, -7], [7, 2, 3, 6], [7, -2, -3, -6]]}
CERTIFICATE = DATA / "version_1" / "certificate.json"
CERTIFIED = check_certificate(CERTIFICATE).cases[0]
C = FIVE.parke_taylor(12345)

# Each call passes one of its integers through k.
CALLS = {
    "points": lambda k: Process(k(6), 3).bcj_matrix(),
    "pairs": lambda k: Process(6, k(3)).bcj_matrix(),
    "word": lambda k: FOUR.reduce(k(1324)),
    "letter": lambda k: FOUR.reduce([k(1), 3, 2, 4]),
    "row": lambda k: FOUR.bcj_matrix(rows=[k(1324)]),
    "entry": lambda k: SIX.kernel().entry(k(123456), 123456),
    "vanish": lambda k: SIX.right_inverse(inverse=[k(132456), 145236], form="nested"),
    "deleted row": lambda k: FOUR.jacobian(rows=[k(1), 2, 3]),
    "prime of F": lambda k: FIVE.bcj_matrix(at=POINT, prime=k(PRIME)),
    "prime at a Point": lambda k: FIVE.coefficients(at=Point(POINT), prime=k(PRIME)),
    "prime of a Point": lambda k: FIVE.kernel(at=Point(POINT, prime=k(PRIME))),
    "prime of E-hat": lambda k: FIVE.integrand(at=Point(POINT), prime=k(PRIME)),
    "prime of a value": lambda k: FIVE.kernel().evaluate(Point(POINT), prime=k(PRIME)),
    "prime of a sum": lambda k: FIVE.sum_formula(C, C, at=Point(POINT), prime=k(PRIME)),
    "prime of an eliminant": lambda k: FIVE.eliminate(at=Point(POINT), prime=k(PRIME)),
    "prime of a check": lambda k: FOUR.verify(prime=k(PRIME)),
    "prime of a sample": lambda k: FOUR.sample(prime=k(PRIME)).momenta,
    "seed of a check": lambda k: FOUR.verify(seed=k(1)),
    "seed of a sample": lambda k: pickle.loads(pickle.dumps(FOUR.sample(seed=k(1)))).momenta,
    "seed of a certificate": lambda k: certify_rank([SIX], seed=k(1)),
    "points of a certificate": lambda k: check_certificate(
        CERTIFICATE, points=k(CERTIFIED["points"])
    ),
    "digits of solutions": lambda k: FIVE.solve(at=POINT, digits=k(20)),
    "index of a solution": lambda k: FIVE.solve(at=POINT)[k(1)],
    "digits of an amplitude": lambda k: FOUR.amplitude(1234, "--++", at=MOMENTA, digits=k(20)),
    "unused digits": lambda k: FOUR.amplitude(1234, "--++", digits=k(16)),
    "letter of a Word": lambda k: list(Word([k(1), 2])),
    "letter of a WordSum": lambda k: [list(word) for word in WordSum({(k(1), 2): 3})],
    "coefficient": lambda k: dict(WordSum({(1, 2): k(2**62)}) * 4),
    "factor on the right": lambda k: dict(Word([1, 2]) * k(2)),
    "factor on the left": lambda k: dict(k(2) * Word([1, 2])),
    "factor of a sum": lambda k: dict(k(2) * (Word([1]) + Word([2]))),
}


def outcome(result):
    return result.export("json") if hasattr(result, "export") else repr(result)


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_the_integers_of_any_library_give_the_same(call):
    expected = outcome(call(int))
    for kind in (numpy.int64, numpy.uint64, sympy.Integer, fmpz):
        assert outcome(call(kind)) == expected


@pytest.mark.parametrize("name", [x for x in CALLS if not x.startswith("seed")])
def test_other_types_are_refused(name):
    is_text_allowed = name in ("word", "letter", "row", "entry", "vanish")
    for kind in (bool, numpy.bool_, float, numpy.float64, *(() if is_text_allowed else [str])):
        with pytest.raises(ChyError):
            CALLS[name](kind)


def test_words_may_come_in_arrays():
    assert SIX.word(numpy.array([1, 5, 3, 4, 2, 6])) == SIX.word("153426")
    assert SIX.word(sympy.Tuple(1, 5, 3, 4, 2, 6)) == SIX.word("153426")
    assert FOUR.bcj_matrix(rows=numpy.array([[1, 3, 2, 4]])).rows == (FOUR.word(1324),)
    given, expected = (
        outcome(SIX.right_inverse(inverse=words, form="nested"))
        for words in (numpy.array(SHORTEST, dtype=int), SHORTEST)
    )
    assert given == expected
    assert (numpy.array([1, 3]) == Word([1, 2])).tolist() == [True, False]


def test_the_fractions_of_any_library_are_coefficients():
    for half in (sympy.Rational(1, 2), fmpq(1, 2)):
        assert dict(half * Word([1, 2])) == {(1, 2): Fraction(1, 2)}


@pytest.mark.parametrize(
    "call",
    [
        lambda: FOUR.bcj_matrix(rows=1324),
        lambda: FOUR.bcj_matrix(rows=numpy.array(1324)),
        lambda: FOUR.jacobian(rows=3),
        lambda: FOUR.jacobian(columns=[1, 2, 2]),
        lambda: FOUR.word({1, 2, 3, 4}),
        lambda: Word(123),
        lambda: Word("123"),
        lambda: Word([1]) * None,
        lambda: certify_rank(SIX),
        lambda: certify_rank([6]),
    ],
)
def test_the_wrong_shape_is_refused(call):
    with pytest.raises(ChyError):
        call()


@pytest.mark.parametrize("seed", ["run 7", 1.5, True])
def test_any_seed_of_earlier_releases_still_serves(seed):
    assert FOUR.sample(seed=seed).momenta == FOUR.sample(seed=seed).momenta
    assert FOUR.sample(seed=seed).momenta != FOUR.sample(seed=2).momenta


def test_no_seed_means_a_fresh_one_that_is_kept():
    sample = FOUR.sample(seed=None)
    assert pickle.loads(pickle.dumps(sample)).momenta == sample.momenta
    assert sample.momenta != FOUR.sample(seed=None).momenta
