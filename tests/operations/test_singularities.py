"""A divisor of a step is no pole of the result, and every route agrees on which is which."""

from random import Random

import pytest
import sympy
from helpers import PRIME, PRIMES_POINT, SHORTEST, at, entries, slow, with_values

from chy_symbolic import PoleError, Process
from chy_symbolic.bcj.inverses import NAMED
from chy_symbolic.operations.removable import finiteness
from chy_symbolic.results.closed_form import formulas_of
from chy_symbolic.words.alphabet import Alphabet

SIX, SEVEN = Process(6, 3), Process(7, 3)
X = sympy.Symbol("x")


def outcome(work, *arguments, **options):
    try:
        return entries(work(*arguments, **options))
    except PoleError:
        return "pole"


def test_a_pole_of_f_alone_leaves_c_finite():
    point = PRIMES_POINT | {"s_4_5": -33}
    expanded = SIX.coefficients(inverse="compact").rewrite("independent").to_sympy()
    assert SIX.coefficients(inverse="compact", at=point).to_sympy() == expanded.subs(point)
    with pytest.raises(PoleError, match="pole of F: the invariant s_4_6 vanishes"):
        SIX.bcj_matrix(at=point)


@pytest.mark.parametrize("inverse", ["compact", "recursive", slow("paper"), slow((SHORTEST,))])
@pytest.mark.parametrize("method", ["right_inverse", "coefficients"])
def test_all_routes_agree_at_special_points(method, inverse):
    """The expanded form is reduced, so its divisors are the true poles."""
    build, seen = getattr(SIX, method), []
    expanded, nested = build(inverse=inverse), build(inverse=inverse, form="nested")
    polynomials = expanded.rewrite("independent").to_sympy()
    for seed in range(16):
        generator = Random(seed)
        point = {x: generator.randint(-4, 4) for x in PRIMES_POINT}
        values = polynomials.xreplace({sympy.Symbol(x): sympy.Integer(k) for x, k in point.items()})
        is_finite = all(x.is_Rational for x in values)
        seen.append([list(map(str, row)) for row in values.tolist()] if is_finite else "pole")
        assert outcome(expanded.evaluate, point) == outcome(nested.evaluate, point) == seen[-1]
        assert outcome(build, inverse=inverse, at=point) == seen[-1]
    assert seen.count("pole") < 14


@pytest.mark.slow
@pytest.mark.parametrize("inverse", ["recursive", "compact", "paper"])
def test_a_nested_form_takes_its_limit(inverse):
    c, step = SEVEN.coefficients(inverse=inverse), sympy.Rational(1, 10**30)
    letters = (1, 4, 5) if inverse == "recursive" else (5, 7)
    s, near = with_values(7, {letters: 0}), with_values(7, {letters: str(step)})
    with pytest.raises(PoleError):
        NAMED[inverse].matrix_at(Alphabet(7, 3), s)
    found = c.evaluate(at(s))
    difference = found.to_sympy() - SEVEN.coefficients(inverse=inverse, at=at(near)).to_sympy()
    assert 0 < max(map(abs, difference)) < 1e-20 * max(map(abs, found.to_sympy()))
    assert found == SEVEN.coefficients(inverse=inverse, at=at(s))
    assert found == c.subs({"s_" + x.replace(",", "_"): y for x, y in at(s).items()})
    residues = [
        [str(x.p * pow(x.q, -1, PRIME) % PRIME) for x in row] for row in found.to_sympy().tolist()
    ]
    assert entries(c.evaluate(at(s), prime=PRIME)) == residues


def test_the_integrand_is_finite_there_too():
    point = at(with_values(7, {(1, 4, 5): 0}))
    assert SEVEN.integrand(inverse="recursive").evaluate(point) == SEVEN.integrand(
        inverse="recursive", at=point
    )


def test_the_true_pole_is_named_beside_a_false_one():
    point = at(with_values(6, {(4, 6): 0, (1, 4): 5, (2, 4): -5}))
    with pytest.raises(PoleError, match=r"lies on a pole: s_1_4 \+ s_2_4 vanishes"):
        SIX.coefficients(inverse="compact", at=point)


def test_a_limit_along_lines_does_not_hide_a_pole():
    entry = Process(4).kernel().subs({"s_1_2": X**2 / sympy.Symbol("y")})
    with pytest.raises(PoleError, match="pole: y vanishes"):
        entry.subs({"x": 0, "y": 0})


