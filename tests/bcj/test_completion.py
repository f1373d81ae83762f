"""Inverses by completion."""

import json
from random import Random

import pytest
from helpers import DATA, PRIME, SHORTEST, at, chy_json, entries, generic, slow

from chy_symbolic import ChyError, Process, SizeLimitError, load
from chy_symbolic.algebra.dense import identity
from chy_symbolic.algebra.fields import PrimeField
from chy_symbolic.bcj.blocks import paired_column
from chy_symbolic.results.closed_form import formulas_of

FIELD = PrimeField(PRIME)


def modular_entries(matrix):
    return [[FIELD(int(x)) for x in row] for row in entries(matrix)]


def unpaired(process):
    return sorted(set(process.words("B0")) - set(map(paired_column, process.basis)))


def test_two_words_make_each_coefficient_one_product():
    formulas = formulas_of(Process(6, 3).coefficients(inverse=SHORTEST))
    assert not formulas.definitions and len(formulas.results) == 24
    assert sum(len(x.names()) for _, x in formulas.results) <= 150
    for _, x in formulas.results:
        brackets = [b for b, _ in x.as_term()[1] if not isinstance(b, str)]
        assert len(x.terms) <= 1 and all(len(b.names()) == len(b.terms) for b in brackets)


@pytest.mark.parametrize(("n", "pairs"), [(5, 2), (6, 3), (7, 3), slow((8, 4)), slow((8, 3))])
def test_the_unpaired_words_give_the_compact_inverse(n, pairs):
    process, point = Process(n, pairs), at(generic(n))
    expected = entries(process.coefficients(inverse="compact", at=point, prime=PRIME))
    words = unpaired(process)
    assert entries(process.coefficients(inverse=words, at=point, prime=PRIME)) == expected
    assert entries(process.coefficients(inverse=words).evaluate(point, prime=PRIME)) == expected


@pytest.mark.parametrize("n", [6, 7])
def test_any_orderings_may_vanish(n):
    """`reduce` for gluons writes each word in B0, and the extended amplitude is zero on it."""
    process, point = Process(n, 3), at(generic(n))
    words = Random(2).sample(process.words("W0"), len(unpaired(process)))
    g = process.right_inverse(inverse=words, at=point, prime=PRIME)
    assert process.right_inverse(inverse=words, form="nested").evaluate(point, prime=PRIME) == g
    f = modular_entries(process.bcj_matrix(at=point, prime=PRIME))
    assert FIELD.multiply(f, modular_entries(g)) == identity(FIELD, process.basis_size)
    for word in words:
        ((_, reduced),) = formulas_of(Process(n).reduce(word).evaluate(point, prime=PRIME)).results
        for column in zip(*modular_entries(g), strict=True):
            values = {f"A_{u}": x for u, x in zip(g.rows, column, strict=True)}
            assert reduced.terms and not reduced.evaluate(values.__getitem__, FIELD)


@pytest.mark.slow
def test_the_theorem_and_saved_results_record_the_words():
    options, words = (
        ("--vanish", 132456, "--vanish", "1,4,5,2,3,6"),
        [[1, 3, 2, 4, 5, 6], [1, 4, 5, 2, 3, 6]],
    )
    verified = chy_json("verify", "-n", 6, "-q", 3, "--massive", *options)
    assert (verified["mismatches"], verified["vanish"]) == (0, words)
    point = "--at", DATA / "amplitudes" / "uux_ttxbbx.json", "--helicities", "+++---"
    amplitudes = chy_json("amplitude", 124356, *point, *options)
    (value,) = amplitudes["amplitudes"]
    assert amplitudes["vanish"] == words and value["direct"] == value["chy"] != ["0", "0"]
    record = chy_json("matrix", "G", "-n", 6, "-q", 3, *options)
    assert (record["version"], record["inverse"], record["vanish"]) == (2, "completion", words)
    assert "0 at 132456, 145236" in Process(6, 3).integrand(inverse=SHORTEST).export()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([132456], "so 2 must vanish, not 1"),
        ([], "so 2 must vanish, not 0"),
        ([132456, 132456], "132456 is given twice"),
        ([132456, 125346], "125346 is in B already"),
        ([132456, 654231], "654231 follows from 132456 by"),
        ([152346, 143256], "143256 follows from 123456, 125346, 132546, 134256, 152346 by"),
        ([132456, 12345], "6 is missing"),
        ("132456", "give a list of words"),
        (None, "unknown inverse"),
    ],
)
def test_a_bad_list_is_refused_with_the_cause(words, message):
    with pytest.raises(ChyError, match=message):
        Process(6, 3).coefficients(inverse=words)


def test_a_large_case_is_refused_before_its_words_are_listed():
    with pytest.raises(SizeLimitError):
        Process(30, 3).coefficients(inverse=[])


def test_a_version_two_completion_still_opens(tmp_path):
    path, point = DATA / "version_2" / "completion.json", at(generic(6))
    assert load(path).evaluate(point) == Process(6, 3).coefficients(inverse=SHORTEST, at=point)
    record = json.loads(path.read_text())
    del record["vanish"]
    (tmp_path / "c.json").write_text(json.dumps(record))
    with pytest.raises(ChyError, match="damaged"):
        load(tmp_path / "c.json")
