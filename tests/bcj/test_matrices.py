from itertools import permutations
from random import Random

import pytest
import symengine
import sympy
from helpers import (
    INVERSES,
    PRIME,
    SIX_POINT,
    at,
    cases,
    entries,
    generic,
    named_values,
    with_values,
)

from chy_symbolic import ChyError, PoleError, Process
from chy_symbolic.algebra.dense import identity
from chy_symbolic.algebra.fields import RATIONALS, PrimeField
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.bcj.inverses import NAMED
from chy_symbolic.bcj.reduction import reduce_to_basis
from chy_symbolic.bcj.relations import bcj_matrix
from chy_symbolic.kinematics.invariants import symbolic_invariants
from chy_symbolic.kinematics.momenta import random_kinematics
from chy_symbolic.words.alphabet import Alphabet


@pytest.mark.parametrize("n", [4, 5, 6, 7])
def test_f_solves_the_fundamental_relations(n):
    """Row-reduce the relations, with the words of B0 as the free unknowns."""
    s, alphabet = generic(n), Alphabet(n, 0)
    free = list(alphabet.gluon_basis)
    others = [word for word in alphabet.words(2) if word not in free]
    place = {word: k for k, word in enumerate(others + free)}
    relations = []
    for moved, *rest in permutations(range(2, n)):
        row = [0] * len(place)
        for k in range(n - 2):
            after = (*rest[k:], n)
            row[place[(1, *rest[:k], moved, *after)]] = sum(s[moved, j] for j in after)
        relations.append(row)
    reduced, rank = RATIONALS.matrix(relations).rref()
    assert rank == len(others)
    solved = [[-x for x in row[rank:]] for row in reduced.tolist()[:rank]]
    assert bcj_matrix(s, others, free) == solved


@pytest.mark.parametrize(
    ("key", "method", "options"),
    [("F", "bcj_matrix", {}), ("S", "kernel", {})]
    + [(f"G_{x}", "right_inverse", {"inverse": x}) for x in ("paper", "compact")]
    + [(f"c_{x}", "coefficients", {"inverse": x}) for x in ("paper", "compact")],
)
def test_reference_values(key, method, options):
    build, point = getattr(Process(6, 3), method), SIX_POINT["point"]
    assert entries(build(at=point, **options)) == SIX_POINT[key]
    assert entries(build(**options).evaluate(point)) == SIX_POINT[key]


@pytest.mark.parametrize("inverse", INVERSES)
def test_f_times_g_is_one_symbolically(inverse):
    alphabet, s = Alphabet(6, 3), symbolic_invariants(6)
    solver = NAMED[inverse].symbolic(alphabet, s.field)
    g = [
        [solver.column(w).get(u, s.field.zero) for w in alphabet.basis]
        for u in alphabet.gluon_basis
    ]
    f = bcj_matrix(s, alphabet.basis, alphabet.gluon_basis)
    assert s.field.multiply(f, g) == identity(s.field, 4)


@pytest.mark.parametrize("inverse", INVERSES)
def test_sympy_and_symengine_hold_the_same_values(inverse):
    s, process = generic(6), Process(6, 3)
    c, expected = (
        process.coefficients(inverse=inverse),
        process.coefficients(inverse=inverse, at=at(s)),
    )
    values = {sympy.Symbol(name): sympy.Rational(x) for name, x in named_values(s).items()}
    assert c["132465", "125346"].xreplace(values) == expected["132465", "125346"]
    assert c["132456", "125346"] == c["132465", "125346"]
    numbers = {symengine.Symbol(name): int(x) for name, x in named_values(s).items()}
    assert c.to_symengine().xreplace(numbers) == expected.to_symengine()


def test_linear_factors_are_shortest_and_the_denominator_is_named():
    process = Process(6, 3)
    assert "F_132546_143256 = s_1_4/s_4_6\n" in process.bcj_matrix().export()
    ((name, denominator),) = process.coefficients().definitions
    assert (str(name), len(denominator.args), sympy.total_degree(denominator)) == ("D_1", 158, 6)


