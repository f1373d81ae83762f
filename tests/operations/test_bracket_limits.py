"""Soft and collinear limits of formulas in spinor brackets, and their series in a mass."""

import re

import pytest
import sympy
from helpers import slow

from chy_symbolic import ChyError, Process


def without(process, leg, word, helicities, **options):
    """Return the amplitude of one gluon less, in the labels of the process."""
    labels = [k for k in range(1, process.points + 1) if k != leg]
    shorter = [labels.index(k) + 1 for k in map(int, str(word)) if k != leg]
    amplitude = Process(process.points - 1, process.pairs).amplitude(shorter, helicities, **options)

    def relabelled(name):
        if name.name.startswith("m_"):
            return name
        return sympy.Symbol(re.sub(r"\d", lambda k: str(labels[int(k[0]) - 1]), name.name))

    expression = amplitude.to_sympy()
    return expression.xreplace({x: relabelled(x) for x in expression.free_symbols})


@pytest.mark.parametrize(
    ("pairs", "word", "helicities", "leg", "eikonal"),
    [
        (0, 12345, "--+++", 4, "<35>/(<34><45>)"),
        (0, 123456, "-+-+-+", 2, "<13>/(<12><23>)"),
        (0, 123456, "-+-+-+", 3, "-[24]/([23][34])"),
        (1, 132456, "-+--++", 3, "-[12]/([13][32])"),
        (2, 132456, "+-+-+-", 3, "<12>/(<13><32>)"),
        slow((0, 1234567, "-+-+-++", 6, "<57>/(<56><67>)")),
        slow((3, 1243567, "+-++-+-", 4, "<23>/(<24><43>)")),
    ],
)
def test_a_soft_gluon_gives_the_eikonal_factor(pairs, word, helicities, leg, eikonal):
    process = Process(len(helicities), pairs)
    amplitude = process.amplitude(word, helicities)
    hard = without(process, leg, word, helicities[: leg - 1] + helicities[leg:])
    limit = (amplitude / hard).soft_limit(leg)
    assert limit.equals(f"({eikonal})/epsilon^2")
    assert len(limit.export().splitlines()[-1]) < 50


def test_the_soft_limit_of_a_maximally_helicity_violating_amplitude_is_the_textbook_one():
    five = Process(5)
    limit = five.amplitude(12345, "--+++").soft_limit(4)
    assert limit.equals("<35>/(epsilon^2 <34><45>) * i <12>^3/(<23><35><51>)")
    limit = five.amplitude(12345, "++---").soft_limit(4)
    assert limit.equals("-[35]/(epsilon^2 [34][45]) * i [12]^3/([23][35][51])")


@pytest.mark.parametrize(
    ("pairs", "word", "helicities", "eikonal"),
    [
        (1, 12345, "+-++-", "<24>/(<23><34>)"),
        (1, 13245, "+-++-", "<2|1|3]/(<32> s_1_3)"),
        slow((2, 13245, "+-+--", "[3|1|2|3]/(s_1_3 s_2_3)")),
    ],
)
def test_a_soft_gluon_beside_massive_quarks(pairs, word, helicities, eikonal):
    process = Process(5, pairs)
    amplitude = process.amplitude(word, helicities, massive=True)
    hard = without(process, 3, word, helicities[:2] + helicities[3:], massive=True)
    assert (amplitude / hard / eikonal).soft_limit(3).export().endswith("M = 1\n")


# In the spinors of the limit, x |P> and (1 - x) |P>, each root in the textbooks is squared.
@pytest.mark.parametrize(
    ("pairs", "word", "helicities", "pair", "merged", "splitting"),
    [
        (0, 12345, "--+++", (3, 4), "--++", "1/(x (1-x) <34>)"),
        (0, 12345, "--+++", (2, 3), "--++", "x^3/((1-x) <23>)"),
        (0, 12345, "++---", (3, 4), "++--", "-1/(x (1-x) [34])"),
        (0, 123456, "-+-+++", (4, 5), "-+-++", "1/(x (1-x) <45>)"),
        slow((0, 1234567, "-+-+-++", (6, 7), "-+-+-+", "1/(x (1-x) <67>)")),
        (1, 12345, "-+-++", (1, 2), "--++", "x^2/((1-x) <12>)"),
        (1, 12345, "++-+-", (1, 2), "+-+-", "1/((1-x) <12>)"),
        (2, 123456, "+-+++-", (2, 3), "+-++-", "x^2/((1-x) <23>)"),
    ],
)
def test_collinear_legs_give_the_splitting_amplitude(
    pairs, word, helicities, pair, merged, splitting
):
    process = Process(len(helicities), pairs)
    limit = process.amplitude(word, helicities).collinear_limit(*pair)
    textbook = process.formula(splitting) * without(process, pair[1], word, merged)
    assert limit.equals(textbook.collinear_limit(*pair, fraction=1))


