import json
from itertools import product

import pytest
import sympy
from helpers import INVERSES, PRIME, cases

from chy_symbolic import Process, WordSum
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


def test_any_true_value_makes_a_sample_massive():
    process = Process(4, 1)
    assert process.sample(massive=1).masses == process.sample(massive=True).masses != [0]
    assert process.sample(massive=None).masses == [0]
