"""The numerators obey the Jacobi relations, and give back the amplitudes of the Feynman rules."""

import json
import warnings
from fractions import Fraction
from itertools import permutations

import pytest
import sympy
from helpers import PRIME, cases, slow

from chy_symbolic import ChyError, Process, SizeLimitError
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.kinematics.invariants import mask_of
from chy_symbolic.points.point import kinematics_at
from chy_symbolic.words.alphabet import Alphabet

from .commutators import allowed, edges, expanded, in_order, jacobi_triples, name


@pytest.mark.filterwarnings("ignore:for n_q >= 4")
@pytest.mark.parametrize(
    "n, pairs", [*cases(4, 6), (7, 3), slow((7, 1)), slow((8, 3)), slow((8, 4))]
)
def test_jacobi_relations_and_every_primitive(n, pairs):
    process, helicities = Process(n, pairs), "--++-+-+"[:n]
    point = process.random_point(massive=bool(pairs), prime=PRIME)
    legs = kinematics_at(point, Alphabet(n, pairs), None, 0)
    results = json.loads(process.numerators(at=point, helicities=helicities).export("json"))
    values = {x: legs.field(int(y)) for x, y in results["results"]}
    assert list(values) == [x.graph["numerator"] for x in process.allowed_graphs()]
    assert any(values.values())

    for tree in allowed(n, pairs):
        for triple in jacobi_triples(tree):
            terms = [k * values[name(x)] for k, x in map(in_order, triple) if name(x) in values]
            assert len(terms) == 1 or (len(terms) == 3 and sum(terms) == 0)

    sums = dict.fromkeys(permutations(range(1, n)), 0)
    for tree in allowed(n, pairs):
        term = values[name(tree)] / legs.field.product(
            legs.invariants.of(mask_of(x)) for x in edges(tree)
        )
        for word, sign in expanded(tree).items():
            sums[word] += sign * term
    # The recursion gives A / i, which is the sum over the graphs.
    recursion, signs = Recursion(legs), [1 if x == "+" else -1 for x in helicities]
    assert all(recursion.amplitude((*word, n), signs) == total for word, total in sums.items())


@pytest.mark.parametrize("n, pairs", [(5, 2), (6, 3), (7, 3)])
def test_in_symbols_they_give_back_the_reduction(n, pairs):
    process = Process(n, pairs)
    point = process.random_point("rational")
    s = {x: Fraction(y) for x, y in point.invariants.items()}
    at_point = process.numerators(at=point)
    assert process.numerators().evaluate(point).equals(at_point)
    numerators, word, total = at_point.to_sympy(), process.words("B'")[-1][::-1], 0
    for graph in process.allowed_graphs(word):
        channels = sympy.prod(sympy.Symbol(x) for *_, x in graph.edges(data="channel") if x)
        total += graph.graph["sign"] * numerators[graph.graph["numerator"]] / channels
    assert (process.reduce(word) - sympy.I * total).evaluate(s).equals(0)


def test_brackets_and_the_recursion_agree_at_real_momenta():
    process = Process(5, 2)
    point = process.random_point(massive=[2])
    direct = process.numerators(at=point, helicities="+--+-").to_sympy()
    in_brackets = process.numerators(helicities="+--+-", massive=[2]).evaluate(point).to_sympy()
    assert direct == in_brackets and sum(map(bool, direct.values())) == 4


def test_only_four_lines_warn():
    with pytest.warns(UserWarning, match="numerators have a spurious pole") as caught:
        Process(8, 4).numerators(at=Process(8, 4).random_point(prime=PRIME))
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        Process(6, 3).numerators()


def test_refusals():
    with pytest.raises(SizeLimitError, match="give a point"):
        Process(8, 4).numerators()
    with pytest.raises(SizeLimitError, match="n <= 8"):
        Process(9).numerators(at="missing.json")
    with pytest.raises(ChyError, match="give the helicities"):
        Process(4, 1).numerators(massive=True)
    heavy = Process(4, 2).random_point(massive=True)
    with pytest.raises(ChyError, match="line 2 has a mass at this point"):
        Process(4, 2).numerators(at=heavy, helicities="+-+-", massive=[1])
