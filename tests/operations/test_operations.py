import pytest
import sympy
from helpers import PRIMES_POINT, at, entries, generic, named_values, with_values

from chy_symbolic import ChyError, Point, PoleError, Process, load

C, ENTRY = Process(6, 3).coefficients(inverse="compact"), ("123465", "125346")
X, Y = sympy.symbols("x y")
# Line 1 has the mass 4.
MASSIVE = {"pairs": 1, "momenta": [[-4, 0, 0, 0], [-4, 0, 0, 4], [2, 2, 0, 0], [6, -2, 0, -4]]}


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
        ({"s_1_2": 1, "s21": 2}, ChyError, "given twice"),
        ({"s_4_6": 1 + X**2 - (1 + sympy.I * X) * (1 - sympy.I * X)}, PoleError, "s_4_6 vanishes"),
        ({"s_1_2": sympy.Symbol("x", commutative=False)}, ChyError, "commuting"),
        ({"y": 1}, ChyError, "not a variable"),
        ({"s_1_2": sympy.Float(0.1) * sympy.Symbol("x")}, ChyError, "exact"),
        ({"s_1_2": "__import__('os')"}, ChyError, "unexpected"),
    ],
)
def test_bad_substitutions(values, error, message):
    with pytest.raises(error, match=message):
        Process(6, 3).bcj_matrix().subs(values)


@pytest.mark.parametrize("mass", [5, X, X + 1 / Y, 2 * sympy.Symbol("m_2")])
def test_a_substituted_mass_is_remembered(mass, tmp_path):
    C.rewrite("momenta").subs({"m_2": mass}).save(tmp_path / "c.json")
    c = load(tmp_path / "c.json")
    for result in (c, c.rewrite("independent"), c.rewrite("independent").rewrite("momenta")):
        assert result.evaluate(PRIMES_POINT)[ENTRY] == sympy.Rational(47600, 33)
    if mass == X:
        assert c.subs({X: 3}).evaluate(PRIMES_POINT)[ENTRY] == sympy.Rational(47600, 33)


def test_a_mass_comes_from_the_momenta_or_stays_a_symbol():
    equation = (
        Process(4, 1).equations().rewrite("momenta").subs({f"z_{k}": k for k in (1, 2, 3, 4)})
    )
    product, invariants = 0 * equation + sympy.Symbol("pp_1_4"), Point(MASSIVE).invariants
    # The incoming quark is at rest with the mass 4, and the outgoing one has the energy 6.
    assert product.evaluate(invariants).to_sympy()["M_1"] == -8 - sympy.Symbol("m_1") ** 2
    assert product.evaluate(MASSIVE).to_sympy()["M_1"] == -24
    assert equation.subs({"m_1": 4}).evaluate(MASSIVE) == equation.evaluate(invariants)
    with pytest.raises(ChyError, match="the point has m_1 = 4, and 5 was substituted"):
        equation.subs({"m_1": 5}).evaluate(MASSIVE)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"s_1_2": X}, {"s_1_2_3": Y}),
        ({"s_4_6": X}, {"s_5_6": Y}),
        ({"s_4_6": X}, {"s_1_4": Y}),
        ({"s_1_2": 2 * X + 1, "s_3_6": 4}, {"s_1_5": 3, "s_2_6": Y}),
    ],
)
def test_two_substitutions_are_one(first, second, tmp_path):
    C.subs(first).save(tmp_path / "c.json")
    twice, once = load(tmp_path / "c.json").subs(second), C.subs(first | second)
    values = [x.subs({X: 29, Y: 31}).evaluate(PRIMES_POINT) for x in (twice, once)]
    assert values[0] == values[1]


def test_a_variable_that_cannot_take_effect_is_not_dropped_in_silence():
    for operation, argument in (("subs", {"s_1_2": 1}), ("diff", "s_1_2")):
        with pytest.raises(ChyError, match="written in momenta"):
            getattr(C.rewrite("momenta"), operation)(argument)
        for result in (C.subs({"s_1_2": X}), C.evaluate(PRIMES_POINT)):
            with pytest.warns(UserWarning, match="s_1_2 changes nothing"):
                getattr(result, operation)(argument)
    with pytest.raises(ChyError, match="in one call"):
        C.subs({"s_1_2": sympy.Symbol("s_1_3") ** 2}).subs({"s_1_2_3": 1})


def test_both_routes_read_momenta_with_the_pairs_of_the_process():
    process, point = Process(4, 1), {"momenta": MASSIVE["momenta"]}
    assert process.kernel().evaluate(point) == process.kernel(at=point)
    assert Process(4).kernel().evaluate(MASSIVE)[1234, 1234] == 32


def test_a_substitution_modulo_a_prime_gives_residues():
    f = Process(6, 3).bcj_matrix().subs({"s_4_6": X}).evaluate(PRIMES_POINT, prime=101)
    assert f.subs({X: 2})["132546", "143256"] == -53 * pow(2, -1, 101) % 101
    with pytest.raises(PoleError, match="x vanishes"):
        f.subs({X: 101})
