"""A result in products of momenta is the same function as in invariants, whatever its form."""

import pytest
import sympy
from helpers import PRIMES_POINT, ROOT

from chy_symbolic import ChyError, Point, PoleError, Process

SIX = Process(6, 3)
# F alone does not depend on s_1_2 or s_2_5.
F = SIX.bcj_matrix() * sympy.Symbol("s_1_2") * sympy.Symbol("s_2_5")
# One is in the shortest products, and the other in the independent ones.
FORMS = F.rewrite("momenta"), F.rewrite("independent").rewrite("momenta")
X = sympy.Symbol("x")
MASSES = {"m_1": 2, "m_2": 3, "m_3": 5}
TOPS = Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")


def numbers(result, point=PRIMES_POINT, x=7):
    values = sympy.Matrix(result.evaluate(point))
    return values.subs({**MASSES, "x": x})


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("product", "invariant", "value"),
    [("pp_1_2", "s_1_2", 14), ("pp_4_6", "s_4_6", 14), ("pp_2_5", "s_2_5", 14 + 2 * 3**2)],
)
def test_setting_a_product_is_setting_its_invariant(form, product, invariant, value):
    found = form.subs(product, X)
    assert numbers(found) == numbers(F.subs(invariant, value)) != numbers(F)
    assert not any(name.startswith("s_") for name in found.variables)


def test_a_value_may_hold_products():
    found = FORMS[0].subs("pp_1_2", 3 * sympy.Symbol("pp_2_5"))
    assert numbers(found) == numbers(F.subs("s_1_2", 3 * (13 - 2 * 3**2)))


def test_products_that_break_momentum_conservation_are_refused():
    with pytest.raises(ChyError, match="contradicts the others"):
        FORMS[0].subs({f"pp_{i}_4" if i < 4 else f"pp_4_{i}": 1 for i in (1, 2, 3, 5, 6)})


def test_a_pole_that_only_momentum_conservation_shows():
    hidden = F.entry(132546, 143256).rewrite("independent").rewrite("momenta")
    with pytest.raises(PoleError, match="lies on a pole"):
        hidden.subs("pp_4_6", 0)
    inverse = 1 / (0 * FORMS[0].entry(132546, 143256) + sum(sympy.symbols("pp_1_2:7")))
    assert numbers(inverse)[0] == sympy.Rational(-1, 4)
    with pytest.raises(PoleError, match="m_1 vanishes"):
        inverse.subs("m_1", 0)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("pair", ["1_2", "2_5", "4_5"])
def test_the_derivative_by_a_product_is_twice_that_by_its_invariant(form, pair):
    assert numbers(form.diff(f"pp_{pair}")) == 2 * numbers(F.diff(f"s_{pair}"))


def test_a_dependent_product_has_no_derivative():
    with pytest.raises(ChyError, match="not one of the independent products"):
        FORMS[0].diff("pp_4_6")


def test_an_invariant_beside_products_moves_them_too():
    mixed = (X * FORMS[0]).subs(X, sympy.Symbol("s_1_3"))
    plain = F * sympy.Symbol("s_1_3")
    assert numbers(mixed.diff("s_1_4")) == numbers(plain.diff("s_1_4"))
    assert numbers(mixed.subs("s_1_4", 9)) == numbers(plain.subs("s_1_4", 9))


@pytest.mark.filterwarnings("ignore:.*by momentum conservation")
@pytest.mark.parametrize("form", FORMS)
def test_the_derivative_by_a_mass_holds_the_independent_products(form):
    expected = 4 * MASSES["m_3"] * numbers(F.diff("s_3_4"))
    assert numbers(form.diff("m_3")) == expected != 0 * expected
    assert numbers(form.subs("m_3", X).diff(X), x=5) == expected


def test_it_says_so_where_another_product_moves():
    with pytest.warns(UserWarning, match="pp_4_6 changes with m_3.*held fixed are pp_1_2"):
        FORMS[0].entry(132546, 143256).diff("m_3")


@pytest.mark.filterwarnings("ignore:.*by momentum conservation")
def test_a_residue_in_a_mass_is_the_same_for_both_forms():
    first, second = ((x / sympy.Symbol("m_3") ** 3).residue("m_3") for x in FORMS)
    assert first.equals(second) and not first.equals(0)


