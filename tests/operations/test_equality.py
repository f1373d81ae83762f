"""`equals` knows what each operand is a function of."""

import pytest
import symengine
import sympy
from helpers import DATA, PRIMES_POINT, at, with_values

from chy_symbolic import ChyError, Process, load

pytestmark = pytest.mark.filterwarnings("ignore:the two agree only on the pole")

SIX = Process(6, 3)
F, S = SIX.bcj_matrix(), SIX.kernel()
ENTRY = F.entry(132546, 143256)
X, S14, S45, S46 = sympy.symbols("x s_1_4 s_4_5 s_4_6")
# The first is s_1_4, and the second s_1_4_6 - s_1_6.
RESIDUES = ENTRY.residue(S46), ENTRY.residue(S46, varying=S14)


def from_text(result):
    """The last line of the text, with a symbol for each name."""
    return sympy.sympify(result.export().splitlines()[-1].split(" = ")[1])


@pytest.mark.parametrize("result", [F, F.rewrite("momenta")], ids=range(2))
def test_a_result_equals_itself_in_momenta(result):
    written = F.rewrite("momenta").to_sympy()
    assert result.equals(written) and result.equals(written).proved
    assert set(result - written) == {0} and not result.equals(2 * written)


@pytest.mark.parametrize(
    "result",
    [
        Process(6).amplitude(123456, "---+++"),
        Process(4, 1).amplitude(1234, "++--", massive=True),
        Process(5, 2).amplitude(13245, "+--+-", massive=[2]),
        SIX.coefficients().entry(123465, 125346),
        Process(5).jacobian(),
    ],
    ids=range(5),
)
def test_a_result_equals_its_own_text(result):
    assert result.equals(from_text(result)) and not result.equals(-from_text(result))


def test_a_sandwich_needs_no_definition():
    amplitude, (a13, b34, ab_1_23_4) = (
        Process(6).amplitude(123456, "--++++"),
        sympy.symbols("a_1_3 b_3_4 ab_1_23_4"),
    )
    inside = sympy.Symbol("a_1_2") * sympy.Symbol("b_2_4") + a13 * b34
    assert (amplitude * ab_1_23_4).equals(amplitude * inside)
    assert (amplitude * ab_1_23_4).equals(-amplitude * sympy.Symbol("ab_1_56_4"))
    with pytest.raises(ChyError, match="ab_1_27_4 is no sandwich"):
        amplitude * sympy.Symbol("ab_1_27_4")


def test_a_nested_form_equals_what_sympy_was_given():
    nested = SIX.coefficients(inverse="compact", form="nested")
    with pytest.warns(UserWarning, match="read as this result's definition"):
        assert nested.equals(nested.to_sympy())
    with pytest.raises(ChyError, match="this result does not define it"):
        SIX.coefficients(inverse="compact").equals(nested.to_sympy())
    with pytest.raises(ChyError, match="this result does not define it"):
        Process(4).kernel().equals(-sympy.Symbol("a_1_2") * sympy.Symbol("b_1_2"))


def test_several_results_equal_their_dictionary():
    equations = Process(4).equations()
    for given in (equations.to_sympy(), equations.to_symengine(), sympy.Matrix(equations)):
        assert equations.equals(given) and not (2 * equations).equals(given)
    assert F.equals(F.to_symengine()) and (symengine.Symbol("x") * F).equals(X * F)


def test_symbols_of_the_user_that_are_spelt_as_ours():
    product, mass = sympy.symbols("pp_1_2 m_2")
    with pytest.warns(UserWarning, match="agree once your symbol pp_1_2 is taken for ours"):
        assert (F * X).subs(X, product).equals(F * product)
    with pytest.warns(UserWarning, match="agree once your symbol m_2 is taken for ours"):
        assert (F * mass).equals(F.rewrite("momenta") * mass)
    assert (F * mass).equals((F * mass).rewrite("momenta").to_sympy())
    with pytest.warns(UserWarning, match="agree once your symbol m_2"):
        assert F.rewrite("momenta").subs(mass, 5).equals(F.rewrite("momenta").to_sympy())
    assert not (F * X).subs(X, 2 * product).equals(F * product)


