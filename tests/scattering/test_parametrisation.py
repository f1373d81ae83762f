import math
from dataclasses import replace

import pytest
import sympy
from flint import fmpq, nmod_poly
from helpers import PRIME, at, chy_json, generic, point_file, slow, small, symmetric, with_values

from chy_symbolic import Process, load
from chy_symbolic.algebra.fields import RATIONALS, PrimeField
from chy_symbolic.algebra.lifting import IntegerLift, large_primes
from chy_symbolic.scattering import elimination, substitution
from chy_symbolic.scattering.elimination import parametrise
from chy_symbolic.scattering.many_primes import regular_primes
from chy_symbolic.scattering.parametrisation import over_field
from chy_symbolic.scattering.recurrence import Recurrence
from chy_symbolic.scattering.substitution import solves_equations

T = sympy.Symbol("t")
FRACTIONS = small(6).over(RATIONALS, lambda x: x / (abs(x) + 7))


@pytest.mark.parametrize("s", [small(4), small(5), FRACTIONS, symmetric(6), generic(7)])
def test_the_ratios_are_the_basis(s):
    process = Process(s.points)
    short = process.eliminate(at=at(s), parametrisation=True)
    found, plain = short.to_sympy(), process.eliminate(at=at(s))
    assert found["eliminant"] == short.eliminant == plain.eliminant
    assert short.groebner_basis == plain.groebner_basis
    eliminant = sympy.Poly(plain.eliminant, T)
    assert short.definitions[0][1] == eliminant.diff(T).as_expr()
    for k, element in enumerate(plain.groebner_basis[:-1], 3):
        above = sympy.Poly(found[f"z_{k}"] * eliminant.diff(T).as_expr(), T)
        z = sympy.Poly(sympy.Symbol(f"z_{k}") - element, T)
        assert (z * eliminant.diff(T) - above).rem(eliminant).is_zero


@pytest.mark.parametrize("n", [4, 5, slow(6)])
def test_the_symbolic_ratios_specialise(n):
    point, process = at(generic(n)), Process(n)
    special = process.eliminate(parametrisation=True).evaluate(point).to_sympy()
    direct = process.eliminate(at=point, parametrisation=True).to_sympy()
    assert sympy.monic(special.pop("eliminant"), T) == direct.pop("eliminant")
    assert special.keys() == direct.keys()
    assert all(sympy.cancel(special[name] - direct[name]) == 0 for name in direct)


@pytest.mark.parametrize("s", [small(5), FRACTIONS, symmetric(7), small(7), slow(small(8))])
def test_the_lift_has_the_images_of_the_general_method(s):
    found, field = parametrise(s), PrimeField(2**31 - 1)
    image = over_field(s.over(field), found.form)
    pairs = zip(
        [found.eliminant, *found.numerators], [image.eliminant, *image.numerators], strict=True
    )
    assert all(field.polynomial(list(map(field, x.coeffs()))) == y for x, y in pairs)


def test_the_known_denominator_halves_the_primes():
    used = []
    found = parametrise(generic(7), lambda _, done, __: used.append(done))
    assert 61 * used[-1] < 1.5 * found.products[4, 5].numer().height_bits()


def test_the_proof_checks_the_products_and_does_without_them():
    s = small(7)
    found = parametrise(s)
    assert solves_equations(s, replace(found, products={}))
    spoiled = [x + int(k == 4) for k, x in enumerate(found.numerators, 3)]
    for wrong in replace(found, numerators=spoiled), replace(found, products={(4, 5): spoiled[0]}):
        _, product, *_ = substitution._residuals(s, wrong)
        assert product % found.eliminant and not solves_equations(s, wrong)


def test_a_prime_that_divides_an_invariant_is_passed_over():
    s = with_values(6, {(1, 3, 5): PRIME})
    assert next(regular_primes(s)) != PRIME
    assert parametrise(s).eliminant.denom() % PRIME == 0


@pytest.mark.parametrize("s", [small(7), symmetric(6), small(7).over(PrimeField())])
def test_each_equation_takes_part_in_the_proof(s):
    found = parametrise(s)
    for k in range(len(found.numerators)):
        spoiled = [x + int(j == k) for j, x in enumerate(found.numerators)]
        assert not solves_equations(s, replace(found, numerators=spoiled))
    for m in range(1, s.points - 2):
        wrong, mask = s.over(s.field, lambda x: x), 2 ** (m + 2) - 2
        wrong.of = lambda x, mask=mask: s.of(x) + (x == mask) * 1
        assert not solves_equations(wrong, found)


def test_lifting_gives_no_guess_too_early():
    lift, numbers, guesses = IntegerLift(), [-(7**60), 0, 5], []
    for prime, _ in zip(large_primes(), range(4), strict=False):
        lift.add(nmod_poly(numbers, prime))
        guesses.append(lift.guess())
    assert guesses == [None, None, None, numbers]
    lift = IntegerLift()
    lift.add(nmod_poly([PrimeField()(fmpq(-3, 7)), 1], PRIME))
    assert lift.guess_fractions() == [fmpq(-3, 7), 1]


@pytest.mark.slow
@pytest.mark.parametrize("prime", [(), ("--prime", PRIME)])
def test_the_command_and_its_file(prime, tmp_path):
    arguments = "eliminate", "--at", point_file(tmp_path, small(6)), *prime
    record = chy_json(*arguments, "--parametrisation")
    assert record["eliminant"] == chy_json(*arguments)["eliminant"]
    assert [name for name, _ in record["results"]] == ["eliminant", "z_3", "z_4", "z_5"]
    made = Process(6).eliminate(at=at(small(6)), prime=record["prime"], parametrisation=True)
    made.save(tmp_path / "z.json")
    assert load(tmp_path / "z.json") == made


@pytest.mark.parametrize("s", [small(4), small(5), FRACTIONS, generic(7)])
@pytest.mark.parametrize("prime", [PRIME, 2**31 - 1])
def test_the_recurrence_gives_the_image_of_the_general_method(s, prime):
    scale = math.lcm(*(int(x.q) for x in s.independent))
    recurrence = Recurrence(s.over(RATIONALS, lambda x: x * scale))
    assert recurrence.parametrisation(prime) == over_field(s.over(PrimeField(prime)))


def test_the_recurrence_declines_where_two_solutions_share_t():
    assert Recurrence(symmetric(6)).parametrisation(PRIME) is None


def test_a_wrong_quick_basis_is_caught_and_done_again(monkeypatch):
    right = Process(7).eliminate(at=at(small(7))).export()
    monkeypatch.setattr(elimination, "likely_quotients", lambda numerators, *_: numerators)
    assert Process(7).eliminate(at=at(small(7))).export() == right