@pytest.mark.parametrize("form", ["expanded", "nested"])
def test_subs_takes_a_removable_singularity(form):
    soft = {x: X * sympy.Symbol(x) for x in PRIMES_POINT if "4" in x}
    entry = SIX.coefficients(inverse="compact", form=form).entry(134265, 125346).subs(soft)
    assert list(entry.subs(X, 0)) == [0]
    expected = sympy.cancel(sympy.Matrix(entry.rewrite("independent"))[0] / X).subs(X, 0)
    assert expected != 0 and (entry / X).subs(X, 0).equals(expected)
    with pytest.raises(PoleError, match=r"x vanishes \(order 2\)"):
        (entry / X**3).subs(X, 0)


def test_a_step_may_divide_by_zero_while_symbols_remain():
    nested = SIX.coefficients(inverse="compact", form="nested").subs({"s_4_6": 0})
    assert nested.equals(SIX.coefficients(inverse="compact").subs({"s_4_6": 0}))
    assert not {"s_1_4", "s_4_6"} & set(formulas_of(nested).free_names)


def test_the_same_in_a_long_chain():
    c, point = SEVEN.coefficients(inverse="recursive"), at(with_values(7, {(1, 4, 5): 0}))
    assert entries(c.subs("s_1_4_5", 0).evaluate(point)) == entries(c.evaluate(point))


def test_and_at_a_point():
    point, finite = PRIMES_POINT | {"s_4_5": -33}, SIX.integrand(inverse="compact")
    nested = SIX.integrand(inverse="compact", form="nested")
    assert nested.evaluate(point).equals(finite.evaluate(point))


def test_a_true_pole_has_its_order():
    f = SIX.bcj_matrix()
    with pytest.raises(PoleError, match=r"s_4_6 vanishes \(order 3\)"):
        (f * f * f).subs("s_4_6", 0)


Y, S12, S45 = sympy.symbols("y s_1_2 s_4_5")
ONE = Process(5).kernel().entry(12345, 12345) * 0 + 1
# By momentum conservation they are s_1_2 and s_4_5.
HIDDEN_12, HIDDEN_45 = (sum(sympy.symbols(x)) for x in ("s_3_4 s_3_5 s_4_5", "s_1_2 s_1_3 s_2_3"))
FIVE_POINT = {"s_1_2": 2, "s_1_3": 3, "s_2_3": 7, "s_2_4": 11, "s_3_4": 17}


@pytest.mark.parametrize(
    ("work", "expected"),
    [
        (lambda: (ONE * S12 / HIDDEN_12).subs(S12, 0), 1),
        (lambda: (ONE * S45 / HIDDEN_45).rewrite("momenta").subs("pp_4_5", 0), 1),
        (lambda: (ONE * (X - Y - 1) / (X**2 - Y**2 - 2 * Y - 1)).subs(X, Y + 1), 1 / (2 * Y + 2)),
        (
            lambda: (ONE * (S12 - 2) / ((X + 1) ** 2 - X**2 - S12 * X - 1)).evaluate(FIVE_POINT),
            -1 / X,
        ),
    ],
)
def test_a_numerator_that_vanishes_does_not_hide_its_divisor(work, expected):
    assert work().equals(expected)


@pytest.mark.filterwarnings("ignore:the two agree only on the pole")
def test_nor_does_it_hide_a_pole():
    with pytest.raises(PoleError, match="lies on a pole"):
        (ONE * (X - S45) / (X - HIDDEN_45) ** 2).subs(X, S45)
    f = SIX.bcj_matrix()
    assert (
        (f.rewrite("independent") * sympy.Symbol("s_4_6"))
        .subs("s_4_6", 0)
        .equals(f.residue("s_4_6"))
    )


def test_two_curves_that_agree_by_chance_give_no_value(monkeypatch):
    follow, seeds = finiteness.limits_along_a_curve, iter([1, 1, 2, 3])
    monkeypatch.setattr(
        finiteness,
        "limits_along_a_curve",
        lambda formulas, location, _: follow(formulas, location, Random(next(seeds))),
    )
    five = Process(5)
    with pytest.raises(PoleError, match="has no value there"):
        five.formula("<12> x/y").compile()(five.random_point(), [0, 0])