def test_a_mass_in_invariants_varies_with_those_fixed():
    product = (0 * FORMS[0].entry(132546, 143256) + sympy.Symbol("pp_2_5")).simplify()
    with pytest.warns(UserWarning, match="m_2 varies with the invariants held fixed"):
        assert list(product.diff("m_2")) == [-2 * sympy.Symbol("m_2")]


def test_the_name_of_a_mass_that_has_a_value_is_free_again():
    light, (mass, product) = FORMS[0].subs("m_2", 0), sympy.symbols("m_2 pp_1_2")
    assert numbers(light * mass) == MASSES["m_2"] * numbers(F)
    assert (light * (mass + product)).equals(light * mass + light * product)


def test_a_mass_cannot_become_infinite():
    with pytest.raises(PoleError, match="value of the substitution divides by zero"):
        FORMS[0].subs("m_2", 1 / ((X + 1) ** 2 - X**2 - 2 * X - 1))
    with pytest.raises(PoleError, match="the mass 1/x is infinite"):
        FORMS[0].subs("m_2", 1 / X).subs(X, 0)


def test_an_earlier_substitution_moves_no_other_invariant():
    s14, entry = sympy.Symbol("s_1_4"), SIX.bcj_matrix().entry(132546, 143256)
    assert entry.subs(s14, s14 + 1).residue("s_4_6 - 1").equals(s14 + 1)
    assert list(entry.subs(s14, s14 + 1).residue("s_4_6")) == [0]


def test_one_product_cannot_have_two_masses():
    heavy, light = (FORMS[0].subs("m_2", mass) for mass in (5, 0))
    for work in (lambda: heavy - light, lambda: heavy.equals(light), lambda: heavy * FORMS[0]):
        with pytest.raises(ChyError, match="particles 2 and 5 different masses, 5 and"):
            work()
    assert heavy.rewrite("independent").equals(light.rewrite("independent"))
    with pytest.raises(ChyError, match="m_2 is a mass, and cannot depend on the momenta"):
        FORMS[0].subs("m_2", sympy.Symbol("pp_1_2"))


def test_a_product_of_gluons_is_not_taken_for_that_of_tops():
    s_2_4 = Process(5).kernel().entry(12345, 12345) * 0 + sympy.Symbol("s_2_4")
    tops = Process(5, 2).kernel().entry(12345, 12345) * 0 + sympy.Symbol("s_2_4")
    with pytest.raises(ChyError, match="pp_2_4 was written for n_q = 0"):
        s_2_4.rewrite("momenta").evaluate(TOPS)
    with pytest.raises(ChyError, match="different masses"):
        s_2_4.rewrite("momenta") * Process(5, 2).amplitude(12345, "+-+--", massive=[2])
    assert list(tops.rewrite("momenta").evaluate(TOPS)) == [TOPS.invariants["s_2_4"]]
    kernel = Process(5).kernel()
    assert kernel.rewrite("momenta").evaluate(TOPS) == kernel.evaluate(TOPS)


def test_a_mass_in_brackets_has_no_derivative_under_another_name():
    top = Process(4, 1).amplitude(1234, "+++-", massive=True)
    for work in (lambda: top.diff("m_1"), lambda: top.subs("m_1", 2 * X).diff(X)):
        with pytest.raises(ChyError, match="Schouten identity"):
            work()


def test_only_some_lines_have_a_mass():
    f = Process(6, 3).bcj_matrix()
    every, some = f.rewrite("momenta"), f.rewrite("momenta", massive=[2])
    assert some == every.subs("m_3", 0) == every.rewrite("momenta", massive=[2])
    assert f.rewrite("momenta", massive=True) == every
    assert not any(x[0] == "m" for x in f.rewrite("momenta", massive=False).variables)
    with pytest.raises(ChyError, match="m_1"):
        some.evaluate(Process(6, 3).random_point("rational", massive=True))
    with pytest.raises(ChyError, match="made with the mass 0 for the line 3"):
        some.rewrite("momenta", massive=[2, 3])
    with pytest.raises(ChyError, match="only in momenta"):
        f.rewrite("independent", massive=[2])
    with pytest.raises(ChyError, match="there is no line"):
        f.rewrite("momenta", massive=[4])
