"""Closed forms in spinor brackets: their values, and what else may be done with them."""

import json
import pickle

import flint
import mpmath
import numpy as np
import pytest
import sympy
from helpers import DATA, PRIME, ROOT, at, generic, slow
from spinor_points import (
    as_source,
    integer_spinors,
    leg_masses,
    modular_point,
    real_momenta,
    saved_value,
)

from chy_symbolic import ChyError, Point, PoleError, Process, load
from chy_symbolic.kinematics import momenta as m
from examples import in_paper, needs_pdflatex, typeset

SIX = Process(6)
NMHV = SIX.amplitude(123456, "---+++")
TOP = Process(4, 1).amplitude(1234, "+++-", massive=True)
CASES = [
    ("12435", "-+-++", []),
    slow(("132456", "+-+-+-", [0])),
    ("125346", "+--++-", [0, 0, 0]),
    ("1234", "++++", [173]),
    ("13245", "+--+-", [0, 173]),
    slow(("132456", "-+++--", [4.75, 173])),
    slow(("1324657", "+--+-+-", [0, 0])),
]
a12, a13, a14, a23, a24, a34 = sympy.symbols("a_1_2 a_1_3 a_1_4 a_2_3 a_2_4 a_3_4")


def closed(word, helicities, masses):
    process = Process(len(word), len(masses))
    lines = [a for a, mass in enumerate(masses, 1) if mass]
    return process, process.amplitude(word, helicities, massive=lines)


def direct(process, word, helicities, source):
    return process.amplitude(word, helicities, at=source)[helicities][0]


def complex_rotation(momenta):
    angle, turned = 0.3 + 0.4j, momenta.astype(complex)
    x, z = momenta[..., 1], momenta[..., 3]
    turned[..., 1] = np.cos(angle) * x + np.sin(angle) * z
    turned[..., 3] = np.cos(angle) * z - np.sin(angle) * x
    return turned


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize(("word", "helicities", "masses"), CASES)
def test_values_and_spin_states_are_those_at_momenta(word, helicities, masses, is_complex):
    process, result = closed(word, helicities, masses)
    momenta = real_momenta(leg_masses(len(word), masses), 3)
    momenta = complex_rotation(momenta) if is_complex else momenta
    point, function = Point(as_source(momenta[0], masses)), result.compile()
    expected = direct(process, word, helicities, point)
    assert expected
    assert complex(result.evaluate(point).to_sympy()) == pytest.approx(expected, rel=1e-14, abs=0)
    assert complex(function(point)) == pytest.approx(expected, rel=1e-14, abs=0)
    for values in (function(momenta), result.compile(check=False)(momenta)):
        assert values.shape == (3,) and values[0] == pytest.approx(expected, rel=1e-9, abs=0)


def test_another_spin_axis_is_a_rotation_of_the_states():
    """The rule of docs/brackets.md, for the leg 1: r_1 is replaced by any q, and nothing else."""
    point = modular_point(4, 1, (1,)).kinematics
    old, q = point.legs[1], point.legs[2].reference
    new = m._leg(point.field, old.momentum, old.mass, q)
    turned = m.Kinematics(point.alphabet, point.field, point.legs | {1: new})
    plus, minus = (Process(4, 1).amplitude(1234, x + "+-+", massive=True) for x in "+-")
    k, r, flat = old.flat, old.reference, new.flat
    before = [saved_value(x, point) for x in (plus, minus)]
    for result, (same, other), pair in (
        (plus, before, lambda a, b: m.angle_bracket(a.angle, b.angle)),
        (minus, before[::-1], lambda a, b: m.square_bracket(a.square, b.square)),
    ):
        mixed = pair(q, k) * same + old.mass * pair(q, r) / pair(k, r) * other
        assert saved_value(result, turned) == mixed / pair(q, flat)


def test_exact_spinors_give_exact_values():
    value = Process(5).amplitude(12345, "--+++").evaluate(ROOT / "examples" / "spinors.json")
    # <12> = -7, <23> = 17, <34> = -5, <45> = 1 and <51> = -1.
    assert (
        value.to_sympy() == -sympy.I * sympy.Rational(343, 85) and "rounded" not in value.export()
    )
    point = integer_spinors(6)
    exact = NMHV.evaluate(point).to_sympy() / sympy.I
    assert complex(exact) * 1j == pytest.approx(
        direct(SIX, 123456, "---+++", point), rel=1e-14, abs=0
    )
    residue = NMHV.evaluate(point, prime=PRIME).to_sympy() / sympy.I
    assert (residue * exact.q - exact.p) % PRIME == 0


