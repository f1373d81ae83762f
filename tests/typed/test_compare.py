"""`compare`, in Python and as a command."""

import json
import shlex
import warnings

import pytest
import sympy
from helpers import DATA, chy
from typer.testing import CliRunner

from chy_symbolic import ChyError, Point, Process
from chy_symbolic.cli.main import app
from chy_symbolic.operations.spinor_proof import is_proved_zero
from chy_symbolic.results.closed_form import formulas_as_made

FOUR, FIVE = Process(4), Process(5)
KERNEL, MHV = FIVE.kernel(), FIVE.amplitude(12345, "--+++")
TOPS = Process(4, 1).amplitude(1234, "++--", massive=True)
RESIDUE = (1 / KERNEL.entry(12345, 13245)).residue("s_1_2")


@pytest.mark.parametrize("ratio", ["1", "-1", "I", "1/2", "3/7 - 2*I", "10**40/3"])
def test_a_constant_is_stated_exactly(ratio):
    for result in (KERNEL, MHV, TOPS, RESIDUE):
        answer = (result * ratio).compare(result)
        assert answer.ratio == sympy.sympify(ratio) and answer.proved and answer.point is None
        assert bool(answer) == answer.equal == (ratio == "1")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (KERNEL, KERNEL.T * "s_12/s_13"),
        (KERNEL, FIVE.formula("{{1, 1}, {1, 2}}") * KERNEL),
        (KERNEL, KERNEL * 0),
        (MHV * "x", MHV * "y"),
        (TOPS, TOPS * "m^2/s_1_2"),
        (RESIDUE, RESIDUE * "s_23"),
    ],
)
def test_a_difference_comes_with_a_point_that_shows_it(left, right):
    answer = left.compare(right)
    assert (answer.equal, answer.ratio, answer.proved) == (False, None, True)
    record = json.loads(answer.export("json"))
    assert Point(record["point"]) == answer.point and len(set(record["values"])) == 2
    for side, expected in zip((left, right), record["values"], strict=True):
        value = side.evaluate(answer.point)
        value = value.entry(*record["entry"]) if record["entry"] else value
        value = value.subs({x: y for x, y in record["symbols"].items() if x in value.variables})
        assert value.equals(expected)


def test_a_residue_in_brackets_is_compared_on_its_pole():
    residue = FIVE.formula("<13>/(<12><34>)").residue("<12>")
    same = "(2 + i/3) <23><14>/(<24><34>)"
    with pytest.warns(UserWarning, match="only on the pole"):
        answer = residue.compare(same)
    assert (answer.ratio, answer.proved) == (sympy.sympify("18/37 - 3*I/37"), False)
    assert residue.compare(residue * 2).ratio == sympy.Rational(1, 2)
    assert residue.compare("<13>/<35>").ratio is None


def test_results_modulo_a_prime():
    value = KERNEL.evaluate(FIVE.random_point("rational"), prime=10007)
    assert (value / -2).compare(value).ratio == sympy.Rational(-1, 2)
    assert json.loads((value + 1).compare(value).export("json"))["prime"] == 10007


@pytest.mark.parametrize(
    "text, prime",
    [
        ("x + 3 i y", 101),  # At the first witness it is zero for one root of -1.
        ("1/(x^7 - x)", 7),  # Every witness is a pole.
        ("{x, -x}", 13),  # The entries add up to zero.
        ("x + i y", 2**61 - 1),
    ],
)
def test_a_ratio_modulo_a_prime_is_not_lost_by_chance(text, prime):
    value = FOUR.formula(text).evaluate({"1,2": 1, "2,3": 2}, prime=prime)
    assert (-value).compare(value).ratio == -1
    assert (value * "1 + i").compare(value).ratio == 1 + sympy.I
    assert (value * "x").compare(value).ratio is None


def test_a_ratio_on_a_pole_is_found_though_the_entries_add_up_to_zero():
    residue = FIVE.formula("{<13>/<12>, -<13>/<12>}").residue("<12>")
    assert (residue * 2).compare(residue).ratio == 2