def test_residues_agree_on_their_pole(tmp_path):
    first, second = RESIDUES
    second.save(tmp_path / "residue.json")
    assert list(first) != list(second) and list(first - second) == [0]
    for other in (second, load(tmp_path / "residue.json"), ENTRY * S46, S14, second.to_sympy()):
        assert first.equals(other) and first.equals(other).proved
        assert second.equals(other) and not second.equals(2 * other)
    assert not first.equals(ENTRY)


def test_the_saved_sample_keeps_its_pole():
    assert load(DATA / "version_2" / "residue_with_pole.json").equals(ENTRY * S46)


def test_what_is_made_of_a_residue_stays_on_the_pole():
    first, second = RESIDUES
    factor = S.entry(123456, 143256) * S14 * S45
    assert (first * factor).equals(second * factor) and not (first * factor).equals(factor)
    assert (ENTRY * factor).residue(S46).equals(second * factor)
    assert first.subs("s_2_4", X).equals(second.subs("s_2_4", X))


def test_a_pole_term_is_a_function_away_from_the_pole():
    first, second = (x / S46 for x in RESIDUES)
    assert ENTRY.equals(first) and (ENTRY - second).equals(-1) and not first.equals(second)
    assert not ((ENTRY - second) * S46).equals(0)


def test_a_value_for_the_variable_that_the_pole_fixes_leaves_the_pole():
    on_the_pole = RESIDUES[0] * S45
    assert on_the_pole.equals(S14 * (S45 + S46)) and not on_the_pole.subs(S45, 1).equals(S14 + S46)


def test_an_answer_that_rests_on_the_pole_says_so():
    with pytest.warns(UserWarning, match="agree only on the pole of the residue, where s_4_5 ="):
        assert (ENTRY * S46 + S46).equals(RESIDUES[0])


def test_a_series_that_is_put_together_from_residues_is_no_residue():
    f = ENTRY / (1 - X)
    first, second = ((f / X**k).residue(X) for k in (1, 2))
    assert (first + second * X).equals(ENTRY * (1 + X)) and not (first + second * X).equals(f)
    assert not first.equals(f.residue(X - 1))


def test_a_residue_in_punctures():
    factor = Process(4).parke_taylor(1234)
    first, second = (factor.residue("z_1 - z_2", varying=x) for x in ("z_1", "z_2"))
    assert first.to_sympy() != second.to_sympy()
    assert first.equals(second) and not first.equals(-second)


def test_residues_on_different_poles_are_refused():
    with pytest.raises(ChyError, match="different poles"):
        F.residue(S46).equals(F.residue("s_1_2_5"))


def test_a_residue_off_its_pole_warns(recwarn):
    on_the_pole = at(with_values(6, {(4, 6): 0, (1, 4): 5}))
    assert [list(x.evaluate(on_the_pole)) for x in RESIDUES] == [[5], [5]] and not recwarn
    with pytest.warns(UserWarning, match="off the pole of this residue, on which s_1_4 ="):
        assert list(RESIDUES[1].evaluate(PRIMES_POINT)) == [-51]


def test_one_substitution_solved_for_two_invariants():
    by_the_pole = ENTRY.subs(S46, X)
    by_another = ENTRY.subs(S45, -X - sum(sympy.symbols("s_1:4_4")))
    assert list(by_the_pole) != list(by_another)
    with pytest.warns(UserWarning, match="only after the substitution"):
        assert by_the_pole.equals(by_another)
    values = [x.evaluate(PRIMES_POINT) for x in (by_the_pole, by_another, by_the_pole + by_another)]
    assert (values[0] + values[1]).equals(values[2])
    with pytest.warns(UserWarning, match="after the substitution, where s_1_4 ="):
        assert by_the_pole.equals(S14 / X)


def test_different_substitutions_are_different_functions():
    one, two = (ENTRY.subs(S14, k) for k in (1, 2))
    assert list((two - one).evaluate(PRIMES_POINT)) == [
        sympy.Rational(-2, 53) + sympy.Rational(1, 52)
    ]
    assert not one.equals(two)
    with pytest.warns(UserWarning, match="agree where s_1_4 = 1; substitute in both"):
        assert not one.equals(ENTRY)