def test_rounded_values_say_so_wherever_they_go(tmp_path):
    value = NMHV.evaluate(as_source(real_momenta([0] * 6)[0], []))
    value.save(tmp_path / "value.json")
    for result in (value, 2 * value, load(tmp_path / "value.json")):
        assert "numbers rounded to 20" in result.export() and result.to_sympy().atoms(sympy.Float)
    assert complex(np.array(value, dtype=complex)) == complex(value.to_sympy())
    assert complex(value.to_symengine()) == pytest.approx(complex(value.to_sympy()))
    printed = sympy.sympify(value.export().split(" = ")[-1])
    assert complex(printed) == complex(value.to_sympy())
    with pytest.raises(ChyError, match="cannot be compared exactly"):
        value.equals(value)
    with pytest.raises(ChyError, match="needs exact cancellations"):
        value.poles()
    with pytest.raises(ChyError, match="only at a point that is exactly on shell"):
        NMHV.evaluate(as_source(real_momenta([0] * 6)[0], []), prime=PRIME)


def on_the_spurious_pole():
    """<5|3+4|2] = 0. It is made with each label one lower, so that 5 is a free spinor."""
    point = integer_spinors(6)
    (_, l3, l4, *_), (t2, t3, t4, *_) = point.values()
    weights = [x[1] * t2[0] - x[0] * t2[1] for x in (t3, t4)]
    point = integer_spinors(
        6, fixed={4: [weights[0] * a + weights[1] * b for a, b in zip(l3, l4, strict=True)]}
    )
    return {key: spinors[-1:] + spinors[:-1] for key, spinors in point.items()}


