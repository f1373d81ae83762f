"""Long numbers, names, sums and products, which the readers of the programs must still take."""

import re
from fractions import Fraction
from math import prod

import pytest
import sympy
from helpers import ROOT

from chy_symbolic import Point, Process
from chy_symbolic.output.wrapping import wrapped
from examples import form_defines, form_output, form_values, mathematica_get, python_module

X = sympy.Symbol("x")
JUST_X = Process(4).kernel().subs({"s_1_2": X, "s_2_3": 1})
TOPS = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")


def test_a_line_breaks_only_after_what_must_be_kept():
    line = "name = (" + 20 * "x" + " + y)"
    assert wrapped(line, "", 12).splitlines()[0] == "name ="
    assert wrapped(line, "", 12, keep="name = (").splitlines() == [line[:-5], "+ y)"]


@pytest.mark.parametrize(
    "build",
    [
        lambda: Process(6, 1).amplitude(123456, "+-+-+-"),
        lambda: Process(5, 2).coefficients(at=TOPS),
        lambda: Process(5, 2).integrand(at=TOPS),
        lambda: JUST_X * 3**10_000 / 7**6000,
    ],
)
def test_python_takes_a_first_term_that_is_longer_than_a_line(build, tmp_path):
    result = build()
    module = python_module(tmp_path, result)
    values = {name: Fraction(k**3 + 2, 7) for k, name in enumerate(module["VARIABLES"])}
    found = module["evaluate"](values | {"I": sympy.I})
    found = list(found.values()) if isinstance(found, dict) else [x for row in found for x in row]
    given = {sympy.Symbol(name): sympy.Rational(x) for name, x in values.items()}
    independent = result.rewrite("independent") if "s_1_2" in values else result
    expected = [x.xreplace(given) for x in independent]
    assert [sympy.expand(x - y) for x, y in zip(found, expected, strict=True)] == [0] * len(found)


def test_a_long_fraction_does_not_overflow_doubles(tmp_path):
    factor = Fraction(10**400 + 1, 3 * 10**400)
    evaluate = python_module(tmp_path, factor * JUST_X / (X + 1))["evaluate"]
    assert evaluate({"x": 3.0}) == [[pytest.approx(0.25)]]
    assert evaluate({"x": 3}) == [[factor * 3 / 4]]


def test_python_takes_a_product_of_thousands(tmp_path):
    names = sympy.symbols("q0:3200")
    result = JUST_X * sympy.Mul(*names) / sympy.Mul(*(x + 1 for x in names[:20]))
    values = {str(x): 2 + k % 3 for k, x in enumerate(names)}
    expected = Fraction(prod(values.values()), prod(x + 1 for x in list(values.values())[:20]))
    assert python_module(tmp_path, result)["evaluate"](values | {"x": 1}) == [[expected]]


def test_a_result_with_a_long_name(tmp_path):
    result = 1 / JUST_X
    for _ in range(40):
        result = result.diff(X)
    expected = prod(range(1, 41))
    assert python_module(tmp_path, result)["evaluate"]({"x": 1}) == [[expected]]
    mathematica_get(result, names := {X: sympy.Integer(1)})
    assert set(names.values()) == {1, expected}
    printed = form_output(tmp_path, '#define x "1"\n#include- r.h', r=result)
    assert list(form_values(printed).values()) == [str(expected)]


def test_form_takes_symbols_with_long_names(tmp_path):
    first, second = (sympy.Symbol(300 * "y" + end) for end in "ab")
    result = JUST_X * first / second
    spelt = dict(re.findall(r"(\w+)[\s*]+is your symbol[\s*]+y{300}(.)", result.export("form")))
    values = {name: {"a": 6, "b": 3}[end] for name, end in spelt.items()}
    program = f"#include- r.h\n{form_defines(values | {'x': 5})}#call chySubstitute"
    assert list(form_values(form_output(tmp_path, program, r=result)).values()) == ["10"]
