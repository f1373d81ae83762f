"""Each notation against values that are worked out here, from spinors in plain fractions."""

import pytest
import sympy
from sweep.formats import read_lips, read_python
from sweep.kinematics import SpinorPoint
from sweep.plain import UNIT

from chy_symbolic import Process, load

SIX, TOPS = Process(6), Process(5, 1)
POINT, HEAVY = SpinorPoint(SIX, 3, ()), SpinorPoint(TOPS, 4, (1,))


def sandwich(point, kind, *parts):
    first, *sums, last = parts
    return point.sandwich(kind, first, sums, last)


def a(*parts):
    return sandwich(POINT, "a", *parts)


def b(*parts):
    return sandwich(POINT, "b", *parts)


def z(i, j):
    return POINT[f"z_{i}"] - POINT[f"z_{j}"]


def value(text, point=POINT, **options):
    (found,) = read_python(point.process.formula(text, **options), point, None)
    return parts(found)


def parts(number):
    return number.real, number.imag


S12, S23, S123, X, Y = (POINT[x] for x in ("s_1_2", "s_2_3", "s_1_2_3", "x", "y"))
TR_MINUS, TR_PLUS = a("1", "2", "3", "4", "1"), b("1", "2", "3", "4", "1")
MASSLESS = [
    (
        a("2", "1"),
        r"<21> ;; ⟨2|1⟩ ;; <2 1> ;; <2,1> ;; \langle 2\,1\rangle ;; \left\langle 21\right\rangle "
        r";; \left<p_2 p_1\right> ;; \langle k_{2},k_{1}\rangle ;; Spaa[2,1] ;; Spaa[Sp[2],Sp[1]] "
        r";; \spa{2}.{1} ;; \spa2.1 ;; \spa{2}{1} ;; za(2,1) ;; <2^-|1^+> ;; a_2_1 ;; -a1x2 "
        r";; \braket{21} ;; \braket{2|1} ;; \braket{2}{1}",
    ),
    (
        b("3", "4"),
        r"[34] ;; [3|4] ;; [3,4] ;; \left[3\,4\right] ;; Spbb[3,4] ;; \spb3.4 ;; <3+|4-> ;; b_3_4",
    ),
    (
        a("1", "23", "4"),
        r"⟨1|2+3|4] ;; <1|(2+3)|4] ;; <1(2+3)4] ;; [4|2+3|1> ;; Spab[1,Sm[2]+Sm[3],4] "
        r";; Spba[4,2+3,1] ;; \langle 1\vert p_2+p_3\vert 4] ;; \langle 1|P_{23}|4] ;; <1|K_23|4] "
        r";; <1|P_{2,3}|4] ;; \langle 1^-|(\slashed{k}_2+\not{\!k}_3)|4^{-}\rangle ;; <1|p2+p3|4] "
        r";; \spab{1}.{(2+3)}.{4} ;; \spab{1|2+3|4} ;; \sandmm1.{2+3}.4 ;; ab_1_23_4 "
        r";; -<1|5+6|4] ;; \langle 1|P_{1\ldots 3}|4] ;; \langle 4^+|2{+}3|1^+\rangle",
    ),
    (a("1", "2", "3"), r"Spab[1,2,3] ;; <1|2|3] ;; <12>[23] ;; <12>\,[23] ;; <12> \cdot [23]"),
    (a("1", "2", "4") - a("1", "3", "4"), "<1|2-3|4] ;; <1|-3+2|4] ;; Spab[1,Sm[2]-Sm[3],4]"),
    (
        a("1", "23", "45", "6"),
        "<1|2+3|4+5|6> ;; <1|(2+3)(4+5)|6> ;; <1|P_{23}P_{45}|6> ;; Spaa[1,2+3,Sm[4]+Sm[5],6]",
    ),
    (
        b("1", "2", "3", "4"),
        r"\spbb{1}.{2\,3}.{4} ;; [1|23|4] ;; [1|2 3|4] ;; [1|p_2 p_3|4] ;; [1|2|3|4]",
    ),
    (a("1", "23", "45", "26", "34", "15", "6"), "<1|2+3|4+5|2+6|3+4|1+5|6]"),
    (
        TR_PLUS - TR_MINUS,
        r"tr5_1234 ;; tr5(1|2|3|4) ;; \mathrm{tr}_5(1234) ;; \text{tr}_{5}(1,2,3,4)",
    ),
    (TR_MINUS, r"\tr_-(1234) ;; tr_-[1,2,3,4] ;; <12>[23]<34>[41]"),
    (
        S123,
        r"s_123 ;; s123 ;; s_{123} ;; s_{3,1,2} ;; s[1,2,3] ;; s(1,2,3) ;; t_{123} ;; s_1_2_3 "
        r";; s₁₂₃ ;; \hat{s}_{123} ;; P_{123}^2 ;; K^2_{123} ;; (p_1+p_2+p_3)^2 ;; t_1^{[3]} "
        r";; s_{1\dots 3} ;; s_{4...6} ;; MP2[Sm[1]+Sm[2]+Sm[3]]",
    ),
    (
        S12 / 2,
        r"p_1\cdot p_2 ;; (k_1·k_2) ;; p1.p2 ;; p_1p_2 ;; MP[1,2] ;; pp_1_2 ;; <12>[21]/2 "
        r";; \frac12 s_{12} ;; \tfrac{1}{2}s_{12} ;; {s_{12} \over 2} ;; 0.5 s12 ;; 5e-1*s12",
    ),
    (S12 + S23, r"2p_2\cdot(p_1+p_3) ;; \left[s_{12}+s_{23}\right] ;; \bigl\{s_{12}+s_{23}\bigr\}"),
    (
        UNIT * S12 * S23**3,
        r"1is_12s_23^3 ;; 1is_{12}s_{23}^3 ;; i s12 s23³ ;; I*s_1_2*s_2_3**3 ;; 1j*s12*s23^3 "
        r";; \mathrm{i}\,s_{12}\times s^3_{23} ;; i s12/s23^-3 ;; i s_{12}/s_{23}^{-3}",
    ),
    (X / Y * S12, r"x/y*s12 ;; (x/y) s12 ;; \frac xy s_{12} ;; \frac{xs_{12}}{y} ;; x s12 y^(-1)"),
    (
        -(X**2),
        r"-x^2 ;; x*-x ;; A_6^{\rm tree}(1^-,2^+) &= -x^2\,. ;; y = x^2; w = -y "
        ";; y = x; w = -y; w y",
    ),
    (z(1, 2), r"z12 ;; z_12 ;; z_{12} ;; z[1,2] ;; z[1]-z[2] ;; z1-z_2 ;; \sigma_{12} ;; -z21"),
    (
        1 / (z(1, 2) * z(2, 4) * z(4, 3) * z(3, 5) * z(5, 6) * z(6, 1)),
        r"PT[1,2,4,3,5,6] ;; pt[{1,2,4,3,5,6}] ;; \mathrm{PT}(124356) ;; C_124356 ;; C(124356,z)",
    ),
    (1 / (z(1, 2) * z(2, 4) * z(4, 1)), "PT(1,2,4)"),
]


