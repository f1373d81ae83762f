"""`Process.formula`, and text wherever an operand or an integrand may stand."""

import json
import pickle

import pytest
import sympy
from helpers import DATA

from chy_symbolic import ChyError, Process, load

PUBLISHED = json.loads((DATA / "published_formulas.json").read_text(encoding="utf-8"))
FOUR, FIVE = Process(4), Process(5)
X = sympy.Symbol("x", positive=True)


@pytest.mark.parametrize("entry", PUBLISHED, ids=[x["helicities"] for x in PUBLISHED])
def test_a_published_formula_is_the_stated_multiple_of_ours(entry):
    process, massive = Process(entry["points"], entry["pairs"]), entry.get("massive", False)
    ours = process.amplitude(entry["word"], entry["helicities"], massive=massive)
    answer = process.formula(entry["text"], massive=massive, convention="physical").compare(ours)
    assert (str(answer.ratio), answer.proved) == (entry["ratio_to_product"], True)
    if "ratio_with_brackets_of_lips" in entry:
        answer = process.formula(entry["text"], brackets="lips").compare(ours)
        assert str(answer.ratio) == entry["ratio_with_brackets_of_lips"]


def test_a_file_of_antares_is_read_whole():
    text = (
        "\\documentclass{standalone}\n\\begin{document}\n\\begin{my}\n$\\begin{gathered}\n"
        "\\scriptscriptstyle\\frac{2i⟨12⟩^3}{⟨23⟩⟨34⟩⟨41⟩}+\\\\\n"
        "\\scriptscriptstyle\\frac{-1i[34]^3}{[12][23][41]}\n"
        "\\end{gathered}$\n\\end{my}\n\\end{document}\n"
    )
    assert FOUR.formula(text).equals(FOUR.amplitude(1234, "--++"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("C^2*z12*z34/(z13*z24)", "-1/s_1_4"),
        ("C^2*z_12*z_34/(z_13*z_24)", "-1/s_1_4"),
        ("C^2*(z[1]-z[2])*(z[3]-z[4])/((z[1]-z[3])*(z[2]-z[4]))", "-1/s_1_4"),
        ("1/(z[1,2]^2 z[2,3]^2 z[3,4]^2 z[4,1]^2)", "-1/s_1_2 - 1/s_1_4"),
        ("pt[1,2,3,4] pt[1,2,4,3]", "1/s_1_2"),
        ("PT[1,2,3,4]*PT[1,2,4,3]", "1/s_1_2"),
        ("C_1234 C_1243", "1/s_1_2"),
        ("f = C (1 + z12 z34/(z13 z24)); g = f - C; h = g C", "-1/s_1_4"),
    ],
)
def test_an_integrand_as_text(text, expected):
    assert FOUR.sum_formula(text).equals(expected)
    assert FOUR.sum_formula(FOUR.formula(text)).equals(expected)


def test_text_on_the_solutions_and_on_the_support():
    point, c = {"1,2": 1, "1,3": -3}, FOUR.parke_taylor(1234)
    solutions = pickle.loads(pickle.dumps(FOUR.solve(at=point)))
    assert complex(solutions.values("J PT[1,2,3,4]", c)[0]) == -1.5
    assert FOUR.eliminate(at=point).sum("C", c) == sympy.Rational(-3, 2)
    with pytest.raises(ChyError, match="unknown name 'J'"):
        FOUR.sum("J C^2")


def test_brackets_in_an_integrand_take_the_masses_of_the_point():
    tops = Process(4, 1)
    point = tops.random_point("rational", masses=[3])
    assert tops.sum("C^2 m <2|1|2]/s12", at=point) == 3 * tops.sum("C^2", at=point)


def test_text_as_an_operand_has_the_symbols_of_the_result():
    result = FIVE.kernel().entry(12345, 13245) * X
    assert (result / "x s_{12}").simplify().equals("-s13")
    assert (result * "x").to_sympy()[0, 0].free_symbols >= {X}
    assert result.subs("s_{12}", "2 x").equals("-2 x^2 s_13")
    assert (1 / result).residue(r"s_{13}").equals("-1/(x s12)")
    assert result.equals("x <12><13>[12][31]") and not result.equals("x <12><13>[12][13]")
    with pytest.raises(ChyError, match="not one variable"):
        result.subs("s_{12} + 1", 2)
    with pytest.raises(ChyError, match="no function of spinors"):
        result.subs(X, "<12>")


def test_text_may_use_the_definitions_of_the_result():
    tops = Process(4, 1).amplitude(1234, "++--", massive=True)
    assert (tops * "w_1").equals(tops * "m/<r_1 1>")


def test_brackets_keep_the_mass_that_a_formula_holds():
    tops = Process(4, 1)
    product = tops.formula("m^2", massive=True) * "<2|1|3]"
    assert product.equals(tops.formula("m^2 <2|1|3]", massive=True)) and not product.equals(0)


def test_a_pole_may_be_any_bracket_in_text_or_sympy():
    assert FIVE.formula("1/s_12").residue("<12>").equals("1/[21]")
    formula = Process(6).formula("<56>/<1|2+3|4]")
    (pole,) = formula.poles()
    assert formula.residue(pole).equals("<56>")


def test_sympy_is_wrapped_with_our_names_and_its_own():
    amplitude = Process(4, 1).amplitude(1234, "++--", massive=True)
    assert Process(4, 1).formula(amplitude.to_sympy(), massive=True).equals(amplitude)
    s12, z1 = sympy.symbols("s12 z_1")
    wrapped = FOUR.formula(X * s12 / z1)
    assert wrapped.to_sympy() == X * s12 / z1 and wrapped.equals("-x (s13 + s23)/z1")
    for bad in (sympy.sqrt(X), [1, 2], None, sympy.Symbol("a_1_9"), sympy.Matrix(0, 0, [])):
        with pytest.raises(ChyError):
            FOUR.formula(bad)


def test_a_matrix_has_numbered_rows_which_take_the_words_of_another(tmp_path):
    kernel = FIVE.kernel()
    matrix = FIVE.formula(kernel.to_sympy())
    assert matrix.to_sympy() == kernel.to_sympy() and matrix[1, 2] == kernel[12345, 13245]
    assert matrix.equals(kernel) and (matrix + kernel).rows == kernel.rows
    assert (matrix @ kernel).equals(kernel @ kernel)
    assert FIVE.formula("{{1, x}, {s12, 0}}").T.to_sympy()[0, 1] == sympy.Symbol("s_1_2")
    assert FIVE.formula(matrix.export()).shape == (2, 2)
    matrix.save(path := tmp_path / "matrix.json")
    assert load(path) == matrix == load(DATA / "version_3" / "numbered_matrix.json")
    with pytest.raises(ChyError, match="numbered, from 1 to 2"):
        matrix[0, 0]


def test_one_entry_of_a_numbered_matrix_keeps_its_numbers(tmp_path):
    entry = FIVE.formula("{{1, x}, {s12, 0}}").entry(2, 1)
    entry.save(path := tmp_path / "entry.json")
    assert load(path) == entry and load(path)[2, 1] == sympy.Symbol("s_1_2")
    with pytest.raises(ChyError, match="numbered, from 2 to 2"):
        entry[1, 1]


def test_a_long_chain_stays_one():
    steps = "".join(f"f{k + 1} = f{k}/(f{k} + 1) + f{k} x + {k};\n" for k in range(40))
    chain = FOUR.formula("f0 = s12;\n" + steps)
    assert chain.nested and chain.compare(chain * 3).ratio == sympy.Rational(1, 3)
