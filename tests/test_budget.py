"""The estimates, against FLINT's own products and compositions."""

from random import Random

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from chy_symbolic import SizeLimitError, budget
from chy_symbolic.budget import Budget, is_quick_to_factor

RING = fmpq_mpoly_ctx.get(("v", 4), "lex")
a, b, c, d = RING.gens()


def random_polynomial(generator, terms):
    powers = (tuple(generator.randrange(4) for _ in range(4)) for _ in range(terms))
    return RING.from_dict({x: fmpq(generator.randint(-99, 99), 7) for x in powers})


@pytest.mark.parametrize("seed", range(5))
def test_work_in_checked_steps_gives_what_flint_gives_at_once(monkeypatch, seed):
    monkeypatch.setattr(budget, "_MOST_WORDS_AT_ONCE", 100)
    generator, work = Random(seed), Budget("too long")
    left, right = random_polynomial(generator, 30), random_polynomial(generator, 20)
    images = [b + c, b, random_polynomial(generator, 3), a * d - 1]
    assert work.product(left, right) == left * right
    assert work.power(right, 3) == right**3
    assert work.composition(left, images) == left.compose(*images)
    high = left * (b**9 + c)
    assert work.division(high, b + c + d) == divmod(high, b + c + d)


@pytest.mark.parametrize(
    ("base", "exponent"),
    [(a + b + c + d + 1, 100), (a + 1, 10**5), (a + 10**1000, 1000), (a, 10**7), (3 * a**0, 10**9)],
)
def test_a_hopeless_power_is_refused_before_any_product(monkeypatch, base, exponent):
    monkeypatch.setattr(Budget, "product", lambda *_: pytest.fail("it began"))
    with pytest.raises(SizeLimitError):
        Budget("too long").power(base, exponent)


def test_work_and_terms_add_up():
    work = Budget("too long", most_work=100, most_terms=5, most_terms_in_all=8)
    work.spend(100)
    work.keep(5)
    for step in (lambda: work.product(a, b), lambda: work.keep(4), lambda: work.require_room(11)):
        with pytest.raises(SizeLimitError, match="too long"):
            step()
    with pytest.raises(SizeLimitError):
        Budget("too long", most_terms=100).product((a + b + 1) ** 5, (c + d + 1) ** 5)


def test_only_factors_that_are_slow_to_find_are_refused():
    power = (a * b + a + 1) ** 150
    assert is_quick_to_factor(power + 2)
    assert is_quick_to_factor(c * (power + 1) + d)
    assert is_quick_to_factor((a + 1) ** 1000 + 1)
    assert is_quick_to_factor((a * b + 1) ** 500 + 1)
    assert is_quick_to_factor(a**100_000 + b)
    assert not is_quick_to_factor(power + 1)
    assert not is_quick_to_factor((power + 1) * (c + d))
    assert not is_quick_to_factor(a**100_000 + a + 1)
    assert not is_quick_to_factor((a + 10**300) ** 200 + 1)
