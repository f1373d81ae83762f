"""Modulo a user's prime nothing divides by it, and our own primes never show."""

import json
from fractions import Fraction

import pytest
import sympy
from helpers import PRIME, ROOT

from chy_symbolic import ChyError, PoleError, Process, load

X, Y, I = *sympy.symbols("x y"), sympy.I  # noqa: E741
POINT, KERNEL = {"1,2": 2, "2,3": 3}, Process(4).kernel()
K = KERNEL.evaluate(POINT, prime=101)


@pytest.mark.parametrize(
    "work",
    [
        lambda: (K / (X + Y)).subs(X, 100 * Y),
        lambda: (K / (X**2 + Y**2)).subs(X, 10 * Y),
        lambda: (K / X).subs(X, 101 * Y),
        lambda: (K / (X + I)).subs(X, 10),
        lambda: (K / (X + I * Y)).subs(X, 91 * Y),
        lambda: (KERNEL / (X * sympy.Symbol("s_1_2") + 99 * X)).evaluate(POINT, prime=101),
        lambda: (KERNEL / (sympy.Symbol("s_2_3") * (X + 1) + 98 * X + 98)).evaluate(
            POINT, prime=101
        ),
        lambda: (KERNEL / (10 + I + X - X * KERNEL / 2)).evaluate(POINT, prime=101),
    ],
)
def test_a_divisor_that_the_prime_divides_is_a_pole(work):
    with pytest.raises(PoleError, match="lies on a pole"):
        work()


@pytest.mark.parametrize(
    "work",
    [
        lambda: K / (10 + I),
        lambda: K / (10 * X - I * X),
        lambda: (K * (10 + I)) ** -1,
        lambda: K * (1 / (10 + I)),
        lambda: K / ((X + 1) * (X + 100) - X**2 + 1),
        lambda: K * X / 101,
        lambda: K * (X / 101),
        lambda: (KERNEL * X / 101).evaluate(POINT, prime=101),
    ],
)
def test_arithmetic_does_not_divide_by_the_prime(work):
    with pytest.raises(ChyError, match=r"by zero|no value modulo 101"):
        work()


def test_what_has_an_inverse_keeps_it():
    assert list((K / (X + Y)).subs(X, 99 * Y)) == [99 / Y]
    assert (K / (11 + I)).equals(2 * (11 - I) * pow(122, -1, 101))
    assert (KERNEL.evaluate(POINT, prime=103) / (10 + I)).equals(2 * (10 - I) * pow(101, -1, 103))


def test_equality_modulo_a_small_prime():
    assert (K * (10 + I) * (10 - I)).equals(0) and not (K * (10 + I)).equals(0)
    assert (K * (X + 1) ** 101).equals(2 * X**101 + 2)
    # It vanishes at every point modulo 101, and is no zero polynomial.
    assert not (K * (X**101 - X)).equals(0)


def test_a_cancellation_over_the_integers_is_not_taken_modulo_the_prime():
    with pytest.raises(PoleError, match="give them values first"):
        (K * (X**2 - Y**2) / (X + 100 * Y)).subs(X, Y)
    assert list((K * (X**2 - Y**2) / (X + 100 * Y)).subs({X: 3, Y: 3})) == [12]


def test_a_multiple_of_the_prime_shows_as_zero():
    assert list((K * X**101).diff(X)) == list((101 * X * KERNEL).evaluate(POINT, prime=101)) == [0]


def test_a_removable_singularity_modulo_a_small_prime():
    assert list((K * (X**2 - 1) / (X - 1)).subs(X, 102)) == [4]


@pytest.mark.parametrize("prime", [2**62 - 87, PRIME])
def test_a_rational_may_hold_a_prime_of_ours(prime):
    value, reduced = Fraction(1, prime), Process(4).reduce(1324)
    amplitude, s23 = sympy.symbols("A_1234 s_2_3")
    assert reduced.subs({"s_1_2": value}).equals(-amplitude / (prime * s23 + 1))
    assert list((KERNEL / X).subs(X, prime * Y).subs(Y, 1).evaluate(POINT)) == [2 * value]
    assert list((KERNEL * (X**2 - Y**2) / (X - Y)).subs({X: value, Y: value}).evaluate(POINT)) == [
        4 * value
    ]


@pytest.mark.parametrize(
    ("result", "entry"),
    [(KERNEL, "1/(s_1_2 + s_1_3 + s_2_3)"), (K, "1/(x + 100*y + y + 100*x*I**4)")],
)
def test_a_saved_divisor_that_is_zero(result, entry, tmp_path):
    record = json.loads(result.export("json")) | {"entries": [[entry]]}
    (tmp_path / "k.json").write_text(json.dumps(record))
    with pytest.raises(ChyError, match=r"is damaged: its divisor .* is zero"):
        load(tmp_path / "k.json")


@pytest.mark.parametrize("prime", [11, 13])
@pytest.mark.parametrize("unit", [1, I])
def test_symbols_beside_brackets_are_not_probed_in_the_small_field(prime, unit):
    # This divisor is zero for every value modulo the prime, and yet is not the zero function.
    divisor = X**prime - X
    formula = Process(5).formula("<12>") * unit / divisor
    value = formula.evaluate(ROOT / "examples" / "spinors.json", prime=prime)
    assert (value * divisor).equals(-7 * unit)