def test_the_proof_in_brackets_proves_nothing_false():
    def is_proved(text):
        return is_proved_zero(formulas_as_made(Process(5, 1).formula(text, massive=True)))

    assert is_proved("<12><34> + <13><42> + <14><23>") and is_proved("<2|1|2] - s_1_2")
    # Each of these would vanish at a special choice of the spinors.
    for text in ("<12>[21] - s_1_2", "<23> - 1", "[14] - 1", "<2|1|3] - <21>[13]", "<23> - [14]"):
        assert not is_proved(text)


@pytest.mark.slow
def test_a_long_amplitude_gets_a_random_check():
    seven = Process(7)
    answer = seven.amplitude(1234567, "-+-+-++").compare(seven.amplitude(7654321, "-+-+-++"))
    assert (answer.ratio, answer.proved) == (-1, False) and "random check" in answer.export()


def run(line, **options):
    with warnings.catch_warnings(action="ignore"):
        done = CliRunner().invoke(
            app, ["compare", *shlex.split(line), "--format", "json"], catch_exceptions=False
        )
    record = json.loads(done.stdout)
    return record["equal"], record["ratio"], done.exit_code


def test_the_saved_format_keeps_its_keys():
    saved = json.loads((DATA / "comparison_1" / "different.json").read_text())
    answer = Process(4).formula("s_12/s_23").compare("s_12/s_13")
    assert saved.items() <= json.loads(answer.export("json")).items()


def test_a_symbol_on_one_side_only_is_named():
    coupling = FIVE.formula("g^3 x") * MHV
    assert "on one side only  g\n" in coupling.compare(FIVE.formula("x") * MHV).export()
    assert "one side" not in coupling.compare(coupling + 1).export()


def test_the_legs_of_our_amplitude_are_named():
    word = "qbar1 q1 g1 g2 g3"
    shown = CliRunner().invoke(app, ["compare", "1", "--amplitude", word, "--helicities", "-+-++"])
    assert "B is A(51234)" in shown.stdout and "4 = g3 (+), 5 = qbar1 (+)" in shown.stdout


def test_the_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    KERNEL.save("kernel.json")
    (KERNEL * 2).save("twice.m")
    TOPS.save("tops.json")
    TOPS.save("tops.tex", "latex-math")
    mhv = r"'-\frac{\langle 12\rangle^3}{<23><34><45><51>}' --amplitude 12345 --helicities --+++"
    assert run("'s_12 + s_13' -s_14 -n 4") == (True, "1", 0)
    assert run("s_12 s_13 -n 4") == (False, None, 1)
    assert run(mhv) == (False, "I", 1)
    assert run(f"{mhv} --brackets lips") == (False, "-I", 1)
    assert run("kernel.json twice.m") == (False, "1/2", 1)
    assert run("'-s12 s13' kernel.json --entry 12345 13245") == (True, "1", 0)
    assert run("tops.tex tops.json --convention hatted") == (True, "1", 0)
    assert run("tops.tex tops.json --convention physical") == (False, None, 1)
    assert run("tops.json --amplitude 1234 -q 1 --massive --helicities ++--") == (True, "1", 0)
    assert run("tops.json --amplitude 1234 --massive --helicities ++--") == (True, "1", 0)
    for line, cause in [
        ("s12 s13", "-n"),
        ("s12 -n 4", "two things"),
        ("s12 --amplitude 1234", "go together"),
        ("missing.tex s12 -n 4", "cannot read"),
        ("kernel.json s12 -n 6", "n = 5"),
        ("tops.json tops.tex", "in B: with a massive leg"),
        ("kernel.json twice.m -o kernel.json", "being read"),
    ]:
        with pytest.raises(ChyError, match=cause):
            run(line)


@pytest.mark.slow
def test_bad_text_has_the_status_2_and_a_caret():
    done = chy("compare", "a/b c", "1", "-n", 4)
    assert done.returncode == 2 and done.stderr.endswith("  a/b c\n      ^\n")