def test_a_spurious_pole_has_its_limit():
    point = on_the_spurious_pole()
    sandwiches = (x for name, x in NMHV.definitions if str(name) == "ab_5_16_2")
    assert (0 * NMHV + next(sandwiches)).evaluate(point).to_sympy() == 0
    expected = direct(SIX, 123456, "---+++", point)
    assert complex(NMHV.evaluate(point).to_sympy()) == pytest.approx(expected, rel=1e-14, abs=0)
    rows = [
        [[a * c, a * d], [b * c, b * d]] for (a, b), (c, d) in zip(*point.values(), strict=True)
    ]
    momenta = np.array([[a + d, b + c, 1j * (b - c), a - d] for (a, b), (c, d) in rows]) / 2
    expected = direct(SIX, 123456, "---+++", as_source(momenta, []))
    assert complex(NMHV.compile()(momenta)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_gluon_along_a_spin_axis():
    """In t g -> t g, the reference vector of the incoming quark is along the incoming gluon."""
    momenta = np.array([[-5, 0, 0, -4], [-4, 0, 0, 4], [4, 0, 4, 0], [5, 0, -4, 0]])
    process, source = Process(4, 1), as_source(momenta, [3])
    for helicities in ("+++-", "++++", "-++-", "---+"):
        result = process.amplitude(1234, helicities, massive=True)
        expected = direct(process, 1234, helicities, source)
        assert complex(result.evaluate(source).to_sympy()) == pytest.approx(expected, abs=1e-14)
        assert complex(result.compile()(momenta)) == pytest.approx(expected, abs=1e-9)


def test_a_limit_that_depends_on_the_direction_is_no_value():
    point = integer_spinors(6, fixed={1: [2, 3], 2: [4, 6], 3: [6, 9]})
    with pytest.raises(PoleError, match="a_1_3"):
        (0 * NMHV + a12 / a13).evaluate(point)


def test_a_true_pole():
    point = integer_spinors(6, fixed={1: [2, 3], 2: [4, 6]})
    with pytest.raises(PoleError, match="a_1_2"):
        SIX.amplitude(123456, "++--++").evaluate(point)
    momenta = [[-2, 0, 0, 2], [-2, 0, 0, -2], [1, 1, 0, 0], [1, 1, 0, 0], [2, -2, 0, 0]]
    with pytest.warns(RuntimeWarning, match="NaN at 1 of 1"):
        assert np.isnan(Process(5).amplitude(12345, "--+++").compile()(momenta))


@pytest.mark.parametrize("tilt", [1e-3, 1e-6, 1e-12])
def test_a_beam_near_the_negative_axis_keeps_its_phase(tilt):
    momenta = real_momenta([0] * 5)[0]
    y, z = momenta[:, 2].copy(), momenta[:, 3].copy()
    momenta[:, 2] = np.cos(tilt) * y + np.sin(tilt) * z
    momenta[:, 3] = np.cos(tilt) * z - np.sin(tilt) * y
    process, result = closed("12345", "+-++-", [0])
    expected = direct(process, 12345, "+-++-", as_source(momenta, [0]))
    assert complex(result.compile()(momenta)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_points_that_do_not_fit():
    for result in (NMHV, SIX.amplitude(123456, "++++++")):
        with pytest.raises(ChyError, match="only invariants"):
            result.evaluate(at(generic(6)))
    function, momenta = NMHV.compile(), real_momenta([0] * 6, 2)
    for given, message in (
        (np.ones(9), "need momenta, not invariants"),
        (Point(at(generic(6))), "only invariants"),
        (momenta * np.array([-1, 1, 1, 1, 1, -1])[:, None], "do not add up to zero"),
        (real_momenta([0, 0, 1, 1, 0, 0]), "leg 3 of point 0 does not have the mass 0"),
    ):
        with pytest.raises(ChyError, match=message):
            function(given)
    with pytest.raises(ChyError, match="give nothing"):
        function(momenta, [1.0])


def test_masses_must_be_those_of_the_formula():
    momenta = real_momenta([173, 0, 0, 173])
    source, flip = as_source(momenta[0], [173]), Process(4, 1).amplitude(1234, "++-+")
    assert flip.to_sympy() == 0
    for result, message in ((flip, "--massive"), (TOP.subs("m_1", 5), "173 at this point, and 5")):
        with pytest.raises(ChyError, match=message):
            result.evaluate(source)
        with pytest.raises(ChyError, match="does not have the mass"):
            result.compile()(momenta)
    known = TOP.subs("m_1", 173)
    assert known.evaluate(source).to_sympy() == TOP.evaluate(source).to_sympy()
    assert known.compile()(momenta) == pytest.approx(TOP.compile()(momenta))
    with pytest.raises(ChyError, match="different masses"):
        TOP - Process(4, 1).amplitude(1234, "+++-")
    with pytest.raises(ChyError, match="depends on x"):
        TOP.subs("m_1", sympy.Symbol("x")).compile()


def test_a_mass_that_doubles_cannot_show():
    momenta, flip = (
        real_momenta([1e-5, 0, 0, 1e-5]),
        Process(4, 1).amplitude(1234, "++-+", massive=True),
    )
    with pytest.warns(RuntimeWarning, match='give m_1 to too few digits.*subs\\("m_1"'):
        flip.compile()(momenta)
    expected = direct(Process(4, 1), 1234, "++-+", as_source(momenta[0], [1e-5]))
    assert expected and flip.subs("m_1", 1e-5).compile()(momenta)[0] == pytest.approx(
        expected, rel=1e-9, abs=0
    )


@pytest.mark.filterwarnings("error")
def test_a_mass_that_does_not_matter_gets_no_warning():
    momenta = real_momenta([1e-5, 0, 0, 1e-5])
    massive, massless = (Process(4, 1).amplitude(1234, "++--", massive=x) for x in (True, False))
    assert massive.compile()(momenta) == pytest.approx(massless.compile()(momenta), rel=1e-9)


def test_a_compiled_function_has_its_own_precision(monkeypatch):
    x, point = sympy.Symbol("x"), Point(as_source(real_momenta([0] * 6)[0], []))
    expected = direct(SIX, 123456, "---+++", point) / 3
    monkeypatch.setattr(flint.ctx, "prec", 20)
    assert (NMHV * x).compile()(point, [1 / 3]) == pytest.approx(expected, rel=1e-14, abs=0)


def test_what_divides_by_zero_only_for_spinors():
    x, s12, b12 = sympy.symbols("x s_1_2 b_1_2")
    four = Process(4).amplitude(1234, "--++")
    with pytest.raises(ChyError, match="vanishes"):
        four * (Process(4).kernel() / (a12 * b12 + s12))
    for operand in (1 / (a12 * b12 + s12), "1/(a_1_2 b_1_2 + s_1_2)"):
        with pytest.raises(ChyError, match="by momentum conservation or the Schouten identity"):
            four * operand
    with pytest.raises(ChyError, match="a step divides by zero there"):
        (four * (x - s12) / (x + a12 * b12)).subs(x, s12)
    with pytest.raises(PoleError, match="the mass 1/x is infinite"):
        TOP.subs("m_1", 1 / x).subs(x, 0)


def test_the_massless_limit(tmp_path):
    process = Process(5, 1)
    limit = process.amplitude(12345, "+--+-", massive=True).subs("m_1", 0)
    limit.save(tmp_path / "limit.json")
    assert load(tmp_path / "limit.json").equals(process.amplitude(12345, "+--+-"))
    assert (
        process.amplitude(12345, "+++--", massive=True)
        .subs("m_1", 0)
        .equals(process.amplitude(12345, "+++--"))
    )


def test_equality_knows_the_identities():
    four = Process(4).amplitude(1234, "--++")
    b12, b23, b34, b14 = sympy.symbols("b_1_2 b_2_3 b_3_4 b_1_4")
    answer = four.equals(-sympy.I * b34**3 / (b12 * b23 * b14))
    assert answer and not answer.proved
    assert not four.equals(sympy.I * b34**3 / (b12 * b23 * b14))
    assert (four * (a12 * a34 - a13 * a24 + a14 * a23)).to_sympy() == 0
    with pytest.raises(ChyError, match="division by zero"):
        four / (a12 * a34 - a13 * a24 + a14 * a23)
    with pytest.raises(ChyError, match="a_2_1 is no bracket"):
        four * sympy.Symbol("a_2_1")
    # Photon decoupling, in which no two terms cancel to the letter.
    words = 123456, 213456, 231456, 234156, 234516
    assert sum(SIX.amplitude(word, "-+-+-+") for word in words).equals(0)


def test_momenta_in_place_of_invariants():
    process = Process(5, 2)
    result = process.amplitude(12345, "++-+-", massive=[2])
    in_momenta = result.rewrite("momenta")
    assert "m_1" not in in_momenta.variables and in_momenta.equals(result)
    assert (result * process.kernel().entry(12345, 13245).rewrite("momenta")).equals(
        result * process.kernel().entry(12345, 13245)
    )


@pytest.mark.parametrize(
    "work",
    [
        lambda x: x.diff("s_1_2"),
        lambda x: x.diff("a_1_2"),
        lambda x: x.subs("a_1_2", 0),
        lambda x: x.subs("s_1_2", 3),
    ],
)
def test_operations_that_cannot_respect_the_identities_say_so(work):
    with pytest.raises(ChyError, match="Schouten identity"):
        work(NMHV)


def test_symbols_of_the_user():
    x = sympy.Symbol("x")
    result, momenta = NMHV * x**2, real_momenta([0] * 6, 2)
    assert result.diff(x).subs(x, 3).equals(6 * NMHV)
    function = result.compile()
    assert function.variables == ("x",)
    assert function(momenta, [[2], [3j]]) == pytest.approx(NMHV.compile()(momenta) * [4, -9], abs=0)


def test_brackets_that_came_through_sympy_are_recognised():
    four = Process(4)
    reduced = four.reduce(1324).subs("A_1234", four.amplitude(1234, "--++").to_sympy())
    assert reduced.equals(four.amplitude(1324, "--++"))
    other = four.kernel().subs("s_1_2", sympy.Symbol("a_1_2", real=True))
    assert "ua_1_2 is your symbol" in (other * four.amplitude(1324, "--++")).export()


@pytest.mark.parametrize("result", [NMHV, TOP, TOP.subs("m_1", sympy.Symbol("mu", real=True))])
def test_saved_and_pickled(result, tmp_path):
    result.save(tmp_path / "result.json")
    for copy in (load(tmp_path / "result.json"), pickle.loads(pickle.dumps(result))):
        assert copy == result and copy.export("latex") == result.export("latex")
        assert copy.to_sympy() == result.to_sympy() and copy.equals(result)


def test_the_saved_sample_still_opens():
    saved = load(DATA / "version_2" / "amplitude.json")
    assert saved.equals(Process(5, 2).amplitude(13245, "+--+-", massive=[2]))


def test_a_damaged_file(tmp_path):
    record = json.loads(TOP.export("json"))
    for change in ({"spinors": {"masses": []}}, {"helicities": "+"}, {"spinors": True}):
        (tmp_path / "x.json").write_text(json.dumps(record | change))
        with pytest.raises(ChyError, match="is damaged"):
            load(tmp_path / "x.json")


def test_latex():
    text = NMHV.export("latex-math", width="30cm")
    assert text.startswith("A(123456) =") and r"\langle 1|2{+}3|4]^{3}" in text and "[34]" in text
    assert r"\langle 4^{\flat}r_{1}\rangle" in TOP.export("latex-math")
    assert r"\langle 16\rangle" in sympy.latex(NMHV)


@needs_pdflatex
@pytest.mark.slow
def test_long_amplitudes_fit_the_page(tmp_path):
    eight = Process(8).amplitude(12345678, "+-+-+-+-")
    for result in (eight, Process(6, 2).amplitude(132456, "++-+-+", massive=True)):
        assert typeset(tmp_path, result.export("latex")) <= 3
        assert typeset(tmp_path, in_paper("revtex", result.export("latex-fragment"))) <= 3


@pytest.mark.parametrize(
    ("word", "helicities", "pairs"),
    [
        ("12435", "-+-++", 0),
        ("125346", "+--++-", 3),
        ("1234567", "--++-+-", 0),
        slow(("13246578", "+-+-+-+-", 1)),
    ],
)
def test_lips_gives_the_same_number(word, helicities, pairs):
    _, result = closed(word, helicities, [0] * pairs)
    # lips has no spinor for a momentum along -z.
    momenta = real_momenta([0] * len(word))[0][:, [0, 3, 1, 2]]
    expected = complex(result.evaluate(as_source(momenta, [0] * pairs)).to_sympy())
    with mpmath.workdps(300):  # Or its import would set the precision for good.
        import lips

        legs = [lips.Particle(np.array(list(map(mpmath.mpc, p)))) for p in momenta]
        found = complex(lips.Particles(legs)(result.export("lips")))
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


def test_lips_stays_exact_modulo_a_prime():
    five, z = Process(5), {f"z_{k}": 10**20 + k**3 for k in range(1, 6)}
    result = five.integrand(helicities="--+++").subs(z) + sympy.Rational(10**30 + 1, 7) * sympy.I
    with mpmath.workdps(300):
        import lips
        from syngular import Field

        particles = lips.Particles(5, field=Field("finite field", prime := 2**31 - 19, 1), seed=1)
        found, unit = (int(particles(x)) for x in (result.export("lips"), "sqrt(-1)"))
        values = {sympy.I: unit}
        for name in result.to_sympy().free_symbols:
            head, i, j = str(name).split("_")
            values[name] = int(
                particles({"a": "<{1}|{0}>", "b": "[{1}|{0}]", "s": "s_{0}{1}"}[head].format(i, j))
            )
    expected = result.to_sympy().xreplace(values)
    assert (found * expected.q - expected.p) % prime == 0


def test_what_lips_cannot_take():
    for result, message in (
        (TOP, "massive"),
        (SIX.kernel(), "one formula"),
        (SIX.integrand(), "no value"),
    ):
        with pytest.raises(ChyError, match=message):
            result.export("lips")


def test_the_spin_axis_of_a_line_made_massless_is_only_a_gauge():
    process = Process(5, 2)
    # Legs 1 and 3 are the beams, so r_1 is parallel to p_3.
    point = process.random_point(masses={2: 173})
    formula = process.gravity("+-++-", massive=True).subs("m_1", 0)
    expected = process.gravity("+-++-", at=point)
    assert complex(formula.evaluate(point).to_sympy()) == pytest.approx(expected)
