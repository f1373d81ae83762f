"""Momenta and spinors modulo a prime, against lips and against exact values that are reduced."""

import json
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from flint import nmod
from helpers import slow
from phase_space import rational_event

from chy_symbolic import CheckError, ChyError, Point, PoleError, Process
from chy_symbolic.representation import modular
from examples import lips_module

I = sympy.I  # noqa: E741
WITHOUT_I, WITH_I = 2**31 - 1, 2**31 - 19
FIVE = Process(5)
MHV = FIVE.amplitude(12345, "--+++")
SCALE = "momenta modulo a prime have no square roots"
each_prime = pytest.mark.parametrize("prime", [WITHOUT_I, WITH_I])
with_chosen_scale = pytest.mark.filterwarnings(f"ignore:{SCALE}")


def residue(value, prime):
    """The real and the imaginary part."""
    parts = sympy.expand(value).as_real_imag()
    return tuple(x.p * pow(x.q, -1, prime) % prime for x in parts)


def residues(rows, prime):
    return [[residue(x, prime)[0] for x in row] for row in rows]


def particles(n, prime):
    lips = lips_module()
    from syngular import Field

    with mpmath.workdps(300):
        return lips.Particles(n, field=Field("finite field", prime, 1), seed=1)


@each_prime
@pytest.mark.parametrize(
    ("n", "pairs", "word", "helicities"),
    [(5, 0, 13245, "-+-++"), slow((6, 0, 123456, "-+-+-+")), (6, 2, 132546, "+-+-+-")],
)
def test_brackets_the_recursion_and_lips_agree(n, pairs, word, helicities, prime):
    process, theirs = Process(n, pairs), particles(n, prime)
    formula, point = process.amplitude(word, helicities), Point(theirs, pairs=pairs)
    # The amplitude is i times a function with real coefficients.
    expected = 0, int(theirs(formula.export("lips").replace("1j", "1")))
    direct, chy = process.amplitude(word, helicities, at=point)[helicities]
    values = [direct, chy, formula.evaluate(point).to_sympy()]
    assert [residue(x, prime) for x in values] == [expected] * 3 and any(expected)
    assert point.invariants["s_1_2"] == int(theirs("s_12"))


def test_lips_has_our_value_at_our_spinors():
    point, theirs = FIVE.random_point(prime=WITHOUT_I), particles(5, WITHOUT_I)
    for leg, angle, square in zip(theirs, *point.spinors, strict=True):
        leg.r_sp_d, leg.l_sp_d = (np.array(list(map(theirs.field, x))) for x in (angle, square))
    # The formula of Parke and Taylor, with each bracket of lips turned round.
    expected = I * int(theirs("<2|1>^3/(<3|2>*<4|3>*<5|4>*<1|5>)"))
    assert FIVE.amplitude(12345, "--+++", at=point)["--+++"] == (expected, expected)
    assert Point(theirs).spinors == point.spinors


def test_a_wrong_chy_sum_is_noticed(monkeypatch):
    weights = modular._basis_weights
    monkeypatch.setattr(modular, "_basis_weights", lambda *x: weights(*x)[::-1])
    with pytest.raises(CheckError, match="two routes"):
        FIVE.amplitude(13245, "--+++", at=FIVE.random_point(prime=WITH_I))


@each_prime
def test_reduced_spinors_give_the_reduced_values(prime):
    exact = FIVE.random_point("rational")
    point = Point([residues(x, prime) for x in exact.spinors], prime=prime)
    assert point == Point(exact.spinors, prime=prime) != exact
    factors = FIVE.parke_taylor(12345), FIVE.pfaffian_psi("--+++")
    for value_at in (
        lambda at: MHV.evaluate(at).to_sympy(),
        lambda at: FIVE.sum(*factors, at=at),
        lambda at: FIVE.sum(factors[0], FIVE.integrand(helicities="--+++"), at=at),
    ):
        assert residue(value_at(point), prime) == residue(value_at(exact), prime) != (0, 0)


