"""Poles, residues and `simplify` of formulas in spinor brackets."""

from itertools import combinations
from random import Random
from warnings import catch_warnings

import pytest
import sympy
from helpers import DATA, slow

from chy_symbolic import ChyError, Process, load

FOUR, FIVE, SIX = Process(4), Process(5), Process(6)
NMHV = SIX.amplitude(123456, "---+++")
TOP = Process(4, 1).amplitude(1234, "++--", massive=True)


def names(poles):
    return {str(pole): order for pole, order in poles.items()}


def test_six_gluons_have_only_physical_poles():
    poles = NMHV.poles()
    angles, squares = ["a_3_4", "a_4_5", "a_5_6", "a_1_6"], ["b_1_6", "b_1_2", "b_2_3", "b_3_4"]
    assert names(poles) == dict.fromkeys([*angles, *squares, "s_1_2_6", "s_1_5_6"], 1)
    assert poles.physical == poles


def test_a_sandwich_that_does_not_cancel_is_a_spurious_pole():
    first_term = SIX.formula("i <1|2+3|4]^3/(s_156 <16><56>[23][34]<5|1+6|2])")
    assert names((NMHV - 2 * first_term).poles().spurious) == {"ab_5_16_2": 1}
    assert not (NMHV - 2 * first_term).residue("<5|3+4|2]").equals(0)
    assert NMHV.residue("<5|3+4|2]").export().endswith("M = 0\n")


@pytest.mark.parametrize(
    ("process", "text", "expected"),
    [
        (FIVE, "<12>/s_12^2", {"a_1_2": 1, "b_1_2": 2}),
        (FIVE, "1/(<12><34> + <13><42>)", {"a_1_4": 1, "a_2_3": 1}),
        (FIVE, "[45]/<1|2+3|4]", {"a_1_5": 1}),
        (SIX, "1/(<12>[24] + <13>[34])^3", {"ab_1_23_4": 3}),
        (SIX, "<12>/(s_12^2 - s_13^2)", {"s_1_2 - s_1_3": 1, "s_1_2 + s_1_3": 1}),
        (SIX, "(s_123 - s_12 - s_13)/(<23>^2 (x - 1))", {"a_2_3": 1, "x - 1": 1}),
        (FOUR, "<34>/([12] <23>)", {"a_2_3": 1}),
    ],
)
def test_poles_that_show_only_by_the_identities(process, text, expected):
    assert names(process.formula(text).poles()) == expected


@pytest.mark.parametrize("n", [5, 6, 7, 8])
def test_each_bracket_of_either_kind_is_a_pole_of_its_own(n):
    brackets = [f"{kind}_{i}_{j}" for kind in "ab" for i, j in combinations(range(1, n + 1), 2)]
    orders = {name: 1 + k % 3 for k, name in enumerate(brackets)}
    text = "1/(" + "*".join(f"{name}^{k}" for name, k in orders.items()) + ")"
    assert names(Process(n).formula(text).poles()) == orders


def test_five_gluons_with_two_positive_helicities():
    expected = dict.fromkeys(["b_1_5", "b_2_3", "b_3_4", "b_4_5"], 1)
    assert names(FIVE.amplitude(12345, "++---").poles()) == expected
    assert names(FIVE.formula("<12>/(s_12 - s_34)").poles()).keys().isdisjoint(expected)


def test_a_propagator_may_be_typed_in_any_way_that_is_not_ambiguous():
    residue = TOP.residue("s_1_2")
    for pole in ("2 p_1.p_2", "(p_1+p_2)^2 - m^2", "<2|1|2]"):
        assert TOP.residue(pole).equals(residue)
    with pytest.raises(ChyError, match="square of the sum of the momenta"):
        TOP.residue("s_12 - m^2")


def test_a_pole_that_is_a_product_of_brackets_is_compared_on_both():
    residue = Process(6, 3).bcj_matrix().entry(132546, 143256).residue("s_46") * "<12>"
    with pytest.warns(UserWarning, match="agree only on the pole"):
        assert residue.equals("s_14 <12> + <46>[46]")
    assert not residue.equals("s_14 <12> + <46>") and not residue.equals("s_14 <12> + [46]")


def test_a_pole_that_cannot_matter_gets_a_warning():
    with pytest.warns(UserWarning, match="holds no invariant"):
        NMHV.evaluate(SIX.random_point("rational")).residue("<12>")


