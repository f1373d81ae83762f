"""`rewrite` takes every name that the commands do, and `subs` every number that a point does."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from helpers import PRIMES_POINT

from chy_symbolic import Point, Process

SIX = Process(6, 3)
RESULTS = {
    "F": SIX.bcj_matrix,
    "c": lambda: SIX.coefficients(inverse="recursive"),
    "chain": lambda: Process(7, 3).integrand(inverse="recursive"),
    "brackets": lambda: Process(6).amplitude(123456, "+-+-+-"),
    "equations": Process(10, 2).equations,
}


@pytest.mark.parametrize("other", ["shortest", "independent", "momenta"])
@pytest.mark.parametrize("name", RESULTS)
def test_shortest_undoes_the_other_variables(name, other):
    result = RESULTS[name]()
    changed = result.rewrite(other)
    assert (changed == result) == (other == "shortest")
    assert changed.rewrite("shortest") == result


def test_shortest_keeps_numbers_and_brings_back_no_replaced_invariant():
    s_14, s_24, s_34, s_45, s_46, x = sympy.symbols("s_1_4 s_2_4 s_3_4 s_4_5 s_4_6 x")
    one = SIX.right_inverse(inverse="recursive").entry(123456, 123456)
    total = one * (x + 3 * (s_14 + s_24 + s_34) / 2 + 3 * s_45 / 2)
    assert list(total.rewrite("shortest")) == [x - 3 * s_46 / 2]
    fixed = SIX.bcj_matrix().subs("s_1_4", 3)
    short = fixed.rewrite("shortest")
    assert short.equals(fixed) and short.evaluate(PRIMES_POINT) == fixed.evaluate(PRIMES_POINT)


@pytest.mark.parametrize(
    "value", [0.5 + 2j, np.complex64(0.5 + 2j), "1/2+2j", "0.5 + 2i", sympy.I * 2 + Fraction(1, 2)]
)
def test_a_complex_value_is_worked_out_as_at_a_point(value):
    entry = SIX.coefficients(inverse="compact", form="nested").entry(123465, 125346)
    values = PRIMES_POINT | {"s_1_2": value}
    found = entry.subs(values)
    assert found == entry.evaluate(Point(values)) and not found.nested


def test_complex_values_beside_symbols_and_modulo_a_prime():
    x, reduced = sympy.Symbol("x"), Process(4).reduce(1324)
    assert (reduced * x**3).subs(x, 1j).export().endswith("= -I*s_1_2*A_1234/s_1_3\n")
    assert (reduced * 2j).equals(reduced * 2 * sympy.I)
    modular = reduced.evaluate({"1,2": 1, "1,3": 1}, prime=7) ** -1
    assert modular.subs("A_1234", 1 + 1j).to_sympy() == 4 + 3 * sympy.I


def test_subs_takes_the_keys_of_a_point():
    point, reduced = {"2,1": 2, (1, 3): "1/3"}, Process(4).reduce(1324)
    assert reduced.subs(point) == reduced.evaluate(point)
