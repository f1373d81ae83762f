import numpy as np
import pytest
import sympy
from helpers import INVERSES, at, entries, generic, named_values, with_values

from chy_symbolic import ChyError, PoleError, Process


@pytest.mark.parametrize("form", ["expanded", "nested"])
def test_derivatives_agree_with_sympy(form):
    process, s, words = Process(6, 3), generic(6), ("142365", "132546")
    plain = process.coefficients(inverse="compact").rewrite("independent")[words]
    values = {sympy.Symbol(name): sympy.Rational(x) for name, x in named_values(s).items()}
    derivative = process.coefficients(inverse="compact", form=form)
    for name in ("s_2_4", "s_1_3"):
        plain, derivative = plain.diff(sympy.Symbol(name)), derivative.diff(name)
        assert derivative.evaluate(at(s))[words] == plain.xreplace(values) != 0
    with pytest.raises(ChyError, match="held fixed"):
        derivative.diff("s_4_6")


@pytest.mark.parametrize("letters", [(1, 2), (3, 7), (1, 2, 4)])
def test_substitution_reaches_dependent_invariants(letters):
    c, s = Process(7, 3).coefficients(inverse="compact"), with_values(7, {letters: 17})
    name, x = "s_" + "_".join(map(str, letters)), sympy.Symbol("x")
    partial = c.subs({name: x**2 + 1})
    assert partial.subs({x: 4}).evaluate(at(s)) == c.evaluate(at(s))
    assert partial.subs({x: 5}).evaluate(at(s)) != c.evaluate(at(s))


def test_substituting_everything_is_evaluation():
    c, s = Process(7, 3).coefficients(), generic(7)
    assert entries(c.subs({name: named_values(s)[name] for name in c.variables})) == entries(
        c.evaluate(at(s))
    )


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({"s_4_6": 0}, PoleError, "s_4_6 vanishes"),
        ({"s_4_6": 1, "s_1_2_3_5": 2}, ChyError, "contradicts"),
        ({"y": 1}, ChyError, "not a variable"),
        ({"s_1_2": sympy.Float(0.1) * sympy.Symbol("x")}, ChyError, "exact"),
        ({"s_1_2": "__import__('os')"}, ChyError, "not a real number"),
    ],
)
def test_bad_substitutions(values, error, message):
    with pytest.raises(error, match=message):
        Process(6, 3).bcj_matrix().subs(values)


@pytest.mark.parametrize("inverse", INVERSES)
@pytest.mark.parametrize("n", [6, 7])
def test_compiled_functions_take_arrays(n, inverse):
    c, points = (
        Process(n, 3).coefficients(inverse=inverse),
        [generic(n, seed) for seed in (1, 2, 3)],
    )
    function = c.compile()
    array = np.array(
        [[float(named_values(s)[name]) for name in function.variables] for s in points]
    )
    exact = np.array([c.evaluate(at(s)).to_sympy().tolist() for s in points], dtype=float)
    error = 1e-9 * abs(exact).max()
    assert abs(function(array) - exact).max() < error
    assert abs(function(1j * array[0]) - 1j ** (n - 3) * exact[0]).max() < error
    with pytest.raises(ChyError, match="last axis"):
        function([1.0, 2.0])