def test_a_substitution_keeps_the_pole_or_is_refused():
    residue = FIVE.formula("<12><13>/(<13> + x<14>)").residue("<13> + x<14>")
    with pytest.warns(UserWarning, match="agree only on the pole"):
        assert residue.subs("x", 2).equals("-2<12><14>")
    with catch_warnings(action="ignore"):
        assert residue.subs("x", 0).equals(0)
    both = FIVE.formula("<12>/(y<13> + x<14>)").residue("y<13> + x<14>")
    with pytest.raises(ChyError, match="substitute before you take the residue"):
        (both * "(1 + x + y)").subs({"x": 0, "y": 0})


def test_two_residues_are_compared_up_to_a_constant():
    assert NMHV.residue("2 s_234").compare(NMHV.residue("s_234")).ratio == 2


def test_the_poles_of_a_massive_amplitude():
    assert names(TOP.poles().physical) == names(TOP.poles()) == {"a_2_3": 1, "b_2_3": 1, "s_1_2": 1}
    assert names((TOP / "m^2").poles())["m_1"] == 2
    all_plus = Process(4, 1).amplitude(1234, "++++", massive=True)
    assert names((all_plus / "m^2").poles()) == {"a_2_3": 1, "s_1_2": 1}


@pytest.mark.parametrize(
    ("n", "pairs", "massive"),
    [
        (5, 1, False),
        slow((6, 2, False)),
        slow((5, 2, True)),
        slow((7, 0, False)),
        slow((6, 1, True)),
    ],
)
def test_each_pole_of_an_amplitude_is_a_channel_of_its_ordering(n, pairs, massive):
    process, generator = Process(n, pairs), Random(n)
    for word in generator.choices(process.words("B"), k=4):
        signs = "".join(generator.choice(("+-", "-+")) for _ in range(pairs))
        gluons = "".join("+-"[k % 2] for k in range(n - 2 * pairs))
        helicities = signs[::2] + gluons + signs[1::2][::-1]
        poles = process.amplitude(word, helicities, massive=massive).poles()
        arcs = [{*(2 * tuple(word))[k : k + size]} for k in range(n) for size in range(2, n - 1)]
        assert poles and poles.physical == poles
        assert all({*map(int, name.split("_")[1:])} in arcs for name in names(poles))


def _four_legs(generator, first=None):
    """Return rational spinors that conserve momentum, which may start with a given leg."""

    def spinor():
        return sympy.Matrix([generator.randint(1, 999), generator.randint(1, 999)])

    legs = [first or (spinor(), spinor()), (spinor(), spinor())]
    angles = spinor(), spinor()
    squares = -sympy.Matrix.hstack(*angles).inv() * sum((a * b.T for a, b in legs), sympy.zeros(2))
    return [*legs, *((angles[k], squares[k, :].T) for k in (0, 1))]


def _value(formula, legs):
    angle, square = ([list(leg[k]) for leg in legs] for k in (0, 1))
    return formula.evaluate({"angle_spinors": angle, "square_spinors": square}).to_sympy()


def test_the_residue_in_a_three_particle_channel_is_two_four_point_amplitudes():
    generator = Random(1)
    left = _four_legs(generator)
    right = _four_legs(generator, (left[0][0], -left[0][1]))
    # The legs are P, 2, 3, 4 on the left and -P, 5, 6, 1 on the right.
    legs = [right[3], *left[1:], *right[1:3]]
    product = _value(FOUR.amplitude(1234, "+--+"), left) * _value(
        FOUR.amplitude(1234, "-++-"), right
    )
    propagator = -sympy.I
    assert _value(NMHV.residue("s_234"), legs) == sympy.expand(propagator * product) != 0
    assert NMHV.residue("s_123").equals(0)


def test_a_residue_holds_on_its_pole(tmp_path):
    residue = NMHV.residue("s_234")
    residue.save(tmp_path / "residue.json")
    textbook = "i <23>^3 [56]^3/(<34>[61]<2|3+4|5]<4|2+3|1])"
    saved = map(load, (tmp_path / "residue.json", DATA / "version_3" / "residue_in_brackets.json"))
    for result in (residue, *saved, 2 * residue / 2):
        with pytest.warns(UserWarning, match="agree only on the pole"):
            assert result.equals(textbook)
        assert not result.equals(f"2*({textbook})")
        assert (result - textbook).simplify().export().endswith("M = 0\n")
    with pytest.warns(UserWarning, match="agree only on the pole"):
        assert residue.equals(NMHV * "s_156")
    assert not residue.equals(NMHV)
    assert "s_1_5_6" not in names((NMHV - NMHV.series("s_234", 0)).poles())
    with pytest.warns(UserWarning, match="off the pole"):
        residue.evaluate(SIX.random_point("rational"))


