import json
import pickle
from itertools import count, product

import numpy
import pytest
import sympy
from helpers import INVERSES, PRIME, cases

from chy_symbolic import CheckError, ChyError, PoleError, Process, WordSum
from chy_symbolic.bcj import at_point
from chy_symbolic.representation import verification
from chy_symbolic.scattering.support import Support

THEOREM = [
    pytest.param(
        n,
        pairs,
        massive,
        inverse,
        marks=[pytest.mark.slow] if n > 6 and (n, pairs) != (7, 3) else [],
    )
    for n, pairs in cases(4, 8)
    for massive in ([False, True] if pairs else [False])
    # G is the identity for n_q <= 2, and sees no mass, so the long cases need not take every one.
    for inverse in (INVERSES if n < 7 or (pairs > 2 and massive) else ["recursive"])
    if n < 8 or (massive == bool(pairs) and (inverse, pairs) not in (("paper", 4), ("compact", 3)))
]


@pytest.mark.parametrize(("n", "pairs", "massive", "inverse"), THEOREM)
def test_the_theorem(n, pairs, massive, inverse):
    outcome = Process(n, pairs).verify(massive=massive, inverse=inverse)
    assert (outcome.orderings, outcome.mismatches) == (sympy.factorial(n), 0)
    assert json.loads(outcome.export("json"))["nonzero"] >= Process(n, pairs).basis_size


@pytest.mark.slow
def test_the_theorem_with_complex_invariants():
    assert Process(6, 3).verify(massive=True, gaussian=True)


def test_a_wrong_sign_in_the_cyclic_factor_is_caught(monkeypatch):
    reduce = verification.reduce_to_dyck

    def spoiled(alphabet, word):
        return (
            WordSum() - reduce(alphabet, word)
            if word == (1, 5, 3, 4, 2, 6)
            else reduce(alphabet, word)
        )

    monkeypatch.setattr(verification, "reduce_to_dyck", spoiled)
    assert Process(6, 3).verify().mismatches == 1


@pytest.mark.parametrize("inverse", INVERSES)
def test_a_wrong_entry_of_g_is_caught(inverse, monkeypatch):
    right_inverse = at_point.right_inverse

    def spoiled(*arguments):
        g = right_inverse(*arguments)
        g[1][2] += 1
        return g

    monkeypatch.setattr(at_point, "right_inverse", spoiled)
    assert not Process(6, 3).verify(inverse=inverse)


def test_the_check_goes_through_the_solutions(monkeypatch):
    monkeypatch.setattr(Support, "jacobian", lambda self, z: self.algebra.one)
    assert Process(5, 1).verify().mismatches == 120


@pytest.mark.parametrize("n", [4, 5, 6])
def test_the_integrand_is_the_pfaffian_on_every_solution(n):
    sample, nonzero = Process(n).sample(prime=PRIME if n == 6 else None), 0
    for signs in list(product("+-", repeat=n))[:: 5 if n == 6 else 1]:
        integrand, pfaffian = sample.integrand("".join(signs)), sample.pfaffian("".join(signs))
        difference = sympy.Poly(
            integrand - (-1) ** (n * (n + 1) // 2) * pfaffian, sympy.Symbol("t")
        )
        assert (difference.trunc(PRIME) if n == 6 else difference).is_zero
        nonzero += integrand != 0
    assert nonzero > 5


@pytest.mark.parametrize("given", [[2], (2, 2), {2}, numpy.array([2]), range(2, 3), iter([2])])
def test_a_list_makes_only_its_lines_massive(given):
    sample = Process(6, 3).sample(massive=given)
    squares = [(e**2 - x**2 - y**2 - z**2).expand() for e, x, y, z in sample.momenta]
    mass = sample.masses[1]
    assert mass != 0
    assert squares == [0, mass**2, 0, 0, mass**2, 0]
    assert pickle.loads(pickle.dumps(sample)).masses == [0, mass, 0]


def test_verify_gives_masses_to_the_listed_lines(monkeypatch):
    points, draw = [], verification.random_kinematics
    monkeypatch.setattr(
        verification, "random_kinematics", lambda *x: points.append(draw(*x)) or points[-1]
    )
    outcome = Process(5, 2).verify(massive=[2], seed=numpy.int64(3))
    record = json.loads(outcome.export("json"))
    assert outcome
    assert (record["massive"], record["seed"]) == ([2], 3)
    assert [bool(leg.mass) for leg in points[-1].legs.values()] == [False, True, False, True, False]


def test_verify_flips_the_helicity_of_massive_lines_only():
    outcomes = (Process(4, 2).verify(massive=[2], seed=seed) for seed in range(8))
    signs = [json.loads(x.export("json"))["helicities"] for x in outcomes]
    assert {x[0] == x[3] for x in signs} == {False}
    assert {x[1] == x[2] for x in signs} == {False, True}


@pytest.mark.parametrize("given", [[3], [0], [1.0], [True], ["2"], [[2]], {2: 173}])
def test_a_bad_line_is_refused_wherever_massive_is_taken(given):
    process = Process(4, 2)
    for call in (
        lambda: process.sample(massive=given),
        lambda: process.verify(massive=given),
        lambda: process.verify(massive=given, symbolic=True),
        lambda: process.amplitude(1234, "++--", massive=given),
        lambda: process.integrand(helicities="++--", massive=given),
    ):
        with pytest.raises(ChyError, match=r"no line|no values of masses"):
            call()


def test_a_bare_number_of_a_line_is_not_taken_for_true_in_silence():
    with pytest.warns(UserWarning, match="every line"):
        assert all(Process(4, 2).sample(massive=2).masses)


def test_seeds():
    process = Process(4)
    assert process.sample(seed=numpy.int32(5)).momenta == process.sample(seed=5).momenta
    unseeded = process.sample(seed=None)
    assert pickle.loads(pickle.dumps(unseeded)).momenta == unseeded.momenta
    with pytest.raises(ChyError, match="seed"):
        process.sample(seed=[5])


def test_any_true_value_makes_a_sample_massive():
    process = Process(4, 1)
    assert process.sample(massive=1).masses == process.sample(massive=True).masses != [0]
    assert process.sample(massive=None).masses == [0]


def test_singular_points_are_passed_over_up_to_a_limit(monkeypatch):
    """Modulo a small prime, many points in a row may be singular."""
    calls = count()

    def singular_at_first(s):
        if next(calls) < verification._DRAWS + 30:
            raise PoleError("singular")
        return Support(s)

    monkeypatch.setattr(verification, "Support", singular_at_first)
    with pytest.raises(CheckError, match="use a larger prime"):
        Process(4).verify(prime=PRIME)
    assert Process(4).verify(prime=PRIME)