@pytest.mark.parametrize(("expected", "texts"), MASSLESS, ids=[x[:12] for _, x in MASSLESS])
def test_massless_notations(expected, texts):
    assert [x for x in texts.split(";;") if value(x) != parts(expected)] == []


def heavy(kind, *parts):
    return sandwich(HEAVY, kind, *parts)


M = HEAVY["m_1"]
MASSIVE = [
    (heavy("a", "1", "5"), r"\langle 1^\flat 5^{\flat}\rangle ;; <1♭5♭> ;; <15> ;; <p_1^\flat 5>"),
    (heavy("b", "r1", "2"), r"[r_1 2] ;; [r_12] ;; [\eta_1|2] ;; [η_{1},2] ;; -b_2_r1 ;; -b2xr1"),
    (heavy("a", "2", "1", "3"), r"<2|1|3] ;; <2|p_1|3] ;; ab_2_1_3"),
    (heavy("a", "2", "1") * heavy("b", "1", "3"), r"<2|1^\flat|3] ;; <2|p^\flat_1|3]"),
    (heavy("a", "2", "1", "3") - heavy("a", "2", "5", "3"), "<2|1-5|3]"),
    (heavy("a", "1", "r1") * heavy("b", "r1", "1"), r"2 p_1^\flat\cdot r_1"),
    (M**2, r"m^2 ;; m_1^2 ;; m_5 m1 ;; p_1^2 ;; s_{12} - \hat{s}_{12} ;; -imim"),
    (HEAVY["s_1_2"] + M**2, r"s_{12} ;; s12 ;; s[1,2] ;; (p_1+p_2)^2 ;; 2p_1\cdot p_2+m^2"),
    (HEAVY["s_1_5"], r"s_{15} ;; 2p_1\cdot p_5+2m^2"),
]


