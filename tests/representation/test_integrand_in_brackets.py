"""E-hat with every A(w) written out."""

import numpy as np
import pytest
import sympy
from helpers import INVERSES, PRIME, ROOT, SHORTEST, at, chy, chy_json, generic, slow
from spinor_points import as_source, integer_spinors, real_momenta, signs

from chy_symbolic import ChyError, Point, Process, SizeLimitError, load
from chy_symbolic.algebra.fields import RATIONALS
from chy_symbolic.amplitudes.recursion import Recursion
from chy_symbolic.kinematics.momenta import Kinematics, Leg, NullVector
from chy_symbolic.words.alphabet import Alphabet

QUARKS, HELICITIES = Process(6, 3), "+-+-+-"


def by_feynman_rules(process, point, helicities):
    """A function of the word, at integer spinors."""
    reference, legs = NullVector(*[(RATIONALS(1000), RATIONALS(7))] * 2), {}
    for k, spinors in enumerate(zip(*point.values(), strict=True), 1):
        flat = NullVector(*(tuple(map(RATIONALS, x)) for x in spinors))
        legs[k] = Leg(RATIONALS.zero, flat, reference)
    recursion = Recursion(Kinematics(Alphabet(process.points, process.pairs), RATIONALS, legs))
    return lambda word: sympy.I * sympy.Rational(str(recursion.amplitude(word, signs(helicities))))


@pytest.mark.parametrize("step", [37, slow(1)])
def test_six_quarks_give_all_orderings(step):
    source = integer_spinors(6)
    point, expected = Point(source, pairs=3), by_feynman_rules(QUARKS, source, HELICITIES)
    e_hat = QUARKS.integrand(inverse="recursive", helicities=HELICITIES).evaluate(point)
    solutions, words = QUARKS.eliminate(at=point), QUARKS.words("W0")[::step]
    found = [sympy.I * solutions.sum(QUARKS.cyclic_factor(word), e_hat) for word in words]
    assert found == list(map(expected, words))
    assert sum(map(bool, found)) == sum(not QUARKS.is_crossed(word) for word in words) > 0


@pytest.mark.parametrize(
    ("n", "pairs", "helicities", "inverse", "form"),
    [
        *((6, 3, "+--++-", x, "auto") for x in (*INVERSES, SHORTEST)),
        (6, 3, "---+++", "paper", "nested"),
        (5, 0, "-+-++", "paper", "auto"),
        *(
            slow((7, q, "+--+++-", x, "auto"))
            for q, x in enumerate(["paper", "recursive", "compact", "recursive"])
        ),
        slow((7, 3, "+--+++-", "paper", "auto")),
    ],
)
def test_any_inverse(n, pairs, helicities, inverse, form):
    process, source = Process(n, pairs), integer_spinors(n, seed=2)
    word, point = (1, *range(n - 1, 1, -1), n), Point(source, pairs=pairs)
    expected = by_feynman_rules(process, source, helicities)(word)
    e_hat = process.integrand(inverse=inverse, form=form, helicities=helicities)
    assert not any(x.startswith("A") for x in e_hat.variables)
    assert sympy.I * process.sum(process.cyclic_factor(word), e_hat, at=point) == expected != 0


@pytest.mark.slow
def test_a_residue_and_a_point_given_at_once():
    source = integer_spinors(6)
    expected = by_feynman_rules(QUARKS, source, HELICITIES)((1, 4, 3, 5, 2, 6)) / sympy.I
    factor = QUARKS.cyclic_factor(143526)
    e_hat = QUARKS.integrand(helicities=HELICITIES, at=source)
    assert QUARKS.sum(factor, e_hat, at=source) == expected
    residue = QUARKS.sum(factor, QUARKS.integrand(helicities=HELICITIES), at=source, prime=PRIME)
    assert (residue * expected.q - expected.p) % PRIME == 0
    for other in (None, integer_spinors(6, seed=2)):
        with pytest.raises(ChyError, match="another point"):
            QUARKS.sum(factor, e_hat, at=other)


@pytest.mark.parametrize(("process", "word"), [(QUARKS, 143526), (Process(5, 1), 14325)])
def test_the_sum_in_closed_form_is_the_amplitude(process, word):
    helicities = HELICITIES[: process.points - 1] + "-"
    e_hat = process.integrand(inverse="recursive", helicities=helicities)
    total = process.sum_formula(process.cyclic_factor(word), sympy.I, e_hat)
    assert total.equals(process.amplitude(word, helicities))
    assert not total.equals(-process.amplitude(word, helicities))