def test_a_rational_point_with_masses_is_reduced():
    process = Process(5, 2)
    sample = process.sample(massive=[2])
    direct, chy = process.amplitude(13245, "++-+-", at=sample, prime=WITH_I)["++-+-"]
    value = process.amplitude(13245, "++-+-", massive=[2]).evaluate(sample, prime=WITH_I)
    expected = residue(sample.amplitude(13245, "++-+-"), WITH_I)
    assert [residue(x, WITH_I) for x in (direct, chy, value.to_sympy())] == [expected] * 3


def without_roots(momenta):
    """The spinors that momenta get modulo a prime."""
    angles, squares = [], []
    for e, x, y, z in (map(sympy.Rational, p) for p in momenta):
        angles.append((1, (x + I * y) / (e + z)) if e + z else (0, 1))
        squares.append((e + z, x - I * y) if e + z else (0, e - z))
    return angles, squares


@each_prime
def test_real_momenta_keep_i_formal(prime):
    physical = rational_event(5)
    outgoing = [[-x for x in p] for p in physical[:2]] + physical[2:]
    point = Point(residues(outgoing, prime), prime=prime)
    exact = Point(without_roots(outgoing))
    expected = residue(MHV.evaluate(exact).to_sympy(), prime)
    assert all(expected)
    with pytest.warns(UserWarning, match=SCALE):
        values = [
            MHV.evaluate(point).to_sympy(),
            MHV.evaluate(outgoing, prime=prime).to_sympy(),
            MHV.evaluate(Point(point.spinors, prime=prime)).to_sympy(),
            *FIVE.amplitude(12345, "--+++", at=point)["--+++"],
        ]
        gravity = [FIVE.sum(FIVE.pfaffian_psi("--+++") ** 2, at=x) for x in (point, exact)]
    assert [residue(x, prime) for x in values] == [expected] * 5
    assert residue(gravity[0], prime) == residue(gravity[1], prime)
    with_process = Point(residues(physical, prime), prime=prime, process="g g > g g g")
    assert with_process.momenta == point.momenta


@with_chosen_scale
def test_massive_momenta_in_any_layout(tmp_path):
    process = Process(5, 2)
    drawn = process.random_point(prime=WITHOUT_I, masses={2: 173})
    settings = {"prime": WITHOUT_I, "pairs": 2, "masses": {2: 173}}
    point = Point(drawn.momenta, **settings)
    assert point == Point([(*p[1:], p[0]) for p in drawn.momenta], **settings)
    with_column = [(*p, m) for p, m in zip(drawn.momenta, (0, 173, 0, 173, 0), strict=True)]
    assert point == Point(with_column, prime=WITHOUT_I, pairs=2)
    assert (point.invariants, point.momenta) == (drawn.invariants, drawn.momenta)
    value = process.amplitude(12345, "++-+-", massive=[2]).evaluate(point).to_sympy()
    direct, _ = process.amplitude(12345, "++-+-", at=point)["++-+-"]
    assert residue(value, WITHOUT_I) == residue(direct, WITHOUT_I) != (0, 0)
    point.save(tmp_path / "point.txt")
    assert Point(tmp_path / "point.txt") == point
    with pytest.raises(ChyError, match=r"leg 2 is off its mass shell modulo .* state any with"):
        Point(drawn.momenta, prime=WITHOUT_I, pairs=2)
    with pytest.raises(ChyError, match="line 2 has the mass 173 at this point, and 5 in"):
        process.amplitude(12345, "++-+-", massive=[2]).subs("m_2", 5).evaluate(point)


def test_a_stated_mass_counts_modulo_the_prime():
    process = Process(4, 1)
    point = process.random_point(prime=WITH_I, masses={1: Fraction(1, 2)})
    formula = process.amplitude(1234, "++-+", massive=True)
    assert formula.subs("m_1", Fraction(1, 2)).evaluate(point).equals(formula.evaluate(point))


POINT = FIVE.random_point(prime=WITH_I)
ROWS = [[*a, *b] for a, b in zip(*POINT.spinors, strict=True)]
SAME = Point({"spinors": ROWS, "prime": WITH_I})