def test_both_helicities_of_the_sum_contribute():
    six = Process(6)
    minus, plus = (without(six, 4, 123456, x) for x in ("---++", "--+++"))
    by_hand = six.formula("x^3/((1-x) <34>)") * minus - six.formula("1/[34]") * plus
    limit = six.amplitude(123456, "---+++").collinear_limit(3, 4)
    assert limit.equals(by_hand.collinear_limit(3, 4, fraction=1))


def test_a_gluon_splits_into_quarks():
    five = Process(5, 1)
    limit = five.amplitude(12345, "--+++").collinear_limit(1, 5)
    assert limit.equals("x^2/(epsilon <51>) * i <12>^4/(<12><23><34><41>)")


@pytest.mark.slow
def test_a_limit_does_not_depend_on_how_the_formula_is_written():
    six = Process(6)
    amplitude = six.amplitude(123456, "---+++")
    other = six.formula(
        "i (<1|2+3|4]^3/(s_234 [23][34]<56><61>) + <3|4+5|6]^3/(s_345 [61][12]<34><45>))/<5|3+4|2]"
    )
    assert other.equals(amplitude) and other.export() != amplitude.export()
    assert other.soft_limit(4, 2, order=-1).equals(amplitude.soft_limit(4, 2, order=-1))
    assert other.collinear_limit(1, 3, order=1).equals(amplitude.collinear_limit(1, 3, order=1))
    assert not amplitude.collinear_limit(1, 3, order=1).equals(0)


def test_a_limit_is_the_same_once_the_brackets_have_cancelled():
    product = Process(6).formula("<13>[31]")
    assert "a_1_3" not in product.simplify().variables
    assert product.simplify().collinear_limit(1, 2).equals(product.collinear_limit(1, 2))


def test_the_heading_of_a_limit_is_typeset():
    limit = Process(5).amplitude(12345, "--+++").soft_limit(4)
    assert "helicities ${-}{-}{+}{+}{+}$" in " ".join(limit.export("latex-fragment").split())
    assert r"scaled by $\epsilon$" in " ".join(limit.export("latex-fragment").split())
    assert "helicities --+++" in limit.export().replace("\n#  ", "")


@pytest.mark.parametrize("helicities", ["++--", "-+-+", "--++", "++++", "+++-"])
def test_the_massive_amplitude_tends_to_the_massless_one(helicities):
    four = Process(4, 1)
    limit = four.amplitude(1234, helicities, massive=True).series("m", 1)
    assert "m_1" not in limit.export().splitlines()[-1]
    assert limit.subs("m_1", 0).equals(four.amplitude(1234, helicities))


def test_a_series_in_a_mass_is_right_to_its_order():
    four = Process(4, 1)
    amplitude = four.amplitude(1234, "+++-", massive=True) + four.amplitude(
        1234, "++-+", massive=True
    )
    with pytest.warns(UserWarning, match="each coefficient depends on which brackets"):
        rest = amplitude - (amplitude + "<23>").series("m", 3) + "<23>"
    sizes = [
        abs(complex(rest.evaluate(four.random_point(masses=[mass], energy=1)).to_sympy()))
        for mass in ("1/1000", "1/10000")
    ]
    assert 0 < sizes[1] < sizes[0] / 900


def test_the_residue_in_a_mass():
    flip = Process(4, 1).amplitude(1234, "++-+", massive=True)
    residue = (flip / "m^2").residue("m")
    assert "m_1" not in residue.variables
    assert residue.equals((flip / "m").series("m", 1).subs("m_1", 0)) and not residue.equals(0)
    with pytest.raises(ChyError, match="take the series instead"):
        (flip / "m^4").residue("m")


def test_what_has_no_limit_is_refused():
    four = Process(4, 1)
    with pytest.raises(ChyError, match="particle 1 is massive"):
        four.amplitude(1234, "++--", massive=True).soft_limit(1)
    hidden = four.formula("m^2/(<21>[13] + <24>[43])", massive=True)
    with pytest.raises(ChyError, match="only by momentum conservation"):
        hidden.series("m", 1)