def test_massive_lines_at_real_momenta():
    process, point = Process(5, 2), Point(ROOT / "examples" / "ttg.txt", process="u u~ > t t~ g")
    expected = process.amplitude(14235, "++-+-", at=point)["++-+-"][0]
    for e_hat in (
        process.integrand(helicities="++-+-", massive=[2]),
        process.integrand(helicities="++-+-", at=point),
    ):
        total = process.sum(process.cyclic_factor(14235), e_hat, at=point)
        assert total.atoms(sympy.Float) and 1j * complex(total) == pytest.approx(
            expected, rel=1e-14, abs=0
        )
    with pytest.raises(ChyError, match="--massive"):
        process.sum(process.cyclic_factor(14235), process.integrand(helicities="++---"), at=point)


def test_compiled_with_the_punctures_as_further_arguments():
    process, momenta = Process(5), real_momenta([0] * 5)[0]
    point, function = Point(as_source(momenta, [])), process.integrand(helicities="--+++").compile()
    assert function.variables == ("z_1", "z_2", "z_3", "z_4", "z_5")
    z = np.array([[0.3, 1.1, -2, 5, 0.7j], [1, 2, 3, 4, 6]])
    evaluated = process.integrand(helicities="--+++", at=point).to_sympy()
    expected = [
        complex(evaluated.subs(dict(zip(sympy.symbols("z_1:6"), x, strict=True)))) for x in z
    ]
    assert function(momenta, z) == pytest.approx(expected, rel=1e-9, abs=0)
    assert function(point, z) == pytest.approx(expected, rel=1e-12, abs=0)


def test_on_the_solutions_it_is_the_pfaffian():
    process = Process(5)
    square = [process.integrand(helicities="--+++"), process.pfaffian_psi("--+++")]
    source = integer_spinors(5)
    assert process.sum(*square, at=source) == -process.sum(square[1], square[1], at=source) != 0


def test_a_forbidden_choice_is_zero():
    assert QUARKS.integrand(helicities="++++++").to_sympy() == 0
    seven = Process(7, 3).integrand(inverse="recursive", helicities="+++++++")
    assert seven.export().endswith("Ehat = 0\n")


@pytest.mark.slow
def test_the_general_sum_shows_every_amplitude(tmp_path):
    process = Process(7, 3)
    result = process.integrand(inverse="recursive", helicities="+--+++-")
    text = result.export()
    assert all(f"\nA_{word} = " in text for word in process.basis) and "\nab_" in text
    assert "SA_" not in text and "sum over u and v" in text
    result.save(tmp_path / "e.json")
    assert load(tmp_path / "e.json") == result


def test_amplitudes_are_not_both_symbols_and_formulas():
    five = Process(5)
    plain, written = five.integrand(), five.integrand(helicities="--+++")
    for work in (
        lambda: plain - written,
        lambda: written * plain,
        lambda: five.sum(plain, written),
    ):
        with pytest.raises(ChyError, match="in brackets in one part"):
            work()
    assert not written.equals(five.integrand(helicities="-+-++"))


def test_the_command():
    record = chy_json("integrand", "-n", 6, "-q", 3, "--helicities", HELICITIES)
    assert record["helicities"] == HELICITIES and record["version"] == 2
    assert {f"A_{word}" for word in QUARKS.basis} <= set(dict(record["definitions"]))
    run = chy("integrand", "-n", 4, "-q", 1, "--massive")
    assert run.returncode == 2 and "give the helicities" in run.stderr


@pytest.mark.slow
def test_the_command_sum_gives_e_hat_its_helicities():
    options = "--at", "examples/ttg.txt", "--process", "u u~ > t t~ g", "--helicities", "++-+-"
    ((_, total),) = chy_json("sum", "I", "Chat_14235", "Ehat", *options)["results"]
    (found,) = chy_json("amplitude", 14235, *options)["amplitudes"]
    expected = complex(*map(float, found["direct"]))
    assert complex(sympy.sympify(total)) == pytest.approx(expected, rel=1e-14, abs=0)


def test_refusals():
    with pytest.raises(ChyError, match="only invariants"):
        QUARKS.integrand(helicities=HELICITIES, at=at(generic(6)))
    with pytest.raises(ChyError, match="only invariants"):
        QUARKS.sum(
            QUARKS.cyclic_factor(123456), QUARKS.integrand(helicities=HELICITIES), at=at(generic(6))
        )
    with pytest.raises(ChyError, match="a prime needs a point"):
        QUARKS.integrand(helicities=HELICITIES, prime=PRIME)
    with pytest.raises(SizeLimitError, match="n <= 8"):
        Process(9).integrand(inverse="recursive", helicities="--+++++++")