@pytest.mark.parametrize(
    ("pairs", "helicities", "pole"),
    [
        (1, "++--", "s_1_2"),
        slow((1, "++--", "[23]")),
        slow((2, "+-+-", "s_1_4")),
        slow((1, "++--", "<2|1|3]")),
    ],
)
def test_residues_with_massive_legs(pairs, helicities, pole):
    amplitude = Process(4, pairs).amplitude(1234, helicities, massive=True)
    if pole.startswith("<"):
        amplitude = (amplitude + "<23>") / pole
    residue, principal = amplitude.residue(pole), amplitude.series(pole, 0)
    with catch_warnings(action="ignore"):
        assert residue.equals(amplitude * pole) and residue.equals(principal * pole)
    assert not residue.equals(0) and not residue.equals(2 * amplitude * pole)
    assert (amplitude - principal).residue(pole).equals(0)


def test_the_sign_and_scale_of_the_pole_count():
    residue = FIVE.amplitude(12345, "--+++").residue("<34>")
    assert residue.equals("i <12>^3/(<23><45><51>)")
    assert FIVE.amplitude(12345, "--+++").residue("3<43>").equals(-3 * residue)


@pytest.mark.parametrize(
    ("work", "message"),
    [
        (lambda: NMHV.residue("s_34"), "several ways, where a_3_4 or b_3_4"),
        (lambda: NMHV.residue("<12>^2"), "no simple zero"),
        (lambda: NMHV.residue("<12><34> + <13><42> + <14><23>"), "no simple zero"),
        (lambda: NMHV.residue("s_234", varying="s_2_3"), "cannot vary by itself"),
        (lambda: NMHV.residue("s_234").poles(), "holds only on its pole"),
        (lambda: NMHV.residue("s_234").residue("<56>"), "holds only on its pole"),
        (lambda: NMHV.residue("s_234").soft_limit(5), "holds only on its pole"),
        (lambda: NMHV.residue("<34>").equals(NMHV.residue("<45>")), "different poles"),
        (lambda: FIVE.sum("C", FIVE.formula("C/<34>").residue("<34>")), "residue of the sum"),
        (lambda: Process(4, 1).formula("w_1 <23>", massive=True), "begin the text with"),
        (lambda: TOP.subs("m_1", 1 / sympy.Symbol("u")).poles(), "has a pole of its own"),
    ],
)
def test_what_has_no_one_answer_is_refused(work, message):
    with pytest.raises(ChyError, match=message):
        work()


def simplified(result):
    return result.simplify().export().splitlines()[-1].split(" = ")[1]


@pytest.mark.parametrize(
    ("process", "text", "expected"),
    [
        (SIX, "<12><34> + <13><42> + <14><23>", "0"),
        (SIX, "<12>[24] + <13>[34] + <15>[54]", "a_1_6*b_4_6"),
        (SIX, "(<12>[24] + <13>[34])(<12>[25] + <13>[35])/<1|4+6|5]", "-ab_1_23_4"),
        (SIX, "(1234567890123/7 + 2i) (<12>[24] + <13>[34])/<1|5+6|4]", "-1234567890123/7 - 2*I"),
        (FIVE, "<13>/(<12><23>) + <34>/(<32><24>)", "a_1_4/(a_1_2*a_2_4)"),
        (FIVE, "[13]/([12][23]) + [34]/([32][24])", "b_1_4/(b_1_2*b_2_4)"),
        (FIVE, "<12>[23] + <14>[43]", "a_1_5*b_3_5"),
        (FIVE, "x <12>[21]/s_12 + x", "2*x"),
        (FOUR, "<12>^3 [12][23][41]/([34]^3 <23><34><41>)", "1"),
    ],
)
def test_simplify_finds_zeros_constants_and_products(process, text, expected):
    assert simplified(process.formula(text)) == expected


def test_simplify_finds_a_relation_between_amplitudes():
    a, b, c = (SIX.amplitude(word, "--++++") for word in (123456, 132456, 134256))
    total = a + b + c + SIX.amplitude(134526, "--++++")
    assert total.simplify().equals(-SIX.amplitude(213456, "--++++"))
    assert " + " not in simplified(total) and " - " not in simplified(total)
    assert simplified(TOP - TOP.simplify()) == "0"
    assert simplified(TOP / Process(4, 1).amplitude(1324, "++--", massive=True)) == "s_1_3/s_1_2"


def test_simplify_keeps_the_function():
    e_hat = Process(5, 2).integrand(helicities="+-++-")
    for result in (NMHV, TOP, e_hat, NMHV**2 + NMHV * "x/<12>"):
        assert result.simplify().equals(result)
