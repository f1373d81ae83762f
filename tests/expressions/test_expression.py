"""The quick routes of formal arithmetic give the very terms of the general ones."""

from random import Random

from flint import fmpq

from chy_symbolic.expressions.expression import (
    EXPRESSIONS,
    ZERO,
    add,
    multiply,
    number,
    scaled,
    symbol,
)
from chy_symbolic.expressions.printing import plain
from chy_symbolic.expressions.variables import Variable

X, Y, Z = (symbol(Variable(name)) for name in "xyz")
HALF = number(fmpq(1, 2))
PIECES = [ZERO, HALF, number(2), X, -Y, X**-1, X / Y, X + Y, (X + Y) ** -1, HALF * (X + Y), Z - X]


def test_a_product_of_two_is_the_general_product():
    products = [multiply((a, b)) for a in PIECES for b in PIECES]
    assert all(a * b == multiply((a, b)) for a in PIECES for b in products)
    assert all(b * a == multiply((b, a)) for a in PIECES for b in products)


def test_a_dot_product_is_the_sum_of_its_products():
    generator = Random(0)
    for _ in range(300):
        left, right = generator.choices(PIECES, k=4), generator.choices(PIECES, k=4)
        assert EXPRESSIONS.dot(left, right) == add(map(multiply, zip(left, right, strict=True)))


def test_a_bracket_opens_when_its_coefficient_becomes_one():
    half = HALF * (X + Y)
    assert plain(add([Z, half, -X, half])) == "z + y"
    assert plain(scaled(fmpq(2), Z + half - X)) == "2*z - x + y"
    assert scaled(fmpq(0), Z + half) == ZERO


def test_distinct_names_look_once_into_a_bracket_that_recurs():
    doubled = X + Y
    for _ in range(100):
        doubled = Z * doubled + doubled**-1
    assert doubled.distinct_names() == ("z", "x", "y")
