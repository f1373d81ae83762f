"""The line for lips has the right value in each of its fields that holds i."""

import re
from fractions import Fraction
from functools import cache

import mpmath
import pytest
import sympy

from chy_symbolic import Process, SizeLimitError
from examples import lips_module

PRIME = 2**31 - 19
FIELDS = {
    "mpc": ("mpc", 0, 300),
    "gaussian": ("gaussian rational", 0, 0),
    "finite": ("finite field", PRIME, 1),
    "p-adic": ("padic", PRIME, 3),
}
I, S12 = sympy.I, sympy.Symbol("s_1_2")  # noqa: E741
FIVE = Process(5)
MHV, JUST_S12 = FIVE.amplitude(12345, "--+++"), FIVE.kernel().entry(12345, 12345) * 0 + S12
LONG = 10**30 + 1

# For each, the result and its value from those of i, s_12 and the amplitude.
CASES = {
    "amplitude": (lambda: MHV, lambda i, s, a: a),
    "no i left": (lambda: MHV * I, lambda i, s, a: a * i),
    "i cubed": (lambda: MHV**3, lambda i, s, a: a * a * a),
    "over i": (lambda: 1 / MHV, lambda i, s, a: 1 / a),
    "fraction of i": (lambda: MHV / 3 + I / 7, lambda i, s, a: a / 3 + i / 7),
    "long integer": (lambda: MHV * LONG / 7, lambda i, s, a: a * LONG / 7),
    "complex divisor": (lambda: JUST_S12 / (10 + I), lambda i, s, a: s / (i + 10)),
    "i over a name": (lambda: I / (3 * JUST_S12), lambda i, s, a: i / (3 * s)),
    "two-digit power": (lambda: JUST_S12**12 / 5, lambda i, s, a: s**12 / 5),
}


@cache
def particles(field):
    lips = lips_module()
    from syngular import Field

    with mpmath.workdps(300):
        return lips.Particles(5, field=Field(*FIELDS[field]), seed=1)


@pytest.mark.parametrize("field", FIELDS)
@pytest.mark.parametrize("case", CASES)
def test_the_value_is_exact_in_each_field(case, field):
    (build, formula), point = CASES[case], particles(field)
    with mpmath.workdps(300):
        s = point("s_12")
        i = s / s * 1j
        # The formula of Parke and Taylor, with each bracket of lips turned round.
        a = i * point("<2|1>^3/(<3|2>*<4|3>*<5|4>*<1|5>)")
        found, expected = point(build().export("lips")), formula(i, s, a)
        assert type(found) is type(expected)
        if field == "mpc":
            assert abs(found / expected - 1) < mpmath.mpf(10) ** -280
        elif field == "p-adic":
            assert (found / expected - 1).n >= 3
        else:
            assert found == expected


def test_an_even_power_of_i_leaves_none():
    assert "j" not in (MHV * I).export("lips")


@pytest.mark.slow
def test_numbers_and_sums_that_are_too_long_for_python():
    point, factor = particles("finite"), Fraction(3**8500 * 10**4100, 7**5100)
    s = point("s_12")
    assert point((JUST_S12 * factor).export("lips")) == s * factor
    series = JUST_S12 + sympy.Add(*(S12**k for k in range(2, 1100)))
    assert point(series.export("lips")) == (s**1100 - s) / (s - 1)


def test_a_chain_is_written_out_unless_it_is_too_deep():
    point, result = particles("finite"), JUST_S12
    value = point("s_12")
    for k in range(1, 71):
        result, value = 1 / (result + k), 1 / (value + k)
        if k == 50:
            assert point(result.export("lips")) == value
    with pytest.raises(SizeLimitError, match=re.escape("too deep for one line of lips")):
        result.export("lips")
