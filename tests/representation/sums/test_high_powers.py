"""High powers and long products finish, or are refused before the work."""

from fractions import Fraction

import pytest
import sympy
from helpers import PRIME, at, generic, slow
from test_sums import FIVE, FOUR, SIX, ratio, s, x, y

from chy_symbolic import Process, SizeLimitError
from chy_symbolic.algebra.rational_functions import RationalFunctions
from chy_symbolic.kinematics import notation
from chy_symbolic.representation.sums import summation

R = ratio(1, 2, 3, 4)
POINT = {"1,2": 2, "1,3": 3, "2,3": 7, "2,4": 11, "3,4": 17}
# s_45 = 12 and s_15 = 35, so the five planar trees give this.
TREES = sum(Fraction(1, a * b) for a, b in ((2, 17), (7, 12), (17, 35), (12, 2), (35, 7)))
LINEAR = s(12) + s(13) + s(23) + s(24) + 1
CC = FIVE.parke_taylor(12345), FIVE.parke_taylor(12345)


def value(formula):
    return formula.evaluate(POINT).to_sympy()


@pytest.mark.parametrize("power", [50, 500])
def test_a_high_power_without_punctures_stays_a_factor(power):
    formula = FIVE.sum_formula(*CC, LINEAR**power)
    assert len(formula.export()) < 500
    assert value(formula) == 24**power * TREES == FIVE.sum(*CC, LINEAR**power, at=POINT)


def test_a_power_is_multiplied_out_while_that_is_short():
    formula = FIVE.sum_formula(*CC, (s(12) + 1) ** 13)
    assert len(formula.export()) > 2000
    assert value(formula) == 3**13 * TREES


def test_a_high_power_inside_a_sum():
    plain = FIVE.sum(*CC, R, at=POINT)
    assert value(FIVE.sum_formula(*CC, LINEAR**500 + R)) == 24**500 * TREES + plain


def test_a_power_of_powers_modulo_a_prime():
    trees = TREES.numerator * pow(TREES.denominator, -1, PRIME)
    expected = pow(24, 10**15, PRIME) * trees % PRIME
    assert FIVE.sum(*CC, LINEAR ** (10**15), at=POINT, prime=PRIME) == expected
    with pytest.raises(SizeLimitError, match="prime"):
        FIVE.sum(*CC, LINEAR ** (10**15), at=POINT)


def test_powers_of_symbols_at_a_point():
    assert FIVE.sum(*CC, (x + y + 1) ** 1000, at=POINT) == TREES * (x + y + 1) ** 1000
    base = x + sympy.I * y + s(12)
    expected = sympy.expand(TREES * base.subs(s(12), 2) ** 14)
    assert FIVE.sum(*CC, base**14, at=POINT) == expected


@pytest.mark.parametrize("constant", [1 / s(12), slow(LINEAR**20)])
def test_a_constant_beside_punctures_in_a_divisor(constant):
    number = constant.subs({s(k.replace(",", "")): v for k, v in POINT.items()})
    expected = FIVE.sum(*CC, 1 / (R + number), at=POINT)
    assert FIVE.sum(*CC, 1 / (R + constant), at=POINT) == expected


@pytest.mark.parametrize(("shift", "value", "power"), [(2, 2, 100), (s(12) + 1, 4, 25)])
def test_a_power_too_high_for_the_trees_is_traced(shift, value, power):
    # The one solution at four points has R = -s_13/s_12.
    c = FOUR.parke_taylor(1234)
    found = FOUR.sum(c, c, (R + shift) ** power).subs({s(12): 3, s(13): 5, s(14): -8, s(23): -8})
    assert found == (Fraction(1, 8) - Fraction(1, 3)) * (value - Fraction(5, 3)) ** power


def test_both_routes_give_a_high_pole_at_a_point(monkeypatch):
    traced = FIVE.sum(*CC, R**9, at=POINT)
    monkeypatch.setattr(summation, "_HIGHEST_ORDER_BESIDE_A_TRACE", 32)
    monkeypatch.setattr(summation, "traced", lambda *_: pytest.fail("it took the trace"))
    assert FIVE.sum(*CC, R**9, at=POINT) == traced


def test_a_power_of_a_function_on_the_solutions():
    c, point = SIX.parke_taylor(123456), at(generic(6, 1))
    exact = SIX.sum(c, c, (R + 2) ** 100, at=point)
    modular = SIX.sum(c, c, (R + 2) ** 100, at=point, prime=PRIME)
    assert (exact - modular).p % PRIME == 0


@pytest.fixture
def only_short_factorisations(monkeypatch):
    factored = RationalFunctions.from_polynomial

    def checked(field, polynomial):
        assert len(polynomial) < 2000, "it began"
        return factored(field, polynomial)

    monkeypatch.setattr(RationalFunctions, "from_polynomial", checked)


@pytest.mark.usefixtures("only_short_factorisations")
@pytest.mark.parametrize("factor", [(R + 2) ** -30, (R + 2) ** 1000, slow(1 / (R + LINEAR**500))])
def test_a_hopeless_closed_form_is_refused_before_the_work(factor):
    with pytest.raises(SizeLimitError, match="--at POINT"):
        FIVE.sum(*CC, factor)
    with pytest.raises(SizeLimitError, match="give a point"):
        FIVE.eliminate().sum(*CC, factor)


@pytest.mark.usefixtures("only_short_factorisations")
@pytest.mark.parametrize("points", [5, 6])
def test_a_hopeless_power_in_a_closed_form_is_refused_before_the_work(points):
    process = Process(points)
    k = process.kernel().entry(process.basis[0], process.basis[0])
    long = (k + 1) ** 1000 + 1
    for work in (
        long.simplify,
        (1 / long).poles,
        lambda: long.series("s_1_2", 2),
        lambda: (1 / long).residue("s_1_2"),
        lambda: long.soft_limit(2),
        ((k + sympy.I) ** -1000).simplify,
    ):
        with pytest.raises(SizeLimitError, match="put in numbers"):
            work()
    answer = (long * k).equals((k + 1) ** 1000 * k + k)
    assert (answer.equal, answer.proved) == (True, False)


def test_a_coefficient_that_is_slow_to_factor_is_written_out(monkeypatch):
    k = FOUR.kernel()
    formula = x * (k * k - 1) + y
    assert "(s_1_2 - 1)" in formula.simplify().export()
    monkeypatch.setattr(notation, "is_quick_to_factor", lambda _: False)
    short = formula.simplify()
    assert "(s_1_2**2 - 1)" in short.export()
    assert short.equals(formula)