def test_momenta_and_masses():
    process, point = Process(6, 3), at(generic(6))
    written = process.coefficients(inverse="compact").rewrite("momenta")
    assert not any(name.startswith("s_") for name in written.variables)
    assert written.evaluate(point) == process.coefficients(inverse="compact", at=point)
    f_2 = process.equations().rewrite("momenta").to_sympy()["f_2"]
    m_2, dot, z_2, z_5 = sympy.symbols("m_2 pp_2_5 z_2 z_5")
    assert sympy.cancel(f_2.diff(m_2) * (z_2 - z_5)) == 4 * m_2
    assert sympy.cancel(f_2.diff(dot) * (z_2 - z_5)) == 2


@pytest.mark.parametrize(("n", "pairs"), cases(5, 7))
def test_reduction_to_the_basis_holds_for_real_amplitudes(n, pairs):
    alphabet, field, generator = Alphabet(n, pairs), PrimeField(), Random(n)
    point = random_kinematics(alphabet, field, generator, massive=True)
    recursion, helicities = Recursion(point), [(-1) ** k for k in range(n)]
    for word in generator.sample(list(alphabet.words(0)), 40):
        terms = reduce_to_basis(alphabet, point.invariants, word)
        assert set(terms) <= set(alphabet.basis)
        total = field.sum(sum(x) * recursion.amplitude(w, helicities) for w, x in terms.items())
        assert total == recursion.amplitude(word, helicities)


def test_symbolic_reduction_is_the_four_point_relation():
    s_12, s_13, amplitude = sympy.symbols("s_1_2 s_1_3 A_1234")
    assert Process(4).reduce("1324").to_sympy() == s_12 * amplitude / s_13


@pytest.mark.parametrize("word", ["135624", "13582467"])
def test_symbolic_reduction_at_a_point(word):
    process, s = Process(len(word), 1), generic(len(word))
    terms = reduce_to_basis(Alphabet(len(word), 1), s, process.word(word))
    expected = sum(sympy.Rational(str(sum(x))) * sympy.Symbol(f"A_{w}") for w, x in terms.items())
    assert process.reduce(word).evaluate(at(s)).to_sympy() == expected != 0


@pytest.mark.slow
def test_symbolic_f_and_s_at_eight_points():
    process, point = Process(8, 3), at(generic(8))
    for build in (process.bcj_matrix, process.kernel):
        assert build().evaluate(point, prime=PRIME) == build(at=point, prime=PRIME)


@pytest.mark.parametrize("inverse", ["paper", "compact"])
def test_the_integrand_is_the_papers_double_sum(inverse):
    process, point = Process(6, 3), SIX_POINT["point"]
    z = {sympy.Symbol(f"z_{k}"): sympy.Integer(k**3) for k in range(1, 7)}
    expected = -sympy.I * sum(
        sympy.Rational(value)
        * process.parke_taylor(v[:4] + "65").to_sympy()
        * sympy.Symbol(f"A_{w}")
        for v, row in zip(SIX_POINT["gluon_basis"], SIX_POINT[f"c_{inverse}"], strict=True)
        for w, value in zip(SIX_POINT["basis"], row, strict=True)
    )
    found = process.integrand(inverse=inverse).evaluate(point).to_sympy()
    assert sympy.expand((found - expected).xreplace(z)) == 0


def test_a_pole_names_its_invariant():
    process, point = Process(6, 3), at(with_values(6, {(4, 6): 0}))
    with pytest.raises(PoleError, match="s_4_6 vanishes"):
        process.bcj_matrix(at=point)
    with pytest.raises(PoleError, match="s_4_6 vanishes"):
        process.bcj_matrix().evaluate(point)


def test_a_pole_of_the_compact_inverse_is_named_and_paper_is_finite():
    process, point = Process(6, 3), at(with_values(6, {(1, 4): 5, (2, 4): -5}))
    with pytest.raises(PoleError, match=r"s_1_4 \+ s_2_4\)? vanishes"):
        process.coefficients(inverse="compact", at=point)
    g = process.right_inverse(at=point).to_sympy()
    assert process.bcj_matrix(at=point).to_sympy() * g == sympy.eye(4)


def test_no_argument_is_dropped_in_silence():
    process = Process(5)
    for method in (process.right_inverse, process.coefficients, process.integrand):
        with pytest.warns(UserWarning, match="the form changes nothing"):
            method(form="nested", at=at(generic(5)))
    for method in (process.sample, process.verify):
        with pytest.warns(UserWarning, match="massive changes nothing"):
            method(massive=True)
    with pytest.raises(ChyError, match="rows is empty"):
        process.bcj_matrix(rows=[])