@pytest.mark.filterwarnings("ignore:the convention changes nothing")
@pytest.mark.parametrize(("expected", "texts"), MASSIVE, ids=[x[:12] for _, x in MASSIVE])
def test_massive_notations(expected, texts):
    options = {"massive": True, "convention": "physical"}
    assert [x for x in texts.split(";;") if value(x, HEAVY, **options) != parts(expected)] == []


def test_the_hatted_convention_and_our_own_name_have_no_mass():
    assert value("s_{12}", HEAVY, massive=True, convention="hatted") == parts(HEAVY["s_1_2"])
    with pytest.warns(UserWarning, match="always hatted"):
        assert value("s_1_2", HEAVY, massive=True, convention="physical") == parts(HEAVY["s_1_2"])
    s12 = sympy.Symbol("s12")
    assert value(s12, HEAVY, massive=True, convention="physical") == parts(HEAVY["s_1_2"] + M**2)


def test_a_product_of_momenta_has_a_mass_only_if_the_line_does():
    assert TOPS.formula(r"2 p_1\cdot p_5").equals("s_1_5")
    assert TOPS.formula(r"2 p_1\cdot p_5", massive=True).equals("s_1_5 - 2 m_1^2")


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    ["⟨1|2⟩", "[3|5]", "⟨1|2+3|4]", "[1|2-3|4⟩", "⟨1|2+3|4+5|6⟩", "tr5_1234", "tr5(1+5|2|3|4)"],
)
def test_the_signs_of_lips_are_those_that_lips_computes(text):
    class AsTyped:
        def export(self, format):
            return text

    assert value(text, brackets="lips") == parts(*read_lips(AsTyped(), POINT, None))


def test_the_result_says_which_signs_it_took(tmp_path):
    assert "our signs" in SIX.formula("<12>").export()
    SIX.formula("<12>", brackets="lips").save(path := tmp_path / "lips.json")
    assert "with the signs of lips" in path.read_text()


def test_labels_of_two_digits(tmp_path):
    twelve = Process(12)
    read = twelve.formula("<1,12> [10|11] <12> s_{1,10} z[1,12] z12 <1|10+11|2]")
    same = "a_1_12 b_10_11 a_1_2 s_1_10 (z_1-z_12) z_12 (a_1_10 b_10_2 + a_1_11 b_11_2)"
    assert read.equals(same) and not read.equals(same.replace("a_1_2", "a_1_12"))
    read.save(path := tmp_path / "twelve.json")
    assert load(path).equals(read.export("latex-math"))


def test_a_long_sandwich_stays_short():
    # Two equal momenta in a row are their square.
    long = SIX.formula("<1|" + "2+3+4|" * 60 + "5>")
    assert len(long.export()) < 20_000 and long.equals("s_234^30 <15>")


@pytest.mark.parametrize(
    ("text", "options", "same"),
    [
        (r"s_{12} \times \\ \times s_{23} + \\ + 1", {}, "s_12*s_23 + 1"),
        (r"s_{12} \vphantom{\frac{1}{2}} + 1", {}, "s_12 + 1"),
        (r"\spaa{1}.{2}.{3}.{4}", {}, "<12>[23]<34>"),
        (r"\frac{-1/3⟨12⟩[23]}{5}", {"brackets": "lips"}, "-<12>[23]/15"),
        ("(1/2i<13>)/(<12>)", {"brackets": "lips"}, "i<13>/(2<12>)"),
    ],
)
def test_habits_of_published_sources(text, options, same):
    assert Process(6).formula(text, **options).equals(same)