@pytest.mark.parametrize("spelling", ["{} % {}", "{} mod {}", "Mod({}, {})", "Mod[{}, {}]"])
def test_numbers_that_carry_their_prime(spelling, tmp_path):
    cells = [[spelling.format(x, WITH_I) for x in row] for row in ROWS]
    texts = {
        "a.json": json.dumps({"spinors": cells}),
        "b.txt": "\n".join("[[{}, {}], [{}, {}]]".format(*row) for row in cells),
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
        assert Point(tmp_path / name) == SAME
    assert Point({"spinors": [[nmod(x, WITH_I) for x in row] for row in ROWS]}) == SAME


def test_twistors_modulo_a_prime():
    twistors = [[1, 2, 3, -1], [2, -1, 1, 4], [1, 5, -2, 3], [3, 1, 4, 2], [1, -3, 5, 7]]
    point = Point({"twistors": residues(twistors, WITHOUT_I), "prime": WITHOUT_I})
    assert MHV.evaluate(point).to_sympy() == -1038880076 * I
    assert residue(-5 * I / 308, WITHOUT_I) == (0, WITHOUT_I - 1038880076)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({"spinors": ROWS}, "If these are values modulo a prime, give the prime"),
        ({"spinors": ROWS, "prime": WITHOUT_I}, f"do not conserve momentum modulo {WITHOUT_I}"),
        ({"spinors": [*ROWS, [WITH_I, 0, 1, 1]], "prime": WITH_I}, "leg 6 has zero momentum"),
        ({"momenta": POINT.momenta[:4], "prime": WITH_I}, "is not conserved modulo"),
        ({"s12": "1 % 101", "s23": "2 % 103"}, "mixes values modulo 101 and modulo 103"),
        ({"s12": "1 % 101", "s23": 2, "prime": 103}, "modulo 101, and it states another"),
        ({"s12": "1 % 100", "s23": 2}, "composite"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(ChyError, match=message):
        Point(source)


@with_chosen_scale
def test_a_pole_for_one_root_only_is_refused():
    # With i = 10, the third and the fourth angle spinor are parallel; with i = -10 they are not.
    spinors = [[1, 2, 3, 5], [1, 7, 11, 13], [1, 4, 17, 19], [1, 4, 23, 29]]
    twistors = [spinors[k] for k in (0, 2, 1, 3)] + [[1, 9, 31, 37]]
    momenta = [[sympy.expand(x).subs(I, 10) for x in p] for p in Point({"Z": twistors}).momenta]
    point = Point(residues(momenta, 101), prime=101)
    with pytest.raises(PoleError, match="for one root of -1 and not for the other"):
        FIVE.amplitude(12435, "--+++").evaluate(point)


def test_a_value_is_reduced_and_has_its_limit_on_a_spurious_pole():
    process, helicities = Process(6, 1), "+-+-+-"
    point = process.random_point(prime=101, seed=5)
    # The sandwich <5|1+6|2] of the second word vanishes there.
    for word in (123456, 124356):
        value = process.amplitude(word, helicities).evaluate(point).to_sympy()
        assert value == process.amplitude(word, helicities, at=point)[helicities][0] != 0
    assert process.gravity(helicities).evaluate(point).to_sympy() == 43 * I


def test_coefficients_beside_symbols_are_reduced():
    z = sympy.Symbol("z")
    value = (MHV * 7 * z / 3 + MHV**2).evaluate(FIVE.random_point(prime=101)).to_sympy()
    expected = 52 * I * 7 * z / 3 + (52 * I) ** 2
    for found, wanted in zip(*(x.as_poly(z).all_coeffs() for x in (value, expected)), strict=True):
        assert residue(found, 101) == residue(wanted, 101)
        assert all(x.is_integer and abs(x) < 101 for x in found.as_real_imag())


def test_a_limit_that_depends_on_the_curve_is_refused_modulo_a_small_prime():
    spinors = [
        [1, 0, 1, 1],
        [1, 0, 2, 1],
        [0, 1, 1, 3],
        [0, 1, 1, 1],
        [1, 0, -3, -2],
        [0, 1, -2, -4],
    ]
    point, unit = Point({"spinors": spinors, "prime": 7}), Process(6).amplitude(123456, "--++++")
    ratio = 0 * unit + I * sympy.Symbol("a_1_2") / sympy.Symbol("a_3_4")
    for _ in range(12):
        with pytest.raises(PoleError, match="a_3_4"):
            ratio.evaluate(point)
