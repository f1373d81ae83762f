"""Each program is read back by one that is not ours."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
import sympy
from helpers import PRIMES_POINT, generic, named_values, slow, with_values

from chy_symbolic import Process
from chy_symbolic.expressions.expression import number
from chy_symbolic.expressions.printing import plain
from chy_symbolic.output.programs.shared import bare_name
from chy_symbolic.results.closed_form import formulas_of
from examples import (
    RESULTS,
    form_defines,
    form_output,
    form_values,
    mathematica_get,
    python_module,
)


@pytest.fixture(params=RESULTS)
def example(request):
    """A result, values for its variables, and what its results then are."""
    result = RESULTS[request.param]()
    invariants = named_values(generic(formulas_of(result).points))
    values = {
        name: invariants.get(name, Fraction(k**3 + 2, 7)) for k, name in enumerate(result.variables)
    }
    for product, value in formulas_of(result).products.items():  # They conserve momentum too.
        masses = {x: values[x] for x in value.names() if x in values and x.startswith("m_")}
        values[product] = invariants[product.replace("pp", "s")] / 2 - sum(
            mass**2 for mass in masses.values()
        )
    if formulas_of(result).has_brackets:  # To a program they are independent, and to subs not.
        given = {sympy.Symbol(x): sympy.Rational(y) for x, y in (invariants | values).items()}
        ((name, _),) = formulas_of(result).results
        return result, values, {name: result.to_sympy().xreplace(given)}
    exact = formulas_of(result.subs(values)).results
    expected = {name: sympy.Rational(plain(x.replace({"I": number(1)}))) for name, x in exact}
    unit = sympy.I if request.param in ("integrand", "recursion", "E") else 1
    return result, values, {name: unit * value for name, value in expected.items()}


def test_python(example, tmp_path):
    result, values, expected = example
    module = python_module(tmp_path, result)
    assert module["VARIABLES"] == list(values)
    found = module["evaluate"](values | {"I": sympy.I})
    flat = list(found.values()) if isinstance(found, dict) else [x for row in found for x in row]
    assert not any(isinstance(x, float) for x in flat)
    assert flat == list(expected.values())


@pytest.mark.parametrize("dtype", [np.int16, np.int64, np.uint32, np.float32, object])
def test_python_does_not_overflow_on_numpy_types(dtype, tmp_path):
    words = "132465", "125346"
    entry = Process(6, 3).coefficients().entry(*words)
    point = {name: 700 * x for name, x in PRIMES_POINT.items()}
    evaluate, exact = python_module(tmp_path, entry)["evaluate"], entry.evaluate(point)[words]
    arrays = {name: np.array([x, x], dtype) for name, x in point.items()}
    assert list(evaluate(arrays)[0][0]) == pytest.approx([float(exact)] * 2, rel=1e-11)
    assert float(exact) == pytest.approx(1.38e11, rel=0.01)
    if dtype is not np.float32:
        assert evaluate({name: x[0] for name, x in arrays.items()}) == [[exact]]


def test_python_warns_where_doubles_fail(tmp_path):
    module = python_module(tmp_path, Process(7, 3).coefficients())
    ordinary, near = (
        {x: float(named_values(s)[x]) for x in module["VARIABLES"]}
        for s in (generic(7), with_values(7, {(5, 7): "1/1000"}))
    )
    with warnings.catch_warnings(action="error"):
        module["evaluate"](ordinary)
    for values in (near, {x: np.array([ordinary[x], near[x]]) for x in near}):
        with pytest.warns(RuntimeWarning, match="round-off"):
            module["evaluate"](values)


def test_python_warns_of_a_key_that_it_does_not_use(tmp_path):
    evaluate = python_module(tmp_path, Process(4).kernel())["evaluate"]
    with warnings.catch_warnings(action="error"):
        assert evaluate({"s_1_2": 3, "I": 1j, "s_2_3": 5}) == [[3]]
    with pytest.warns(UserWarning, match="not used: s_3_4$"):
        assert evaluate({"s_1_2": 3, "s_2_3": 5, "s_3_4": 7}) == [[3]]


@pytest.mark.slow
def test_mathematica(example):
    result, values, expected = example
    inputs = {
        sympy.Symbol("uN" if name == "N" else bare_name(name)): sympy.Rational(x)
        for name, x in values.items()
    }
    mathematica_get(result, names := dict(inputs))
    found = names.pop("chySolution", {}) | {x.name: names[x] for x in set(names) - set(inputs)}
    assert found == {bare_name(name): x for name, x in expected.items()}


@pytest.mark.slow
def test_mathematica_files_load_together():
    c, integrand = Process(6, 3).kernel(), Process(5).parke_taylor(12345)
    alone, together = {}, {}
    for first in (Process(5).eliminate(), Process(6).eliminate()):
        mathematica_get(first, together)
    for second in (c, integrand):
        mathematica_get(second, alone)
        mathematica_get(second, together)
    assert len(alone) == 37 and alone.items() < together.items()


@pytest.mark.parametrize("program", ["{defines}{load}", "{load}{defines}#call chySubstitute"])
def test_form_with_values_before_or_after_loading(example, program, tmp_path):
    result, values, expected = example
    defines = form_defines({bare_name(name): x for name, x in values.items()})
    text = program.format(defines=defines, load="#include- result.h\n")
    printed = form_values(form_output(tmp_path, text, result=result))
    found = {name: printed[bare_name(name)] for name in expected}
    units = {name: sympy.I if "i_" in text else 1 for name, text in found.items()}
    assert {x: units[x] * sympy.Rational(found[x].replace("*i_", "")) for x in found} == expected


@pytest.mark.parametrize(
    ("n", "inverse"), [(6, "paper"), (7, "compact"), (7, "paper"), slow((8, "compact"))]
)
def test_form_does_not_multiply_out_free_symbols(n, inverse, tmp_path):
    output = form_output(tmp_path, "#include- c.h", c=Process(n, 3).coefficients(inverse=inverse))
    assert len(form_values(output)) > 23 and len(output) < 2 * (tmp_path / "c.h").stat().st_size


def test_form_takes_high_powers_of_divisors(tmp_path):
    *others, last = sympy.symbols("a:l")
    result = Process(4).kernel().subs({"s_1_2": last / sum(others) ** 900})
    values = dict.fromkeys(others, 0) | {"a": -1, last: 7}
    program = f"#include- s.h\n{form_defines({str(x): k for x, k in values.items()})}"
    printed = form_output(tmp_path, program + "#call chySubstitute", s=result)
    assert form_values(printed) == {"S1234x1234": "7"}


def test_form_puts_a_value_into_an_amplitude_in_a_divisor_of_a_divisor(tmp_path):
    result = 1 / (1 / (Process(4).reduce(1234) + 1) + 2)
    program = '#include- r.h\n#define A1234 "3"\n#call chySubstitute'
    assert form_values(form_output(tmp_path, program, r=result)) == {"M": "4/9"}


def test_form_keeps_short_results_whole(tmp_path):
    files = {"s": Process(4).kernel(), "a": Process(4).reduce(1324)}
    assert form_values(form_output(tmp_path, "#include- s.h\n#include- a.h", **files)) == {
        "S1234x1234": "s1x2",
        "Areduced1324": "chyden(-s2x3-s1x2)*s1x2*A1234",
    }


def test_form_files_keep_their_definitions_apart(tmp_path):
    process, words = Process(6, 3), ("142356", "132546")
    g = process.right_inverse(form="nested").entry(*words)
    c = process.coefficients(inverse="compact", form="nested").entry("123465", words[1])
    first, *others = ({bare_name(name): x} for name, x in PRIMES_POINT.items())
    program = form_defines(first) + "#include- g.h\n#include- c.h\n"
    program += "".join(map(form_defines, others)) + "#call chySubstitute"
    found = form_values(form_output(tmp_path, program, g=g, c=c))
    assert list(found.values()) == [str(x.evaluate(PRIMES_POINT).to_sympy()[0]) for x in (g, c)]


def test_form_stops_at_a_pole(tmp_path):
    program = form_defines({"s1x2": 1, "s2x3": -1}) + "#include- a.h"
    with pytest.raises(AssertionError, match=r"(?i)division by zero"):
        form_output(tmp_path, program, a=Process(4).reduce(1324))
