"""The flavoured m, against reference values and the sum over its graphs."""

from fractions import Fraction
from math import prod
from random import Random

import networkx as nx
import pytest
import sympy
from helpers import PRIME, at, cases, entries, generic, named_values, slow, with_values

from chy_symbolic import ChyError, PoleError, Process, SizeLimitError, load

from .commutators import REFERENCE, allowed, name, sign, sum_over_graphs


def orderings(process, count, seed=1):
    """Some words of B, their rotations and reflections, and words with neighbours exchanged."""
    generator, n, words = Random(seed), process.points, []
    for _ in range(count):
        word = list(generator.choice(process.basis[:6]))
        for k in generator.sample(range(n), generator.randrange(3)):
            word[k - 1], word[k] = word[k], word[k - 1]
        turn = generator.randrange(n)
        words.append(tuple((word[turn:] + word[:turn])[:: generator.choice((1, -1))]))
    return list(dict.fromkeys(words))


@pytest.mark.parametrize("case", REFERENCE["kernels"], ids=lambda x: str(len(x["m"])))
@pytest.mark.parametrize("key", ["point", "physical_point"])
def test_reference_values(case, key):
    process = Process(case[key]["points"], case[key]["pairs"])
    rows, columns = zip(*(words.split("|") for words in case["m"]), strict=True)
    m = process.double_ordered(rows=rows, columns=columns, at=case[key])
    found = {
        f"{row}|{column}": x
        for row, values in zip(m.rows, entries(m), strict=True)
        for column, x in zip(m.columns, values, strict=True)
    }
    assert {words: found[words] for words in case["m"]} == case["m"]


@pytest.mark.parametrize("n, pairs", [*cases(4, 7), slow((8, 2)), slow((8, 4))])
def test_the_recursion_is_the_sum_over_graphs(n, pairs):
    process, s = Process(n, pairs), generic(n)
    rows, columns, values = orderings(process, 6), orderings(process, 6, 2), named_values(s)
    expected = [[sum_over_graphs(n, pairs, w, v, values) for v in columns] for w in rows]
    assert any(map(any, expected))
    at_point = process.double_ordered(rows=rows, columns=columns, at=at(s))
    assert [list(map(Fraction, row)) for row in entries(at_point)] == expected
    assert process.double_ordered(rows=rows, columns=columns).evaluate(at(s)) == at_point


@pytest.mark.parametrize("n, pairs", [(5, 1), (6, 3), (7, 3), (10, 2), (10, 5)])
def test_the_listed_graphs_add_up_to_it(n, pairs):
    process, s = Process(n, pairs), generic(n)
    words, values = orderings(process, 4), named_values(s)
    m = process.double_ordered(rows=words, columns=words, at=at(s))

    def term(graph):
        channels = (x for *_, x in graph.edges(data="channel") if x)
        return graph.graph["sign"] / prod(values[x] for x in channels)

    sums = [[sum(map(term, process.allowed_graphs(w, v))) for v in words] for w in words]
    assert [list(map(Fraction, row)) for row in entries(m)] == sums and any(map(any, sums))


@pytest.mark.parametrize("n, pairs", cases(4, 6))
def test_graphs_know_their_names_signs_and_lines(n, pairs):
    process = Process(n, pairs)
    graphs = process.allowed_graphs()
    assert sorted(x.graph["numerator"] for x in graphs) == sorted(map(name, allowed(n, pairs)))
    for word in orderings(process, 4):
        signs = {x.graph["numerator"]: x.graph["sign"] for x in process.allowed_graphs(word)}
        assert signs == {name(x): sign(word, x) for x in allowed(n, pairs) if sign(word, x)}
    for graph in graphs:
        paths = (nx.shortest_path(graph, a, n + 1 - a) for a in range(1, pairs + 1))
        lines = {
            frozenset(x): a for a, path in enumerate(paths, 1) for x in nx.utils.pairwise(path)
        }
        for *ends, line in graph.edges(data="line"):
            assert line == lines.get(frozenset(ends), 0)


def test_the_picture_has_dashed_gluons():
    (axes,) = Process(4, 2).draw_graphs(1234, 1324).axes
    assert sorted(x.get_linestyle() for x in axes.lines) == ["-"] * 4 + ["--"]
    assert "$-1/(s_{14})$" in [x.get_text() for x in axes.texts]


def test_with_one_line_it_is_the_sum_of_two_parke_taylor_factors():
    process = Process(6, 1)
    total = process.sum_formula(process.parke_taylor(123456), process.parke_taylor(215436))
    assert process.double_ordered(rows=[123456], columns=[215436]).equals(-total)
    assert total.to_sympy() != 0


def test_complex_and_modular_points():
    process = Process(6, 3)
    complex_point = {name: f"{x}+{k}j" for k, (name, x) in enumerate(at(generic(6)).items())}
    for point, prime in ((complex_point, None), (at(generic(6)), PRIME)):
        direct = process.double_ordered(at=point, prime=prime)
        assert direct.equals(process.double_ordered().evaluate(point, prime=prime))


def test_only_a_propagator_of_a_whole_graph_is_a_pole():
    process, s = Process(6), with_values(6, {(1, 2): 0})
    # Both words have the stretch 12, and no common graph.
    assert entries(process.double_ordered(rows=[123456], columns=[124635], at=at(s))) == [["0"]]
    with pytest.raises(PoleError, match="s_1_2"):
        process.double_ordered(at=at(s))
    assert Process(6, 3).double_ordered(at=at(with_values(6, {(2, 3): 0}))).shape == (4, 4)


def test_a_word_never_stands_for_its_barred_form(tmp_path):
    process = Process(5)
    m = process.double_ordered(rows=[12354, 13254], columns=[12354, 13254])
    square = process.double_ordered(columns=m.rows) @ m
    square.save(tmp_path / "m.json")
    for matrix in (m, 2 * m, m.T, m + m, square, load(tmp_path / "m.json")):
        assert isinstance(matrix.entry(matrix.rows[0], 12354).to_sympy(), sympy.Matrix)
        with pytest.raises(ChyError, match="12345 is not a column"):
            matrix[matrix.rows[0], 12345]


@pytest.mark.parametrize(
    "n, arguments, error, message",
    [
        (9, {}, SizeLimitError, "n <= 8.*give a point"),
        (11, {"at": "missing.json"}, SizeLimitError, "n <= 10"),
        (10, {"at": at(generic(10))}, SizeLimitError, "5040 x 5040.*fewer rows"),
        (5, {"rows": "12345"}, ChyError, "rows is a list"),
        (5, {"columns": []}, ChyError, "columns is empty"),
        (5, {"prime": 7}, ChyError, "needs a point"),
    ],
)
def test_refusals(n, arguments, error, message):
    with pytest.raises(error, match=message):
        Process(n).double_ordered(**arguments)


@pytest.mark.parametrize("n, pairs", cases(4, 8))
def test_the_mirror_basis(n, pairs):
    process = Process(n, pairs)
    firsts = range(2, pairs + 1) if pairs > 1 else [n - 1]
    assert process.words("B'") == process.words("B\u2032")
    assert process.words("B'") == tuple(w for w in process.words("W3") if w[1] in firsts)
