from random import Random

import pytest
from flint import fmpq_poly

from chy_symbolic.algebra.fields import LARGE_PRIME
from chy_symbolic.algebra.modular_division import likely_quotients


def by_euclid(numerators, divisor, modulus):
    return [x * divisor.xgcd(modulus)[1] % modulus for x in numerators]


@pytest.mark.parametrize(("size", "bits"), [(1, 3), (2, 1000), (7, 4), (20, 70)])
def test_the_quotients_are_those_of_euclid(size, bits):
    generator = Random(size)

    def drawn(length):
        above = [generator.choice((-1, 1)) * generator.randint(1, 2**bits) for _ in range(length)]
        return fmpq_poly(above, generator.randint(1, 2**bits))

    for _ in range(5):
        modulus, divisor = drawn(size + 1), drawn(size)
        numerators = [drawn(size), drawn(1), fmpq_poly(), divisor]
        assert likely_quotients(numerators, divisor, modulus) == by_euclid(
            numerators, divisor, modulus
        )


@pytest.mark.parametrize(
    ("divisor", "modulus"),
    [([1, LARGE_PRIME], [3, 0, 1]), ([1, 1], [3, 0, LARGE_PRIME]), ([0, 1], [LARGE_PRIME, 1, 1])],
)
def test_a_prime_that_lowers_a_degree_or_joins_roots_is_passed_over(divisor, modulus):
    given = [fmpq_poly([2, 5])], fmpq_poly(divisor), fmpq_poly(modulus)
    assert likely_quotients(*given) == by_euclid(*given)
